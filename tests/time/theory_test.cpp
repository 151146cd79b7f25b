// The equations of models that change with time, that have stages, or whose links have kinds.
#include <cmath>

#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

class TimedTheory : public TimedRuns {
 protected:
  static Table solved(Options options, const std::string& theory) {
    options.theories = {theory};
    return solve(options);
  }

  /// Where nodes change by themselves, a link's ends are independent.
  static void expectShareOfS(Options options, double share) {
    constexpr double tolerance = 1e-5;
    options.links = 2 * options.nodes.value();
    for (const char* theory : {"homogeneous", "triples", "heterogeneous"}) {
      const Table found = solved(options, theory);
      EXPECT_NEAR(found.number(2, "S") / found.number(0, "S"), share, tolerance) << theory;
      EXPECT_NEAR(found.number(2, "SS") / found.number(0, "SS"), share * share, tolerance) << theory;
    }
  }
};

constexpr const char* fromSToI = "kind = 'spontaneous', from = 'S', to = 'I', ";

TEST_F(TimedTheory, FollowsRatesInTime) {
  const auto withRate = [&](const std::string& rate) {
    return optionsWith({fromSToI + ("rate = '" + rate + "'")}, 1000, 4, 1);
  };
  expectShareOfS(withRate("0.3 * (1 + sin(t))"), std::exp(-0.3 * (5 - std::cos(4))));
  expectShareOfS(withRate("t > 3 and t < 3.01 ? 50 : 0"), std::exp(-0.5));
  expectShareOfS(withRate("t < 1 ? 0 : 0.1 * t"), std::exp(-0.75));
  expectShareOfS(
      optionsWith({fromSToI + std::string("rate = 'f(t)'")}, 1000, 4, 1,
                  "[tables]\nf = { rows = [[0, 0], [0.2, 0.001], [0.7, 1]], between = 'steps', period = 0.9 }"),
      std::exp(-4 * 0.2005 - 0.0002));
}

TEST_F(TimedTheory, FollowsSchedulesMovesAndTriggers) {
  Options options = optionsWith({fromSToI + std::string("rate = 'p'")}, 1000, 4, 1);
  options.at = {"1:p=0.1", "1.5:S->R=0.25"};
  expectShareOfS(options, 0.75 * std::exp(-1));
  options.at = {"I>30%:p=0,S->R=100"};
  expectShareOfS(options, 0.6);
}

TEST_F(TimedTheory, TakesAGammaStayAsStages) {
  expectShareOfS(optionsWith({fromSToI + std::string("after = 'gamma(mean = 1, shape = 2)'")}, 1000, 2, 1),
                 5 * std::exp(-4));
  const Table plain = solved(optionsFor("sir", {}, {}, 1000, 4000, 4, 1), "homogeneous");
  const Table staged = solved(optionsFor("sir-gamma", {{"shape", 1}}, {}, 1000, 4000, 4, 1), "homogeneous");
  for (const char* chain : {"S", "I", "IS", "RI"})
    EXPECT_NEAR(staged.number(2, chain) / plain.number(2, chain), 1, 1e-6);
}

/// The pair equations of SIR are exact on a large static graph with Poisson degrees, whatever the stages and layers.
TEST_F(TimedTheory, IsThatOfTheSimulationWhereItShouldBeExact) {
  Options layered =
      optionsWith({"on = 'x:S - y:I', when = 'x-y is home', rate = 1.5, do = 'x -> I'",
                   "on = 'x:S - y:I', when = 'x-y is work', rate = '0.3 * (1 + sin(3 * t))', do = 'x -> I'",
                   "on = 'x:S - y:I', when = 'x-y is home', rate = 0.4, do = 'x-y -> work'",
                   "on = 'x:I', after = 'gamma(mean = 1, shape = 2)', do = 'x -> R'"},
                  40'000, 2, 20, "[links]\nkinds = ['home', 'work']");
  layered.links = 80'000;
  layered.init = {{"I", 0.1}};
  layered.linkKinds = "work=0.6";
  Options staged = optionsFor("sir-gamma", {{"w", 0}}, {{"I", 0.1}}, 40'000, 80'000, 2, 20);
  staged.at = {"0.7:S->R=0.3"};
  for (Options options : {layered, staged}) {
    options.theories = {"homogeneous"};
    const Result result = run(options);
    for (const std::string chain : {"S", "I", "SS", "IS"})
      expectMean(result, 2, chain, result.meanfield.number(2, chain));
  }
}

TEST_F(TimedTheory, OfLinksThatNeverGoOffIsThatOfSis) {
  const Table plain = solved(optionsFor("sis", {{"w", 0}}, {{"I", 0.1}}, 1000, 2000, 4, 1), "homogeneous");
  const Table found = solved(optionsFor("asis", {{"zeta", 0}}, {{"I", 0.1}}, 1000, 2000, 4, 1), "homogeneous");
  for (const char* chain : {"S", "SS", "IS", "II"})
    EXPECT_NEAR(found.number(2, chain) / plain.number(2, chain), 1, 1e-6);
}

TEST_F(TimedTheory, SaysWhyItCannotFollow) {
  const auto solving = [](const std::string& model, const Values& parameters, const std::string& theory) {
    return [=] { solved(optionsFor(model, parameters, {}, 1000, 2000, 1, 1), theory); };
  };
  EXPECT_THAT(solving("sir-gamma", {{"shape", 2.5}}, "homogeneous"), refuses("only a whole shape is a row of stages"));
  EXPECT_THAT(solving("sis-weighted", {}, "homogeneous"), refuses("rule 2 depends on weight(x, y)"));
  EXPECT_THAT(solving("asis", {}, "triples"), refuses("cannot tell kinds of link apart"));
  Options seasons = optionsFor("sis-seasonal", {}, {}, 1000, 2000, 1, 1);
  seasons.tEnd = seasons.dt = std::nullopt;
  seasons.vary = {"p=0.1:1"};
  EXPECT_THAT([&] { branch(seasons); }, refuses("time"));
}

}  // namespace
}  // namespace coevo::test
