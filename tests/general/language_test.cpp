// Reading general rules.
#include "general/general_models.hpp"

namespace coevo::test {
namespace {

Model modelWith(const std::string& rule) { return parseModel(generalModel({rule}), "m.toml"); }

TEST(GeneralLanguage, ARuleInTheFormOfAKindGivesThatKindsResults) {
  const Folder folder;
  const std::vector<std::pair<std::string, std::vector<std::string>>> same = {
      {"on = 'x:S|R', rate = 'p * (1 + I)', do = 'x -> I'",
       {"kind = 'spontaneous', from = ['S', 'R'], to = 'I', rate = 'p * (1 + I)'"}},
      {"on = 'x:I|R - y', when = 'y is S', rate = 'p', do = 'y -> I'",
       {"kind = 'contact', from = 'S', to = 'I', by = 'I', rate = 'p'",
        "kind = 'contact', from = 'S', to = 'I', by = 'R', rate = 'p'"}},
      {"kind = 'contact', from = 'S', to = 'I', by = ['I', 'R'], rate = 1",
       {"on = 'x:S - y:I|R', rate = 1, do = 'x -> I'"}},
      {"on = 'a:S - b:I', pick = 'c:S|R = stranger(a)', rate = 1, do = 'move a-b to c'",
       {"kind = 'rewire', keeper = 'S', drops = 'I', target = ['S', 'R'], rate = 1"}},
      {"on = 'x:S - y:S', rate = 1, do = 'cut x-y'", {"kind = 'cut', between = ['S', 'S'], rate = 2"}},
      {"kind = 'cut', between = [['S', 'I'], ['S', 'I']], rate = 1",
       {"kind = 'cut', between = ['S', 'S'], rate = 1", "kind = 'cut', between = ['S', 'I'], rate = 1",
        "kind = 'cut', between = ['I', 'I'], rate = 1"}},
      {"on = 'x:S, y:I', rate = 0.1, do = 'link x-y'", {"kind = 'create', between = ['S', 'I'], rate = 0.1"}},
      {"on = 'x', rate = 1, do = 'x dies'", {"kind = 'death', rate = 1"}},
      {"on = 'network', rate = 9, do = ['z:I is born', 'attach z to 2 nodes']",
       {"kind = 'birth', state = 'I', links = 2, rate = 9"}}};
  const auto tableOf = [&](const std::vector<std::string>& rules) {
    return csv(run(optionsFor(folder.write("m.toml", generalModel(rules)), {}, {{"I", 0.3}, {"R", 0.2}}, 40, 80, 1, 3))
                   .ensemble);
  };
  for (const auto& [rule, others] : same) {
    EXPECT_FALSE(modelWith(rule).hasGeneralRules()) << rule;
    EXPECT_EQ(tableOf({rule}), tableOf(others)) << rule;
  }
  for (const char* rate : {"I^2", "I * S", "x.k", "1 / (1 + I)"}) {
    EXPECT_TRUE(
        modelWith(fmt::format("kind = 'spontaneous', from = 'S', to = 'I', rate = '{}'", rate)).hasGeneralRules())
        << rate;
  }
}

TEST(GeneralLanguage, AMistakeGetsItsLineAndItsCause) {
  const std::vector<std::pair<std::string, std::string>> rulesAndCauses = {
      {"on = 'S', rate = 1, do = 'x -> I'", "as in x:S"},
      {"on = 'x:Q', rate = 1, do = 'x -> I'", "unknown state 'Q'"},
      {"on = 'x y', rate = 1, do = 'x -> I'", "'-' for a link"},
      {"on = 'x', pick = 'y = neigbour(x)', rate = 1, do = 'x -> I'", "did you mean 'neighbour'"},
      {"on = 'x', pick = 'z = neighbour(neighbour(x))', rate = 1, do = 'x -> I'", "a line of its own"},
      {"on = 'x', pick = 'x = node', rate = 1, do = 'x -> I'", "two nodes named 'x'"},
      {"on = 'x', rate = 'y.k', do = 'x -> I'", "name it in 'on' or 'pick'"},
      {"on = 'x', rate = 'k_I', do = 'x -> I'", "as in x.k_I"},
      {"on = 'x', rate = 'x.kI', do = 'x -> I'", "choose from k, k_S, k_I"},
      {"on = 'x', rate = 'pp * x.k', do = 'x -> I'", "did you mean 'p'"},
      {"on = 'x', rate = 'logit(x.k)', do = 'x -> I'", "unknown function 'logit'"},
      {"on = 'x', rate = '(x.k', do = 'x -> I'", "')' should come at its end"},
      {"on = 'x', when = 'x.k = 2', rate = 1, do = 'x -> I'", "write '=='"},
      {"on = 'x', when = '1 < x.k < 3', rate = 1, do = 'x -> I'", "join them with 'and'"},
      {"on = 'x:S', when = 'x is I', rate = 1, do = 'x -> R'", "can never fire"},
      {"on = 'x:S', rate = 1, do = 'x -> S'", "in that state already"},
      {"on = 'x', rate = 1, do = 'x -> I|R'", "only one state"},
      {"on = 'x', rate = 1, do = ['x -> I', 'x dies']", "keep one"},
      {"on = 'x - y', rate = 1, do = 'cat x-y'", "did you mean 'cut'"},
      {"on = 'x', rate = 1, do = 'link x-x'", "two different nodes"},
      {"on = 'x', rate = 1, do = 'attach x to 2 nodes'", "only a newborn"},
      {"on = 'x', rate = 1, do = []", "no effect"},
      {"on = 'x', rate = 1, does = 'x -> I'", "unknown key 'does'"},
      {"rate = 1, do = 'x -> I'", "a 'kind', or else 'on'"}};
  for (const auto& one : rulesAndCauses) {
    EXPECT_THAT([&] { modelWith(one.first); }, testing::AllOf(refuses("m.toml:5: "), refuses(one.second))) << one.first;
  }
}

TEST(GeneralLanguage, IsNotInFormat1) {
  for (const char* rule :
       {"on = 'x', rate = 1, do = 'x -> I'", "kind = 'contact', from = 'S', to = 'I', by = ['I', 'R'], rate = 1",
        "kind = 'death', rate = 'x.k'"}) {
    std::string text = generalModel({rule});
    text[text.find('2')] = '1';
    EXPECT_THAT([&] { parseModel(text, "m.toml"); }, refuses("needs 'format = 2'")) << rule;
  }
}

TEST(GeneralLanguage, TheSampleOfFormat2StillOpensAndIsExplained) {
  const Options options = optionsFor(dataFile("model-format-2.toml"), {}, {}, 50, 100, 1, 2);
  EXPECT_GT(Prepared(options).onCpu().events, 0);
  for (const char* words :
       {"1. 'hear': for each Quiet or Bored node x, pick a random Loud neighbour y of x in proportion to its degree. "
        "If x.k > 1, then at",
        "x becomes Loud, and the link between x and y is cut", "Loud becomes Bored, at the rate 1 for each node",
        "a node z is born as Quiet, and z links to x, and z links to m random nodes in proportion to their degrees"}) {
    EXPECT_THAT(explain(options), testing::HasSubstr(words));
  }
}

}  // namespace
}  // namespace coevo::test
