// Random values, written as text and read back. Networks, states and degrees have theirs in tests/network.
#include <fmt/format.h>

#include <random>

#include "storage/result_table.hpp"
#include "storage/study_file.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

class RoundTrip : public testing::Test {
 protected:
  static constexpr int trials = 200;

  /// Whole, fractional, huge and tiny ones.
  double anyNumber() {
    const double number = std::ldexp(static_cast<double>(random() >> 11), static_cast<int>(random() % 160) - 130);
    return random() % 3 == 0 ? std::ceil(number) : number;
  }

  std::string anyText() {
    constexpr std::array pieces = {"a", "7", " ", "\"", "'", "\\", "#", ",", "=", "\n", "\t", "é", "[", "\"\"\""};
    std::string text = "x";
    while (random() % 6 != 0) text += pieces[random() % pieces.size()];
    return text + (random() % 2 == 0 ? "x" : "\"");
  }

  std::vector<std::string> anyStates() {
    std::vector<std::string> names = {"S", "I", "R", "SI", "I2", "Loud", "LoudS", "e"};
    std::ranges::shuffle(names.begin(), names.begin() + (random() % 2 == 0 ? 3 : std::ssize(names)), random);
    names.resize(2 + random() % 4);
    return names;
  }

  std::mt19937_64 random{1};
};

TEST_F(RoundTrip, OfChains) {
  for (int trial = 0; trial < trials; ++trial) {
    const std::vector<std::string> names = anyStates();
    std::vector<State> states(1 + random() % 16);
    for (State& state : states) state = random() % names.size();
    const std::string spelling = spell(Chain(states), names);
    EXPECT_EQ(parseChain(spelling, names), Chain(states)) << spelling;
  }
}

TEST_F(RoundTrip, OfModels) {
  using Fields = std::tuple<RuleKind, int, int, int, u32, u32, double>;
  constexpr int no = vacant;
  for (int trial = 0; trial < trials; ++trial) {
    const std::vector<std::string> names = anyStates();
    std::string parameters;
    std::string rules;
    std::vector<Fields> expected;
    for (auto left = 1 + random() % 8; left > 0; --left) {
      const auto a = static_cast<int>(random() % names.size());
      const auto b = static_cast<int>((a + 1 + random() % (names.size() - 1)) % names.size());
      const auto c = static_cast<int>(random() % names.size());
      const auto links = static_cast<u32>(random() % 50);
      const double rate = anyNumber();
      const std::vector<std::pair<std::string, Fields>> shapes = {
          {"'spontaneous', from = '{0}', to = '{1}'", {RuleKind::Spontaneous, a, no, b, 0, 0, rate}},
          {"'contact', from = '{0}', to = '{1}', by = '{2}'", {RuleKind::Contact, a, c, b, 0, 0, rate}},
          {"'rewire', keeper = '{0}', drops = '{1}', target = ['{2}']", {RuleKind::Rewire, a, b, no, 1U << c, 0, rate}},
          {"'cut', between = ['{0}', '{1}']", {RuleKind::Cut, a, b, no, 0, 0, rate}},
          {"'create', between = ['{0}', '{0}']", {RuleKind::Create, a, a, no, 0, 0, rate / 2}},
          {"'birth', state = '{0}', links = {3}", {RuleKind::Birth, no, no, a, 0, links, rate}},
          {"'death', state = '{0}'", {RuleKind::Death, a, no, no, 0, 0, rate}}};
      const auto& [shape, fields] = shapes[random() % shapes.size()];
      parameters += fmt::format("p{} = {}\n", left, rate);
      rules += fmt::format("{{ kind = {}, rate = {} }},\n",
                           fmt::format(fmt::runtime(shape), names[a], names[b], names[c], links),
                           random() % 2 == 0 ? fmt::format("'p{}'", left) : fmt::format("{}", rate));
      expected.push_back(fields);
    }
    const std::string text = fmt::format("format = 1\nstates = ['{}']\nrules = [{}]\n[parameters]\n{}",
                                         fmt::join(names, "', '"), rules, parameters);
    const Model model = parseModel(text, "m.toml");
    std::vector<Fields> found;
    for (const Rule& r : model.bind(model.parameterValues({}, 100)))
      found.emplace_back(r.kind, r.actor, r.partner, r.result, r.targets.bits, r.links, r.rate);
    EXPECT_EQ(model.states, names);
    EXPECT_EQ(found, expected) << text;
  }
}

TEST_F(RoundTrip, OfStudies) {
  const auto fields = [](const Options& o) {
    return std::tuple(o.model, o.modelText, o.vary, o.parameters, o.init, o.nodes, o.network.lexically_normal(),
                      o.columns, o.tEnd, o.precision, o.hysteresis, o.seed, o.closures, o.keepRuns, o.method);
  };
  const Folder folder;
  const auto sometimes = [&](auto& option, const auto& value) {
    if (random() % 2 == 0) option = value;
  };
  using Texts = std::vector<std::string>;
  for (int trial = 0; trial < trials; ++trial) {
    Options options;
    options.model = "sis";
    sometimes(options.modelText, anyText());
    sometimes(options.vary, Texts{anyText(), anyText()});
    sometimes(options.parameters, Values{{"p", anyNumber()}, {"w_2", -anyNumber()}});
    sometimes(options.init, Values{{"I", anyNumber()}});
    sometimes(options.nodes, static_cast<std::int64_t>(random() >> 1));
    sometimes(options.network, folder.path(anyText()));
    sometimes(options.columns, Texts{"2", anyText()});
    sometimes(options.tEnd, anyNumber());
    sometimes(options.precision, anyNumber());
    sometimes(options.hysteresis, true);
    sometimes(options.seed, random());
    sometimes(options.closures, Texts{anyText()});
    sometimes(options.keepRuns, true);
    sometimes(options.method, "direct");
    const std::string text = formatStudy(options, folder.path("s.toml"));
    EXPECT_EQ(fields(parseStudy(text, folder.path("s.toml"))), fields(options)) << text;
  }
}

TEST_F(RoundTrip, OfResultTables) {
  for (int trial = 0; trial < trials; ++trial) {
    Table table{{"theory", "branch", "p", "point"}, {}};
    for (auto left = random() % 5; left > 0; --left) {
      const double number = std::array{anyNumber(), -anyNumber(), std::nan(""), HUGE_VAL}[random() % 4];
      table.rows.push_back({anyStates()[0], random(), number, random() % 2 == 0 ? "nan" : "fold"});
    }
    const Table again = parseResultTable(csv(table), "branches.csv", false);
    ASSERT_EQ(csv(again), csv(table));
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      for (const std::string& column : table.columns)
        EXPECT_EQ(again.at(row, column).index(), table.at(row, column).index());
    }
  }
}

}  // namespace
}  // namespace coevo::test
