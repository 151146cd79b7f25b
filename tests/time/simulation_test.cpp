// Rates in t, stays and interventions against closed forms. python/tests/test_time_and_traits.py has a master equation.
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/engine_cases.hpp"
#include "support/files.hpp"
#include "time/timed_models.hpp"

namespace coevo::test {
namespace {

using Clock = TimedRuns;
using Stay = TimedRuns;
using Intervention = TimedRuns;

constexpr const char* decay = "on = 'x:S', rate = 'p', do = 'x -> I'";

/// A node stays S with the chance exp(-the integral of its rate).
TEST_F(Clock, ARateInTimeIsIntegratedExactly) {
  struct Case {
    std::string rate, tables;
    double toHalfway, toTheEnd;
  };
  const std::string rows = "[tables]\nf = { rows = [[0, 0], [1, 0.6], [3, 0.2]], ";
  const double pulse = 40 * std::sqrt(std::numbers::pi) / 100;
  const std::vector<Case> cases = {{"0.3 * (1 + sin(t))", "", 0.3 * (3 - std::cos(2)), 0.3 * (5 - std::cos(4))},
                                   {"t < 1 ? 0 : 0.1 * t", "", 0.15, 0.75},
                                   {"40 * exp(-(100 * (t - 2))^2)", "", pulse / 2, pulse},
                                   {"f(t)", rows + "between = 'steps' }", 0.6, 1.4},
                                   {"f(t)", rows + "between = 'lines' }", 0.8, 1.3},
                                   {"f(t)", rows + "between = 'steps', period = 3.5 }", 0.6, 1.3}};
  for (const Case& one : cases) {
    SCOPED_TRACE(one.rate + one.tables);
    // The more nodes, the more stretches of time have a bound of their own.
    for (const auto& [nodes, runs] : {std::pair(20, 3000), {100'000, 20}}) {
      const Result result =
          run(optionsWith({"on = 'x:S', rate = '" + one.rate + "', do = 'x -> I'"}, nodes, 4, runs, one.tables));
      for (const auto& [sample, integral] : {std::pair(1, one.toHalfway), {2, one.toTheEnd}}) {
        const double chance = std::exp(-integral);
        EXPECT_NEAR(result.ensemble.number(sample, "S") / nodes, chance,
                    sigmas * std::sqrt(chance * (1 - chance) / nodes / runs));
      }
    }
  }
}

/// Every node has three links. Each rate would have no bound, or a useless one, at times when its condition fails.
TEST_F(Clock, AConditionOnTheClockGuardsTheRate) {
  const std::vector<std::pair<std::string, double>> integrals = {
      {"when = 't > 1', rate = '0.2 * x.k / t'", 0.6 * std::log(4)},
      {"when = 't < 2', rate = '0.2 * x.k / (3 - t)'", 0.6 * std::log(3)},
      {"when = 't > 1 and x.k > 0', rate = '1 / t'", std::log(4)},
      {"when = '3 * t < x.k', rate = '30 * exp(30 * (t - 1))'", 1}};
  constexpr int runs = 2000;
  for (const auto& [keys, integral] : integrals) {
    Options options = optionsWith({"on = 'x:S', do = 'x -> I', " + keys}, 4, 4, runs, "");
    options.links = 6;
    const double chance = std::exp(-integral);
    EXPECT_NEAR(run(options).ensemble.number(2, "S") / 4, chance, sigmas * std::sqrt(chance * (1 - chance) / 4 / runs))
        << keys;
  }
}

TEST_F(Clock, ATableFromAFileIsKeptWithTheResult) {
  const std::string table = folder.write("f.csv", "day,other,beta\n0,9,0\n1,9,0.6\n3,9,0.2\n");
  Options options = optionsWith({"on = 'x:S', rate = 'f(t)', do = 'x -> I'"}, 100, 4, 300,
                                "[tables]\nf = { file = 'f.csv', column = 'beta', between = 'steps' }");
  options.out = folder.path("out");
  const Result result = run(options);
  expectMean(result, 2, "S", 100 * std::exp(-1.4));
  std::filesystem::remove(table);
  Options again = readStudy(folder.path("out/run.json")).value();
  again.backend = "cpu";
  EXPECT_EQ(csv(run(again).ensemble), csv(result.ensemble));
}

TEST_F(Clock, MistakesAreRefusedWithTheirPlace) {
  const auto following = [&](const std::string& rows) {
    folder.write("f.csv", rows);
    run(optionsWith({"on = 'x:S', rate = 'f(t)', do = 'x -> I'"}, 5, 4, 1,
                    "[tables]\nf = { file = 'f.csv', between = 'steps' }"));
  };
  EXPECT_THAT([&] { following("t,f\n0,1\n2,1\n1,1\n"); }, refuses("f.csv:4: the time 1 comes after 2"));
  EXPECT_THAT([&] { following("t,f\n1,1\n"); }, refuses("f.csv:2: the table begins at t = 1"));
  EXPECT_THAT([&] { following("t,f\n0,1\n2,\n"); }, refuses("f.csv:3"));
  EXPECT_THAT([&] { following("t,f\n0,1\n3,-1\n"); }, refuses("m.toml:5: rule 1 has the rate -1"));
  // Long before any candidate could find it.
  Options seasons = optionsFor("sis-seasonal", {{"a", 1.001}}, {{"I", 0}}, 4, 0, 30, 1);
  EXPECT_THAT([&] { run(seasons); }, refuses("rule 2 has the rate -0.001 at t = 7.5"));
}

TEST_F(Stay, LastsAsItsLawSays) {
  const auto ofLognormal = [](double t) {
    const double variance = std::log(1 + 0.25 / (1.5 * 1.5));
    return std::erfc((std::log(t / 1.5) + variance / 2) / std::sqrt(2 * variance)) / 2;
  };
  const std::vector<std::pair<std::string, std::function<double(double)>>> lawsAndSurvivals = {
      {"gamma(mean = 1.5, shape = 3)", [](double t) { return std::exp(-2 * t) * (1 + 2 * t + 2 * t * t); }},
      {"gamma(mean = 2, shape = 0.5)", [](double t) { return std::erfc(std::sqrt(t / 4)); }},
      {"weibull(mean = 1.5, shape = 2.5)",
       [](double t) { return std::exp(-std::pow(t / 1.5 * std::tgamma(1.4), 2.5)); }},
      {"lognormal(mean = 1.5, sd = 0.5)", ofLognormal},
      {"exponential(mean = 1 / p)", [](double t) { return std::exp(-0.7 * t); }},
      {"uniform(least = 0.5, most = 2.5)", [](double t) { return (2.5 - t) / 2; }},
      {"loguniform(least = 0.5, most = 4)", [](double t) { return std::log(4 / t) / std::log(8); }},
      {"fixed(length = 1.5)", [](double t) { return t < 1.5 ? 1 : 0; }}};
  for (const auto& [law, survival] : lawsAndSurvivals) {
    SCOPED_TRACE(law);
    const Result result = run(optionsWith({"on = 'x:S', after = '" + law + "', do = 'x -> I'"}, 500, 2, 200));
    for (const int t : {1, 2}) expectMean(result, t, "S", 500 * survival(t));
  }
}

TEST_F(Stay, EndsEarlyIfAnotherRuleComesFirstAndThenBeginsAnew) {
  // A node is R at t = 1.5 if it never left S up to t = 1, or left and came back by t = 0.5 and then stayed.
  const Result result = run(optionsWith({"on = 'x:S', after = 'fixed(length = 1)', do = 'x -> R'", decay,
                                         "on = 'x:I', after = 'fixed(length = 0.3)', do = 'x -> S'"},
                                        500, 1.5, 200));
  expectMean(result, 2, "R", 500 * std::exp(-0.7) * (2 - std::exp(-0.7 * 0.2)));
}

/// Each link passes the infection on with the chance 1 - exp(-p * length), whatever the others do.
TEST_F(Stay, OfFixedLengthMakesAnOutbreakBondPercolation) {
  const std::vector<std::array<int, 2>> links = {{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 4},
                                                 {3, 4}, {4, 5}, {5, 6}, {3, 6}};
  const double open = 1 - std::exp(-0.7 * 1.2);
  std::array<double, 8> chanceOfSize{};
  for (u32 bonds = 0; bonds < 1U << links.size(); ++bonds) {
    u32 reached = 1;
    for (std::size_t step = 0; step < 7 * links.size(); ++step) {
      const u32 ends = 1U << links[step % links.size()][0] | 1U << links[step % links.size()][1];
      if ((bonds >> step % links.size()) % 2 == 1 && (reached & ends) != 0) reached |= ends;
    }
    chanceOfSize[std::popcount(reached)] +=
        std::pow(open, std::popcount(bonds)) * std::pow(1 - open, 9 - std::popcount(bonds));
  }
  std::string text;
  for (const auto [a, b] : links) text += fmt::format("n{} n{}\n", a, b);
  constexpr int runs = 40'000;
  Options options = on(text, optionsWith({"kind = 'contact', from = 'S', to = 'I', by = 'I', rate = 'p'",
                                          "on = 'x:I', after = 'fixed(length = 1.2)', do = 'x -> R'"},
                                         0, HUGE_VAL, runs));
  options.dt.reset();
  options.stateOf = {{"n0", "I"}};
  options.outcomes = true;
  const std::vector<double> sizes = columnOf(run(options).outcomes, "R");
  for (int size = 1; size <= 7; ++size) {
    const double expected = runs * chanceOfSize[size];
    EXPECT_NEAR(static_cast<double>(std::ranges::count(sizes, size)), expected, sigmas * std::sqrt(expected)) << size;
  }
}

TEST_F(Intervention, ChangesAParameterFromItsTimeOn) {
  Options options = optionsWith({decay}, 200, 2, 300);
  options.parameters = {{"p", 0}};
  options.at = {"0.4:p=2", "0.9:p=0", "1.5:p=1"};
  const Result result = run(options);
  expectMean(result, 1, "S", 200 * std::exp(-1));
  expectMean(result, 2, "S", 200 * std::exp(-1.5));
}

TEST_F(Intervention, MovesAUniformChoiceOfNodesBeforeTheSampleAtItsTime) {
  Options options = on("a b\nc d\ne f\ng h\n", optionsWith({"on = 'x:S', rate = '0 * p', do = 'x -> I'"}, 0, 2, 4000));
  options.at = {"1:S->R=0.25", "1.5:S->I=1 node,R->I=5"};
  options.nodeRisk = true;
  const Result result = run(options);
  EXPECT_EQ(columnOf(result.ensemble, "R"), (std::vector<double>{0, 2, 0}));
  EXPECT_EQ(columnOf(result.ensemble, "I"), (std::vector<double>{0, 0, 3}));
  for (const double risk : columnOf(result.nodeRisk, "I"))
    EXPECT_NEAR(risk, 3. / 8, sigmas * std::sqrt(15. / 64 / 4000));
}

TEST_F(Intervention, ASeedingRevivesWhatHasDiedOut) {
  Options options = optionsFor("sir", {{"p", 0}}, {{"I", 0}}, 50, 100, HUGE_VAL, 2000);
  options.dt.reset();
  options.at = {"30:S->I=1 node"};
  options.outcomes = true;
  const Table outcomes = run(options).outcomes;
  const std::vector<double> stops = columnOf(outcomes, "t_stop");
  EXPECT_THAT(columnOf(outcomes, "R"), testing::Each(1));
  EXPECT_NEAR(std::accumulate(stops.begin(), stops.end(), 0.0) / 2000, 31, sigmas / std::sqrt(2000));
}

TEST_F(Intervention, ATriggerComesInEachRealizationAtItsOwnCrossing) {
  Options options = optionsWith({decay}, 10, 50, 3000);
  options.at = {"I>=3:p=0"};
  options.outcomes = true;
  options.out = folder.path("out");
  options.events = folder.path("log.csv");
  const Table outcomes = run(options).outcomes;
  EXPECT_THAT(columnOf(outcomes, "I"), testing::Each(3));
  const std::vector<double> times = columnOf(outcomes, "t_trigger_1");
  EXPECT_EQ(times, columnOf(outcomes, "t_peak_I"));
  const double mean = (1. / 10 + 1. / 9 + 1. / 8) / 0.7;
  const double variance = (1. / 100 + 1. / 81 + 1. / 64) / 0.49;
  EXPECT_NEAR(std::accumulate(times.begin(), times.end(), 0.0) / 3000, mean, sigmas * std::sqrt(variance / 3000));
  EXPECT_EQ(csvRows(readFile(options.events, "")).size(), 1 + 3);
  EXPECT_THAT(readFile(folder.path("out/figures/01-count-S.gp"), ""), testing::HasSubstr("I>=3:p=0 (mean)"));
}

/// The one case recovers and loses its immunity, which seeds another. So the stop comes after three exponential times.
TEST_F(Intervention, ARealizationThatATriggerWillReviveHasNotStopped) {
  constexpr int runs = 2000;
  Options options = optionsFor("sirs", {{"p", 0}, {"w", 0}, {"r", 1}, {"q", 1}}, {{"I", 0.2}}, 5, 4, 2, runs);
  options.at = {"R<1:S->I=1 node"};
  options.outcomes = true;
  const std::vector<double> stops = columnOf(run(options).outcomes, "t_stop");
  const double chance = 1 - 5 * std::exp(-2);
  EXPECT_NEAR(std::ranges::count_if(stops, isDefined), runs * chance, sigmas * std::sqrt(runs * chance * (1 - chance)));
}

TEST_F(Intervention, ItsTimeAndItsSizeCanBeVaried) {
  Options options = optionsWith({decay}, 100, 3, 200);
  options.dt.reset();
  options.at = {"0:S->R=size", "start:p=0"};
  options.vary = {"start=0.5,2", "size=0,0.4"};
  const Table found = sweep(options).ensemble;
  ASSERT_EQ(found.rows.size(), 4);
  for (std::size_t row = 0; row < 4; ++row) {
    const double expected = 100 * (1 - found.number(row, "size")) * std::exp(-0.7 * found.number(row, "start"));
    EXPECT_NEAR(found.number(row, "S"), expected, sigmas * found.number(row, "S_se"));
  }
}

TEST_F(Intervention, MistakesAreRefusedWithTheirText) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> textsAndCauses = {
      {{"2:p=1", "1:p=2"}, "--at '1:p=2': the schedule is out of order"},
      {{"2:p=1,p=2"}, "p is set twice"},
      {{"-1:p=1"}, "below 0"},
      {{"2:p=-1"}, "has the rate -1"},
      {{"I>5:p=-1"}, "has the rate -1"},
      {{"2:q=1"}, "parameter 'q'"},
      {{"2:R=0.3"}, "R is a state"},
      {{"2:S->R=2.5"}, "a number of nodes is whole"},
      {{"I>0.1:p=1"}, "write 10%"},
      {{"T:p=1"}, "'T' has no value"},
      {{"p=1"}, "give a time or a level"}};
  for (const auto& [texts, cause] : textsAndCauses) {
    Options options = optionsFor("sir", {}, {}, 100, 100, 5, 1);
    options.at = texts;
    EXPECT_THAT([&] { run(options); }, refuses(cause));
  }
}

/// A watched run takes each candidate by itself, and too few slots make the network be built anew at other times.
TEST_F(TimedRuns, DependOnNeitherRoomNorThreadsNorWatching) {
  for (auto [name, options] : timedCases(folder, 3000)) {
    Prepared prepared(options);
    const engine::Totals expected = prepared.onCpu(1);
    starve(prepared.job);
    EXPECT_EQ(prepared.onCpu(2), expected) << name;
    options.outcomes = true;
    EXPECT_EQ(Prepared(options).onCpu().sums, expected.sums) << name;
  }
}

}  // namespace
}  // namespace coevo::test
