// Whole realizations are verified after random events, and their counts held against a plain count of their links.
#include <fmt/format.h>

#include "cpu/worker.hpp"
#include "support/engine_cases.hpp"
#include "support/random_model.hpp"
#include "support/verify.hpp"

namespace coevo::test {
namespace {

using engine::Realization;

/// By extending walks one link at a time. linksAt(i) gives the links that may follow node i of the chain.
template <class LinksAt>
u64 plainCount(const std::vector<State>& states, const LinksAt& linksAt, const Chain& chain) {
  std::vector<u64> walks(states.size());
  for (std::size_t node = 0; node < states.size(); ++node) walks[node] = states[node] == chain[0] ? 1 : 0;
  for (std::size_t i = 1; i < chain.length(); ++i) {
    std::vector<u64> longer(states.size());
    for (const auto& [a, b] : linksAt(i - 1)) {
      longer[a] += states[a] == chain[i] ? walks[b] : 0;
      longer[b] += states[b] == chain[i] ? walks[a] : 0;
    }
    walks = longer;
  }
  return std::accumulate(walks.begin(), walks.end(), u64{0});
}

/// Those that the link after node i of the chain may have.
KindSet kindsAt(const Prepared& prepared, const Chain& chain, std::size_t i) {
  return chain.kindsAt(i) != 0 ? chain.kindsAt(i) : prepared.scenario.model.countedKinds;
}

bool countsEveryKind(const Prepared& prepared, const Chain& chain) {
  for (std::size_t i = 0; i + 1 < chain.length(); ++i) {
    if (kindsAt(prepared, chain, i) != everyKind) return false;
  }
  return true;
}

/// Runs a job's realizations one after another in one worker, and calls afterTask(realization).
template <class Watch>
void runWatched(
    const Prepared& prepared, const Watch& afterTask,
    const std::function<void(u32, const u64*)>& onSample = [](u32, const u64*) {}) {
  cpu::Worker worker(prepared.job, UINT64_MAX);
  worker.watch(afterTask);
  engine::Segment segment;
  segment.rules = prepared.job.rules.get();
  segment.capacity = prepared.job.capacity;
  segment.endSample = prepared.job.times.size();
  segment.onSample = onSample;
  for (; segment.realization < prepared.job.runs; ++segment.realization) {
    worker.run(segment, [](double /*share*/) { return true; });
  }
}

void expectSound(Options options) {
  options.dt = *options.tEnd / 12;
  for (const char* method : everyMethod) {
    SCOPED_TRACE(method);
    options.method = method;
    const Prepared prepared(options);
    std::vector<State> states;
    engine::Verifier::Links links;
    int compared = 0;
    const auto verifyAndKeep = [&](const Realization& r) {
      if (r.status->outgrown) return;
      links = engine::verify(r);
      states.assign(r.states, r.states + r.status->nodeSlots);
    };
    runWatched(prepared, verifyAndKeep, [&](u32 sample, const u64* counts) {
      for (std::size_t i = 0; sample > 0 && i < prepared.measurements.chains.size(); ++i) {
        const Chain& chain = prepared.measurements.chains[i];
        if (!countsEveryKind(prepared, chain)) continue;  // verify() does not give the links' kinds
        const auto allLinks = [&](std::size_t /*place*/) -> const auto& { return links; };
        ASSERT_EQ(counts[i], plainCount(states, allLinks, chain)) << "sample " << sample;
        ++compared;
      }
    });
    EXPECT_GT(compared, 0);
  }
}

TEST(Invariants, HoldInEveryCase) {
  for (const auto& [name, options] : engineCases()) {
    SCOPED_TRACE(name);
    EXPECT_NO_THROW(expectSound(options));
  }
}

TEST(Invariants, HoldInRandomModels) {
  const Folder folder;
  for (unsigned seed = 1; seed <= 60; ++seed) {
    const std::string text = randomModel(seed, static_cast<Turnover>(1 + seed % 4));
    SCOPED_TRACE(text);
    expectSound(optionsFor(folder.write("m.toml", text), {}, {}, 60, 150, seed % 4 == 3 ? 0.3 : 2, 1));
  }
}

void expectSoundWithEveryFeature(Setting setting, unsigned firstSeed, int runs) {
  for (unsigned seed = firstSeed; seed < firstSeed + seedsForEveryFeature && !testing::Test::HasFailure(); ++seed) {
    const Options options = randomRun(seed, setting, 60, runs);
    SCOPED_TRACE(describeRun(options));
    EXPECT_NO_THROW(expectSound(options));
  }
}

TEST(Invariants, HoldWithEveryFeatureOnRandomGraphs) { expectSoundWithEveryFeature(Setting::RandomGraph, 0, 1); }

TEST(Invariants, HoldWithEveryFeatureOnAGivenNetwork) { expectSoundWithEveryFeature(Setting::GivenNetwork, 50, 2); }

TEST(Invariants, HoldWithEveryFeatureInSmallOutbreaks) { expectSoundWithEveryFeature(Setting::Outbreak, 100, 4); }

/// Where nodes have dozens of neighbours, and links have many in common, the bounds on rates take other ways.
TEST(Invariants, HoldWithEveryFeatureOnDenseGraphs) {
  for (unsigned seed = 200; seed < 200 + seedsForEveryFeature && !HasFailure(); ++seed) {
    Options options = randomRun(seed, Setting::RandomGraph, 50, 1);
    options.generator.clear();
    options.links = 900;
    options.tEnd = 0.06;
    std::erase_if(options.at, [](const std::string& at) { return at.starts_with("0.") || at.starts_with("1:"); });
    SCOPED_TRACE(describeRun(options));
    EXPECT_NO_THROW(expectSound(options));
  }
}

TEST(Invariants, NoLinkOutgrowsTheBoundOnTrianglesAsAGraphFillsUp) {
  const Folder folder;
  const std::string model =
      "format = 2\nstates = ['S', 'I']\nrules = [{ on = 'x, y', rate = 0.2, do = 'link x-y' },"
      "{ on = 'x - y', rate = '0.01 * common(x, y)', do = 'x -> I' }]";
  EXPECT_NO_THROW(expectSound(optionsFor(folder.write("m.toml", model), {}, {}, 30, 10, 4, 3)));
}

/// Holds the last sample of a run's one realization to its final network, which also has the links' kinds.
void expectCountsOfTheFinalNetwork(Options options) {
  options.keepNetworks = {0};
  const Prepared prepared(options);
  const Graph network = run(options).networks.at(0);
  std::vector<u64> last;
  const auto keepSample = [&](u32 /*sample*/, const u64* counts) {
    last.assign(counts, counts + prepared.measurements.chains.size());
  };
  runWatched(
      prepared, [](const Realization& /*r*/) {}, keepSample);

  std::vector<State> states;
  states.reserve(network.states.size());
  for (const std::string& name : network.states) states.push_back(static_cast<State>(name[0] - 'A'));
  const std::vector<std::string>& kindNames = prepared.scenario.model.linkKinds;
  for (std::size_t i = 0; i < prepared.measurements.chains.size(); ++i) {
    const Chain& chain = prepared.measurements.chains[i];
    const auto linksAt = [&](std::size_t place) {
      std::vector<std::array<u32, 2>> fitting;
      for (std::size_t link = 0; link < network.links.size(); ++link) {
        const u32 kind = std::ranges::find(kindNames, network.kinds.at(link)) - kindNames.begin();
        if (hasKind(kindsAt(prepared, chain, place), kind)) fitting.push_back(network.links[link]);
      }
      return fitting;
    };
    EXPECT_EQ(last.at(i), plainCount(states, linksAt, chain)) << "chain " << i;
  }
}

TEST(Invariants, CountsByKindAreThoseOfTheFinalNetwork) {
  int compared = 0;
  for (unsigned seed = 0; seed < 3 * seedsForEveryFeature && !HasFailure(); ++seed) {
    Options options = randomRun(seed, static_cast<Setting>(seed % 3), 60, 1);
    if (options.modelText.find("[links]") == std::string::npos) continue;
    for (const char* method : everyMethod) {
      options.method = method;
      SCOPED_TRACE(describeRun(options));
      expectCountsOfTheFinalNetwork(options);
    }
    ++compared;
  }
  EXPECT_GE(compared, 10);
}

// So little happens that counts are updated, and each realization undoes the edits of the last.
TEST(Invariants, HoldInQuietRunsOnAGivenNetwork) {
  const Folder folder;
  std::string links;
  for (int node = 0; node < 1500; ++node) {
    for (const int step : {1, 7, 60}) links += fmt::format("{} {}\n", node, (node + step) % 1500);
  }
  for (unsigned seed = 1; seed <= 9; ++seed) {
    const std::string text = randomModel(seed, static_cast<Turnover>(1 + seed % 3));
    SCOPED_TRACE(text);
    Options options = optionsFor(folder.write("m.toml", text), {}, {}, 0, 0, 0.004, 3);
    options.nodes = options.links = std::nullopt;
    options.network = folder.write("ring", links);
    options.chains = {"ABAB", "BAABB"};
    expectSound(options);

    // A realization's course does not depend on which came before it in the same worker.
    options.runs = 6;
    const Prepared prepared(options);
    EXPECT_EQ(prepared.onCpu(1), prepared.onCpu(6));
  }
}

// Some updates of the counts are given up halfway, when their differences reach the hubs.
TEST(Invariants, HoldWhereCountsAreUpdatedAroundHubs) {
  Options options = optionsFor("sis", {{"p", 0.12}, {"w", 0.05}}, {{"I", 0.002}}, 3000, 0, 4, 4);
  options.links = std::nullopt;
  options.generator = "barabasi-albert:m=2";
  for (const std::vector<std::string>& chains : {std::vector<std::string>{"IISS", "SSIS"}, {"ISISI", "ISSSSI"}}) {
    options.chains = chains;
    expectSound(options);
  }
}

TEST(Invariants, AreFoundBrokenWhenARealizationIsDamaged) {
  using Damage = void (*)(const Realization&);
  const std::vector<std::tuple<const char*, Damage, const char*>> damages = {
      {"leap", [](const Realization& r) { r.links()[1] = r.links()[0]; }, "no two links"},
      {"leap", [](const Realization& r) { r.status->liveNodes += 1; }, "live nodes"},
      {"direct", [](const Realization& r) { r.states[0] ^= 1; }, "nodes of each state"},
      {"direct", [](const Realization& r) { r.tree(0)[r.layout->treeOffsets[r.layout->treeLevels - 1]] += 1; },
       "rate tree"},
      {"pools", [](const Realization& r) { r.poolTable().pools[0].size -= 1; }, "reserved places"},
      {"pools", [](const Realization& r) { std::fill_n(r.states, 100, r.poolTable().pools[0].state); }, "holds all"},
  };
  for (const auto& [method, damage, invariant] : damages) {
    Options options = optionsFor("sis", {}, {}, 100, 300, 1, 1);
    options.method = method;
    const auto damageAndVerify = [harm = damage](const Realization& r) {
      if (r.status->events > 0) harm(r);
      engine::verify(r);
    };
    EXPECT_THAT([&] { runWatched(Prepared(options), damageAndVerify); },
                testing::ThrowsMessage<std::logic_error>(testing::HasSubstr(invariant)));
  }
}

TEST(Assertions, AreCheckedInTheEngineThatTestsRun) {
  Options options = optionsFor("sis", {}, {}, 100, 300, 1, 1);
  Prepared prepared(options);
  prepared.job.capacity.links = 200;
  EXPECT_DEATH(runWatched(prepared, [](const Realization& /*r*/) {}), "precondition failed: start.nodes");
}

TEST(Pools, OfTheCommonestStateStayWithinTheFirstSlab) {
  // Here the links of nine nodes in ten get a pool, and births make it grow.
  Prepared prepared(optionsFor("recruitment", {{"lambda1", 0.1}, {"lambda2", 1}, {"gamma", 100}, {"w", 0.1}}, {},
                               100'000, 500'000, 0.6, 1));
  engine::Job& job = prepared.job;
  job.method = engine::Method::Pools;
  u32 mostWords = 0;
  runWatched(prepared, [&](const Realization& r) {
    EXPECT_EQ(r.layout->capacity, job.layout(job.capacity).capacity);
    mostWords = std::max(mostWords, r.status->arenaUsed);
  });
  EXPECT_GT(mostWords, 2 * job.start.links);
  EXPECT_LT(mostWords, 7 * job.start.links);
}

}  // namespace
}  // namespace coevo::test
