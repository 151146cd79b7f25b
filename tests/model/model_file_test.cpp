#include <fmt/format.h>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

TEST(ModelFile, OfFormat1IsReadWhole) {
  const Model model = loadModel(dataFile("model-format-1.toml"));
  EXPECT_THAT(model.states, testing::ElementsAre("Calm", "Loud", "Gone"));
  EXPECT_EQ(model.active, std::vector<State>{1});
  EXPECT_EQ(std::tuple(model.defaults.nodes, model.defaults.meanDegree, model.defaults.tEnd, model.defaults.runs),
            std::tuple(50, 4, 1, 3));
  EXPECT_EQ(model.defaults.init, (Values{{"Loud", 0.4}}));

  std::vector<std::tuple<RuleKind, int, int, int, int, double>> rules;
  for (const Rule& r : model.bind(model.parameterValues({{"move", 6}}, 100))) {
    rules.emplace_back(r.kind, r.actor, r.partner,
                       r.kind == RuleKind::Rewire ? std::countr_zero(r.targets.bits) : r.result, r.links, r.rate);
  }
  const int no = vacant;
  EXPECT_EQ(rules, (decltype(rules){{RuleKind::Contact, 0, 1, 1, 0, 1.5},
                                    {RuleKind::Contact, 1, 1, 0, 0, 0.75},
                                    {RuleKind::Spontaneous, 1, no, 2, 0, 0.4},
                                    {RuleKind::Rewire, 0, 0, 1, 0, 6},
                                    {RuleKind::Rewire, 1, 0, 0, 0, 3},
                                    {RuleKind::Death, 2, no, no, 0, 2},
                                    {RuleKind::Birth, no, no, 0, 2, 10},
                                    {RuleKind::Birth, no, no, 1, 1, 5}}));
  ASSERT_EQ(model.closures.size(), 2);
  EXPECT_EQ(model.closures[0].relations[0].measured[0].chain, (Chain{1, 0, 1}));
  EXPECT_EQ(model.closures[1].relations[0].label, "CalmCalmLoud+GoneCalmLoud");
  EXPECT_FALSE(model.closures[1].integrate);
}

TEST(ModelFile, OfAUserIsNotHiddenByAModelThatShippedLater) {
  const Folder folder;
  folder.write("sir", modelText("sis"));
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path(""));
  const std::size_t states = loadModel("sir").states.size();
  std::filesystem::current_path(before);
  EXPECT_EQ(states, 2);
}

TEST(ModelFile, ARateInTheSharesBecomesScaledRules) {
  const Model model = loadModel(dataFile("model-link-rules.toml"));
  std::map<RuleKind, double> totals;  // when the shares are 0.5, 0.3 and 0.2
  for (const Rule& rule : model.bind({{"births", 10}, {"meet", 0.1}})) {
    const double share = rule.scaledBy.sum([](u32 state) { return std::array{0.5, 0.3, 0.2}[state]; });
    totals[rule.kind] += rule.rate * (rule.scaledBy.empty() ? 1 : share);
  }
  EXPECT_DOUBLE_EQ(totals[RuleKind::Contact], 0.9);
  EXPECT_DOUBLE_EQ(totals[RuleKind::Spontaneous], 2);
  EXPECT_DOUBLE_EQ(totals[RuleKind::Rewire], 2.4);
  EXPECT_DOUBLE_EQ(totals[RuleKind::Birth], 9);
  // Within a state, each of a pair's two orders has half of its rate.
  EXPECT_DOUBLE_EQ(totals[RuleKind::Cut], 0.5 + 0.9);
  EXPECT_DOUBLE_EQ(totals[RuleKind::Create], 0.15 + 0.48);
}

TEST(ModelFile, MistakesInLinkRulesGiveTheirLineAndCause) {
  for (const auto& [rule, cause] : std::vector<std::pair<std::string, std::string>>{
           {"kind = 'cut', between = ['Well'], rate = 1", "two ends"},
           {"kind = 'create', between = ['Well', 'Sik'], rate = 1", "did you mean 'Sick'?"},
           {"kind = 'crate', rate = 1", "did you mean 'create'?"},
           {"kind = 'rewire', keeper = 'Well', drops = 'Sick', target = [], rate = 1", "lists no state"},
           {"kind = 'rewire', keeper = 'Well', drops = 'Sick', target = ['Well', 'Well'], rate = 1", "listed twice"},
           {"kind = 'death', rate = 'Sik'", "did you mean 'Sick'?"},
           {"kind = 'death', rate = 'Sick^2'", "not linear in the shares"},
           {"kind = 'death', rate = 'Sick * Well'", "not linear in the shares"},
           {"kind = 'death', rate = 'min(Sick, 0.99)'", "not linear in the shares"},
           {"kind = 'death', rate = '1 - 2 * Sick'", "is -1 when all nodes are Sick"}}) {
    const std::string text = "format = 1\nstates = ['Well', 'Sick']\nrules = [{ " + rule + " }]";
    const auto read = [&] { parseModel(text, "m.toml").bind({}); };
    EXPECT_THAT(read, testing::AllOf(refuses("m.toml:3: "), refuses(cause))) << rule;
  }
}

TEST(ModelFile, MistakesGiveTheirLineAndCause) {
  const std::string good = loadModel("sis").text;
  for (const auto& [right, wrong, cause] : std::vector<std::tuple<std::string, std::string, std::string>>{
           {"format = 1", "format = 99", "reads model formats 1 to 3, not 99"},
           {"active", "activ", "unknown key 'activ' (did you mean 'active'?)"},
           {R"(["S", "I"])", R"(["S", "S"])", "listed twice"},
           {R"(["S", "I"])", R"(["S", "=I"])", "must be a letter"},
           {R"(["S", "I"])", R"(["S", "sd"])", "would clash with a column"},
           {"r = 1.0", "r = 1,0", ""},
           {"r = 1.0", "r = nan", "must be a finite number"},
           {"r = 1.0", "r = true", "must be a number"},
           {"runs = 100", "runs = 1.5", "must be a whole number"},
           {"I = 0.9", "E = 0.9", "unknown state 'E'"},
           {R"("contact")", R"("contakt")", "did you mean 'contact'?"},
           {R"(by = "I")", R"(by = "i")", "unknown state 'i' (did you mean 'I'?)"},
           {R"(rate = "p")", R"(rate = "beta")", "unknown parameter 'beta'"},
           {R"(rate = "p")", R"(rate = "p *")", "cannot read 'p *'"},
           {R"(rate = "p")", R"(rate = "0,5")", "write decimals with a point"},
           {R"(rate = "p")", R"(rate = "p = 2")", "it has an '='"},
           {"IS^2 / S + IS", "IS^2 / S + IX", "unknown state 'X'"},
           {"ISI = IS^2", "SSI = IS^2", "two formulas for SSI"},
           {R"("asymptotic")", R"("homogeneous" )", "two closures named"},
           {R"("asymptotic")", R"("=1+1")", "must be a letter"},
       }) {
    std::string text = good;
    const std::size_t at = text.find(right);
    text.replace(at, right.size(), wrong);
    const auto line = 1 + std::count(text.begin(), text.begin() + static_cast<std::ptrdiff_t>(at), '\n');
    const auto parse = [&] { parseModel(text, "m.toml"); };
    EXPECT_THAT(parse, refuses(fmt::format("m.toml:{}: ", line))) << wrong;
    EXPECT_THAT(parse, refuses(cause)) << wrong;
  }
}

TEST(ModelFile, RunsTheSameUnderAnotherName) {
  const Folder folder;
  Options options = optionsFor("sis", {}, {}, 100, 500, 1, 2);
  const std::string expected = csv(run(options).ensemble);
  options.model = folder.write("other.toml", "\xEF\xBB\xBF" + loadModel("sis").text);
  EXPECT_EQ(csv(run(options).ensemble), expected);
}

TEST(ModelFile, RefusesAWholeNumberPast64Bits) {
  for (const std::string number : {"1e24", "-1e24", "inf", "nan"})
    EXPECT_THAT([&] { parseModel("format = " + number, "m.toml"); }, refuses("must be a whole number")) << number;
}

TEST(Chain, EqualsItsReverseAndNeedsOneReading) {
  const std::vector<std::string> names = {"A", "B", "AB", "C"};
  EXPECT_EQ(parseChain("CCA", names), parseChain("A_C_C", names));
  EXPECT_EQ(parseChain("AB", names), Chain{2});
  EXPECT_EQ(spell(parseChain("A_B", names), names), "B_A");
  EXPECT_THAT([&] { parseChain("ABC", names); }, refuses("two ways"));
  EXPECT_THAT([&] { parseChain("A_", names); }, refuses("missing"));
  EXPECT_THAT([&] { parseChain(std::string(17, 'C'), names); }, refuses("the most is 16"));
}

}  // namespace
}  // namespace coevo::test
