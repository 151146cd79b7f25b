#include <fmt/format.h>

#include <random>
#include <utility>

#include "support/program.hpp"
#include "support/random_model.hpp"
#include "theory/formula_notation.hpp"
#include "theory/pair_equations.hpp"

namespace coevo::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST_F(Program, AUsersClosureIsCountedScoredAndIntegrated) {
  const std::string closures = " --closure ISI=IS+IS*SSI/SS --closure wide:ISI=IS+1.1*IS^2/S;III=II^2/I";
  const Ending ending = coevo(small + closures + toFolder);
  EXPECT_THAT(ending.out, HasSubstr(",III_se"));
  EXPECT_THAT(ending.err, HasSubstr("'user' gives the same pair equations"));
  EXPECT_THAT(saved("meanfield.csv"), HasSubstr("\n1,wide,"));
  const std::string scores = saved("closures.csv");
  const auto scoreOf = [&](const std::string& name) {
    const std::size_t start = scores.find("\n1," + name + ",") + name.size() + 3;
    return scores.substr(start, scores.find('\n', start) - start);
  };
  EXPECT_EQ(scoreOf("user"), scoreOf("asymptotic"));
  EXPECT_EQ(coevo("run " + folder.path("out/run.json")).out, ending.out);
  EXPECT_THAT(saved("report.html"), HasSubstr("<td>wide</td>"));
}

TEST(Score, OfAStoredResultIsThatOfAFreshOne) {
  const Folder folder;
  Options options = optionsFor("sis", {}, {}, 200, 1000, 1, 2);
  options.vary = {"w=0.5,2"};
  options.out = folder.path("out");
  sweep(options);
  options.closures = {"ISI = IS + (1 + w / 10) * SI^2 / S"};
  const Table stored = score(std::exchange(options.out, ""), options.closures);
  const Table fresh = sweep(options).closures;
  ASSERT_EQ(stored.rows.size(), fresh.rows.size());
  EXPECT_NEAR(stored.number(11, "error"), fresh.number(11, "error"), 1e-12);
  EXPECT_EQ(stored.at(11, "closure"), Table::Cell("user"));
  EXPECT_THAT([&] { score(folder.path("out"), {"III = II^2 / I"}); }, refuses("does not hold III"));
}

TEST_F(Program, BadClosuresAndBranchesExitWith2) {
  expectRefusals({
      {"run sis --closure ISI", "one '='"},
      {"run sis --closure ISI=IS*", "cannot read 'IS*'"},
      {"run recruitment --closure RSR=gama*RS", "did you mean 'gamma'?"},
      {"run sis --closure homogeneous:ISI=IS", "two closures named"},
      {"run sis --closure mine:", "no formula"},
      {"solve sis --closure ISI=ISSI --theory user", "ISSI has no formula"},
      {"solve sis --degrees", "needs --theory heterogeneous"},
      {"solve sis --theory tripels", "did you mean 'triples'?"},
      {"branch sis", "needs one --vary"},
      {"branch sis --vary p=1", "needs a range"},
      {"branch sis --vary p=2:1", "reversed"},
      {"branch sis --vary p=-1:1", "cannot be negative"},
      {"branch sis --vary p=0:1 --theory heterogeneous", "pair and triple equations only"},
      {"sweep sis --vary p=1,2 --vary w=1,2 --hysteresis", "takes one --vary"},
      {"sweep sis --vary p=1,2 --reseed 0.1", "is for --hysteresis"},
      {"models sise", "did you mean"},
  });
}

TEST_F(Program, BranchIsSavedDrawnAndRepeated) {
  const Ending ending = coevo("branch sis --set w=30 --vary p=0.5:4 --theory homogeneous" + toFolder);
  EXPECT_THAT(ending.out,
              StartsWith(std::string(split(readFile(dataFile("result-format-3/branches.csv"), ""), '\n')[0])));
  EXPECT_EQ(saved("branches.csv"), ending.out);
  for (const char* part : {"unstable", "fold", "invasion"})
    EXPECT_THAT(saved("figures/diagram-2-I.svg"), HasSubstr(part));
  EXPECT_EQ(coevo("branch " + folder.path("out/run.json")).out, ending.out);
  std::filesystem::copy(dataFile("result-format-3"), folder.path("old"));
  EXPECT_EQ(coevo("report " + folder.path("old")).status, 0);
}

TEST_F(Program, DegreesAndHysteresisAreDrawnAgainFromTheirFolders) {
  for (const auto& [line, figure, label] :
       {std::tuple("run sis --theory heterogeneous", "degrees-1-S", "heterogeneous equations"),
        {"sweep sis --vary p=1,2 --hysteresis", "diagram-2-I", "going down"}}) {
    coevo(line + toFolder + " --nodes 200 --t-end 1 --runs 2 --force");
    const std::string name = fmt::format("figures/{}.svg", figure);
    std::filesystem::remove(folder.path("out/" + name));
    EXPECT_EQ(coevo("report " + folder.path("out")).status, 0);
    EXPECT_THAT(saved(name), HasSubstr(label));
  }
}

TEST_F(Program, EveryShippedModelIsListedAndRunsFromItsPrintedFile) {
  const std::string list = coevo("models").out;
  for (const std::string name :
       {"sis", "recruitment", "sirs", "sir", "seir", "voter-same", "voter-random", "sis-relink", "sis-prevalence"}) {
    EXPECT_THAT(list, HasSubstr(fmt::format("\n{},", name)));
    const Ending ending = coevo("run " + folder.write("m.toml", coevo("models " + name).out) + " --nodes 300 --runs 2");
    EXPECT_EQ(ending.out, coevo("run " + name + " --nodes 300 --runs 2").out);
    EXPECT_THAT(ending.err, testing::AllOf(HasSubstr("  triples  "), testing::Not(HasSubstr("no solution")))) << name;
  }
}

TEST(Equations, AsPrintedAreThoseThatAreSolved) {
  for (unsigned seed = 1; seed <= 50; ++seed) {
    Options options;
    options.model = "random";
    options.modelText = randomModel(seed, Turnover::Births);
    const Model model = chooseModel(options);
    const Values parameters = model.parameterValues({}, 1000);
    std::mt19937 random(seed);
    std::map<Chain, double> values;
    const auto valueOf = [&](const Chain& chain) {
      return values.try_emplace(chain, 100 + random() % 900).first->second;
    };
    const PairEquations pairs(model.states.size(), model.bind(parameters));
    Eigen::VectorXd counts(pairs.chains().size());
    for (const Chain& chain : pairs.chains()) counts[pairs.indexOf(chain)] = valueOf(chain);
    const Eigen::VectorXd expected = pairs.derivative(counts, valueOf);

    const std::string text = equations(options);
    for (Eigen::Index i = 0; i < expected.size(); ++i) {
      const Formula printed{std::string(split(split(text, '\n').at(i + 1), '=').at(1))};
      const double found = printed.with([&](const std::string& name) {
        return name == "pair" ? parameters.at(name) : valueOf(parseChain(name, model.states));
      });
      EXPECT_NEAR(found, expected[i], 1e-6) << printed.text();
    }
  }
}

TEST(Equations, InLatexHaveGreekLettersAndBracedExponents) {
  EXPECT_EQ(
      inLatex("lambda1 * RS^(1 + w) / sqrt(S)^2 - 2*3e-4", loadModel("recruitment")),
      R"(\lambda_{1} \, N_{\mathrm{RS}}^{(1 + w)} / \mathrm{sqrt}(N_{\mathrm{S}})^{2} - 2 \cdot {(3 \times 10^{-4})})");
}

}  // namespace
}  // namespace coevo::test
