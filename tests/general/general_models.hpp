// Small models with general rules, for the tests of this folder and of the GPU.
#pragma once

#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace coevo::test {

/// `rules` are the insides of inline tables.
inline std::string generalModel(const std::vector<std::string>& rules, const std::string& more = "") {
  return fmt::format("format = 2\nstates = ['S', 'I', 'R']\n{}\nrules = [\n{{ {} }}\n]\n[parameters]\np = 0.7\n", more,
                     fmt::join(rules, " },\n{ "));
}

/// With every kind of site, pick, quantity and effect.
inline std::string everyGeneralFeature() {
  return generalModel({
      "on = 'x:S', rate = '0.3 * x.k_I * (1 + I^2)', do = 'x -> I'",
      "on = 'x:S', pick = 'y:I = neighbour(x)', rate = '0.2 * (x.k_I / x.k)^1.1', do = 'y -> R'",
      "on = 'x:I|R', pick = 'y:S = neighbour(x) by degree', rate = 'exp(-y.k / 4)', do = ['x -> S', 'cut x-y']",
      "on = 'x:I - y:I', pick = 'z = common_neighbour(x, y)', rate = 1, do = ['x -> R', 'z -> S']",
      "on = 'x:S - y:I', pick = 'z:S|R = stranger(x) by degree', rate = 'common(x, y) < 2', do = 'move x-y to z'",
      "on = 'x', pick = ['y = neighbour(x)', 'z = neighbour(y)'], rate = '1 / sqrt(x.k)', do = 'link x-z'",
      "on = 'x:R', pick = 'y = node', when = 'not linked(x, y)', rate = 0.1, do = 'y -> R'",
      "on = 'x:R, y:S', rate = '0.002 * tanh(y.k)', do = 'link x-y'",
      "on = 'x:S', rate = 0.2, do = ['z:S is born', 'link z-x', 'attach z to 2 nodes by degree']",
      "on = 'network', pick = 'x:I = node', rate = '5 * I', do = 'x dies'",
      "kind = 'death', rate = 0.15",
      "kind = 'birth', state = 'I', links = 3, rate = 4",
  });
}

}  // namespace coevo::test
