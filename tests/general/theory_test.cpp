// The equations that follow from general rules.
#include "general/general_models.hpp"

namespace coevo::test {
namespace {

Table solved(Options options, const std::string& theory) {
  options.theories = {theory};
  return solve(options);
}

TEST(GeneralTheory, TheVoterModelOnAStaticNetworkHasItsKnownPlateau) {
  for (const int k : {3, 4, 10}) {
    Options options = optionsFor("voter-node", {{"alpha", 0}}, {}, 1000, 0, 200, 1);
    options.generator = fmt::format("regular:k={}", k);
    options.links.reset();
    for (const char* theory : {"homogeneous", "heterogeneous"}) {
      EXPECT_NEAR(solved(options, theory).number(2, "BA") / (500 * k), (k - 2.0) / (2 * (k - 1)), 1e-6) << k << theory;
    }
    options.model = "voter-same";
    EXPECT_NEAR(solved(options, "regular").number(2, "BA") / (500 * k), (k - 2.0) / (2 * (k - 1)), 1e-6) << k;
  }
}

TEST(GeneralTheory, OfARateThatIsLinearInTheNeighboursIsThatOfThePlainRule) {
  const Folder folder;
  const std::string recovery = "kind = 'spontaneous', from = 'I', to = 'R', rate = 1";
  const auto optionsWith = [&](const std::string& name, const std::vector<std::string>& rules) {
    return optionsFor(folder.write(name, generalModel(rules)), {}, {{"I", 0.1}, {"R", 0.1}}, 1000, 2000, 2, 1);
  };
  const Options plain =
      optionsWith("plain.toml", {recovery, "kind = 'contact', from = 'S', to = 'I', by = 'I', rate = 'p * (1 + R)'",
                                 "kind = 'rewire', keeper = 'S', drops = 'I', target = ['S', 'R'], rate = 0.5",
                                 "kind = 'cut', between = ['R', 'I'], rate = 0.3"});
  const Options general =
      optionsWith("general.toml", {recovery, "on = 'x:S', rate = 'p * x.k_I * (1 + R)', do = 'x -> I'",
                                   "on = 'x:S', pick = ['y = neighbour(x)', 'z:S|R = stranger(x)'], when = 'y is I', "
                                   "rate = '0.5 * x.k', do = 'move x-y to z'",
                                   "on = 'x:R', pick = 'y:I = neighbour(x)', rate = '0.3 * x.k_I', do = 'cut x-y'"});
  for (const char* theory : {"homogeneous", "heterogeneous"}) {
    const Table expected = solved(plain, theory);
    const Table found = solved(general, theory);
    for (const char* chain : {"S", "I", "SS", "IS", "II", "RS", "RI", "RR"}) {
      EXPECT_NEAR(found.number(2, chain) / expected.number(2, chain), 1, 1e-5) << theory << " " << chain;
    }
  }
}

TEST(GeneralTheory, TheHeterogeneousEquationsAreExactForACascadeOnARandomGraph) {
  Options options = optionsFor("threshold", {{"r", 0}, {"w", 0}, {"phi", 0.4}}, {{"I", 0.1}}, 20'000, 40'000, 4, 20);
  options.theories = {"heterogeneous"};
  const Result result = run(options);
  for (const std::string chain : {"I", "IS"}) {
    EXPECT_NEAR(result.meanfield.number(2, chain), result.ensemble.number(2, chain),
                sigmas * result.ensemble.number(2, chain + "_se"));
  }
}

TEST(GeneralTheory, BranchesOfTheVoterModelsHaveTheirActiveLinks) {
  // With Poisson degrees of mean k and equal opinions, a share ((1 - alpha) (k - 1) - 1) / (2 (1 - alpha) (k - 1)) of
  // the links is active, but for the nodes that have none.
  const double k = 20;
  for (const auto& [model, parameters] : {std::pair("voter-node", Values()), {"voter-nonlinear", {{"q", 1}}}}) {
    Options options = optionsFor(model, parameters, {}, 1000, 10'000, 1, 1);
    options.vary = {"alpha=0.2:0.8:3"};
    const Table branches = branch(options).branches;
    ASSERT_GT(branches.rows.size(), 10) << model;
    for (std::size_t row = 0; row < branches.rows.size(); ++row) {
      const double adopting = (1 - branches.number(row, "alpha")) * (k - 1);
      EXPECT_NEAR(branches.number(row, "BA") / 10'000, (adopting - 1) / (2 * adopting), 1e-5) << model;
    }
  }
}

TEST(GeneralTheory, EqualOpinionsAreStableOnlyWhereTheMinorityIsFavoured) {
  for (const double q : {0.5, 2.0}) {
    Options options = optionsFor("voter-nonlinear", {{"q", q}}, {}, 1000, 4000, 1, 1);
    options.vary = {"alpha=0.1:0.3:2"};
    const Table branches = branch(options).branches;
    ASSERT_FALSE(branches.rows.empty()) << q;
    EXPECT_THAT(columnOf(branches, "A"), testing::Each(testing::DoubleNear(500, 1e-3))) << q;
    EXPECT_THAT(columnOf(branches, "stable"), testing::Each(q < 1 ? 1 : 0)) << q;
  }
}

TEST(GeneralTheory, NamesTheRuleThatHasNoneAndStillScoresClosures) {
  Options options = optionsFor("dilemma", {}, {}, 100, 300, 1, 2);
  EXPECT_THAT([&] { solve(options); }, refuses("rule 1 ('C imitates') depends on y.k_C"));
  options.closures = {"DCD = DC + DC^2 / C"};
  const Result result = run(options);
  EXPECT_THAT(result.summary, testing::HasSubstr("rule 1 ('C imitates')"));
  EXPECT_EQ(result.closures.number(2, "measured"), result.ensemble.number(2, "DCD"));
  EXPECT_THAT([] { solved(optionsFor("voter-triadic", {}, {}, 9, 9, 1, 1), "heterogeneous"); },
              refuses("rule 3 ('A rewires') picks via"));
  EXPECT_THAT([] { solved(optionsFor("threshold", {}, {}, 9, 9, 1, 1), "triples"); }, refuses("no triple equations"));
}

}  // namespace
}  // namespace coevo::test
