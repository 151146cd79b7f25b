// The work follows the events, even where a plain bound on the rates would be far too high. Work is counted in
// candidates and in tasks, so nothing here is timed.
#include <fmt/format.h>

#include "cpu/worker.hpp"
#include "support/files.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

struct Effort {
  double events = 0, candidates = 0, tasks = 0;
  PoolPlan lastPlan;
  engine::Pool firstPool;  ///< as at the end, if there are pools
};

Effort effortOf(const Options& options) {
  const Prepared prepared(options);
  cpu::Worker worker(prepared.job, UINT64_MAX);
  Effort effort;
  worker.watch([&](const engine::Realization& r) {
    effort = {static_cast<double>(r.status->events), static_cast<double>(r.status->draws), effort.tasks + 1,
              r.status->poolPlan, r.poolTable().pools[0]};
  });
  engine::Segment segment;
  segment.rules = prepared.job.rules.get();
  segment.capacity = prepared.job.capacity;
  segment.endSample = prepared.job.times.size();
  segment.onSample = [](u32 /*sample*/, const u64* /*counts*/) {};
  worker.run(segment, [](double /*share*/) { return true; });
  return effort;
}

void expectWorkFollowsEvents(const Options& options, double candidatesOfAnEvent) {
  const Effort effort = effortOf(options);
  EXPECT_GT(effort.events, 5000);
  EXPECT_LT(effort.candidates, candidatesOfAnEvent * effort.events);
  EXPECT_LT(effort.tasks, effort.events / 20);
}

class EffortTest : public testing::Test {
 protected:
  Options optionsWith(const std::string& rules, const Values& init) const {
    const std::string text = fmt::format("format = 3\nstates = ['S', 'I', 'V']\nrules = [{}]\n", rules);
    return optionsFor(folder.write("m.toml", text), {}, init, 5000, 25'000, 10, 1);
  }

  Folder folder;
};

TEST_F(EffortTest, APulseIsPaidForOnlyWhileItLasts) {
  expectWorkFollowsEvents(optionsWith("{ on = 'x:S', rate = '1000', when = 't > 5 and t < 5.01', do = 'x -> I' },"
                                      "{ on = 'x:I', rate = '1', do = 'x -> S' }",
                                      {{"I", 0.1}}),
                          10);
}

TEST_F(EffortTest, AHugeRateThatSeldomAppliesCostsLittle) {
  Options options = optionsFor("sis", {{"w", 0}}, {}, 5000, 25'000, 3, 1);
  for (const char* change : {"1:p=1e6", "1:p=1e30"}) {
    options.at = {change};
    expectWorkFollowsEvents(options, 5);
  }
}

TEST_F(EffortTest, ThePlanForThePeakOfAnOutbreakDoesNotOutlastIt) {
  for (const char* model : {"sir", "sir-gamma"})
    expectWorkFollowsEvents(optionsFor(model, {{"p", 0.3}, {"w", 0.1}}, {{"I", 0.01}}, 20'000, 100'000, 30, 1), 8);
}

TEST_F(EffortTest, LinksOfARareKindAreNotSoughtAmongAllLinks) {
  expectWorkFollowsEvents(optionsFor("asis", {{"p", 0.12}, {"zeta", 0.05}}, {{"I", 0.05}}, 5000, 25'000, 200, 1), 10);
}

TEST_F(EffortTest, PairsWithARareStateAreNotSoughtAmongAllPairs) {
  expectWorkFollowsEvents(optionsWith("{ on = 'x:S, y:V', rate = '0.05 / (1 + linked(x, y))', do = 'x -> I' },"
                                      "{ on = 'x:I', rate = '1', do = 'x -> S' }",
                                      {{"V", 0.001}}),
                          10);
}

/// Sifting passes over the whole pool, so it must wait until there has been about a candidate for each entry.
TEST_F(EffortTest, TheCommonStateOfSuchPairsIsSeldomSifted) {
  constexpr double partners = 5;
  constexpr double rateOfAPair = 0.05;
  Options options = optionsWith(
      "{ on = 'x:S, y:V', rate = '0.05 / (1 + linked(x, y))', do = 'x -> I' },"
      "{ on = 'x:I', rate = '0.1', do = 'x -> S' }",
      {{"V", partners / 5000}});
  options.method = "pools";
  const engine::Pool pool = effortOf(options).firstPool;
  ASSERT_TRUE(pool.ofNodes() && pool.state == 0);
  EXPECT_GT((pool.siftingDue - pool.siftedAt) * rateOfAPair * partners, 0.5);
}

TEST_F(EffortTest, ARareStateThatIsPickedGetsAPool) {
  const Effort effort = effortOf(
      optionsWith("{ on = 'x:S', pick = 'y:V = node', rate = '1', do = ['x -> V', 'y -> S'] }", {{"V", 0.001}}));
  EXPECT_GT(effort.events, 5000);
  EXPECT_TRUE(effort.lastPlan.hasTrees || effort.lastPlan.listed.has(2));
}

TEST_F(EffortTest, ALinkToANeededNeighbourGetsNoMoreCandidatesThanItsNodeWould) {
  Options options = optionsWith(
      "{ on = 'x:S', when = 'x.k_I > 0', rate = 'x.a', do = 'x -> I' },"
      "{ on = 'x:I', rate = '1', do = 'x -> S' }",
      {{"I", 0.5}});
  options.model = folder.write("m.toml", readFile(options.model, "") + "attributes = { a = 'exponential(mean = 1)' }");
  options.generator = "barabasi-albert:m=4";
  options.nodes = 50'000;
  options.links.reset();
  options.tEnd = 0.2;
  options.method = "direct";
  // With such hubs an attribute is bounded by 64 times its mean, and a node has about four neighbours in I.
  expectWorkFollowsEvents(options, 1.5 * 64 * 4);
}

TEST_F(EffortTest, AHubDoesNotRaiseTheBoundOnTriangles) {
  constexpr int nodes = 3000;
  std::string links;
  for (int node = 1; node < nodes; ++node) {
    for (const int other : {0, node % (nodes - 1) + 1, (node + 1) % (nodes - 1) + 1})
      links += fmt::format("{} {}\n", node, other);
  }
  Options options = optionsFor("sis-triangles", {{"w", 0}}, {{"I", 0.5}}, 0, 0, 10, 1);
  options.nodes = options.links = std::nullopt;
  options.network = folder.write("wheel", links);
  expectWorkFollowsEvents(options, 100);
}

}  // namespace
}  // namespace coevo::test
