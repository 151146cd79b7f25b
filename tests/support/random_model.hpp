// Seeded random models, for tests that must hold for any model.
#pragma once

#include <fmt/format.h>

#include <random>
#include <string>

namespace coevo::test {

enum class Turnover { None, Links, Deaths, Births };  // each allows those before it

/// A model file of two or three states, with rules of every kind that is allowed. All states start with nodes.
inline std::string randomModel(unsigned seed, Turnover turnover) {
  std::mt19937 random(seed);
  const unsigned states = 2 + random() % 2;
  const auto state = [&] { return static_cast<char>('A' + random() % states); };
  std::string text = fmt::format(
      "format = 1\nstates = ['A', 'B'{}]\ndefaults = {{ init = {{ B = 0.3{} }} }}\nparameters = {{ pair = '2 / nodes' "
      "}}\nrules = [\n",
      states == 3 ? ", 'C'" : "", states == 3 ? ", C = 0.25" : "");
  const unsigned kinds = std::array{3, 5, 6, 7}[static_cast<int>(turnover)];
  for (int rule = 0; rule < 6; ++rule) {
    const char a = state();
    const char b = state();
    const auto other = static_cast<char>('A' + (a - 'A' + 1 + random() % (states - 1)) % states);
    const std::array shapes = {fmt::format("'spontaneous', from = '{}', to = '{}'", a, other),
                               fmt::format("'contact', from = '{}', to = '{}', by = '{}'", a, other, b),
                               fmt::format("'rewire', keeper = '{}', drops = '{}', target = ['{}'{}]", b, state(), a,
                                           random() % 2 == 0 ? "" : fmt::format(", '{}'", other)),
                               fmt::format("'cut', between = ['{}', '{}']", a, b),
                               fmt::format("'create', between = ['{}', '{}']", a, b),
                               fmt::format("'death', state = '{}'", a),
                               fmt::format("'birth', state = '{}', links = {}", a, random() % 5)};
    const unsigned kind = random() % kinds;
    const double rate = (0.2 + static_cast<double>(random() % 10) / 8) * (kind == 6 ? 300 : 1);
    text += fmt::format("{{ kind = {}, rate = '{}{}{}' }},\n", shapes[kind], rate, kind == 4 ? " * pair" : "",
                        random() % 3 == 0 ? fmt::format(" * (0.25 + {})", state()) : "");
  }
  return text + "]\n";
}

}  // namespace coevo::test
