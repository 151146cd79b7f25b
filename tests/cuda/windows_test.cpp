// Any rule takes its candidates in windows on a GPU, and gives the CPU's bits. Each case meets one way in which the
// lanes of a window can depend on one another.
#include "coevo/engine/gpu_backend.hpp"
#include "support/engine_cases.hpp"

#ifdef COEVO_EMULATED
#include "emulator.hpp"
#endif

namespace coevo::test {
namespace {

struct WindowCase {
  const char* name;
  const char* rules;   ///< with the states S, I and R
  u64 itemsOfAWindow;  ///< at the least, on average
  bool hasHubs = false;
};

const std::array<WindowCase, 14> windowCases{{
    {"neighbours_states", R"model(rules = [
       { on = "x:S", when = "x.k > 0 and x.k_I >= 0.3 * x.k", rate = 2, do = "x -> I" },
       { on = "x:I", rate = 1, do = "x -> S" }])model",
     20},
    {"counts_at_hubs", R"model(rules = [
       { on = "x:S", rate = "sqrt(x.k_I)", do = "x -> I" },
       { on = "x:I", rate = 1, do = "x -> S" },
       { on = "x:S - y:I", pick = "z:S = stranger(x)", rate = 0.2, do = "move x-y to z" }])model",
     20, true},
    {"several_effects", R"model(rules = [
       { on = "x:S - y:I", rate = 0.2, do = ["x -> I", "y -> R"] },
       { on = "x:R", pick = ["y = neighbour(x)", "z = neighbour(y)"], rate = 1, do = ["cut x-y", "link x-z", "x -> S"] }])model",
     20},
    {"changes_that_are_idle", R"model(rules = [
       { on = "x:S", pick = "z:I|R = node", rate = 3, do = ["x -> I", "z -> R"] },
       { on = "x:R", rate = 3, do = "x -> S" },
       { on = "x:I", rate = 9, do = "x -> R" }])model",
     10},
    {"triangles", R"model(rules = [
       { on = "x:S - y:I", rate = "0.2 * (1 + common(x, y))", do = "x -> I" },
       { on = "x:I", rate = 1, do = "x -> S" },
       { on = "x:S - y:I", pick = "z:S = stranger(x)", rate = 0.3, do = "move x-y to z" }])model",
     20},
    {"deaths_that_cut", R"model(rules = [
       { on = "x:I", rate = "0.05 * x.k", do = "x dies" },
       { on = "x:S", pick = "y = neighbour(x)", rate = 0.3, do = ["z:I is born", "link z-y", "attach z to 4 nodes"] }])model",
     8},
    {"picks_by_degree", R"model(rules = [
       { on = "x:S", rate = 1, do = "x -> I" },
       { on = "x:I", rate = "1 + 0.01 * x.k", do = "x -> S" },
       { on = "x:I", pick = ["y = neighbour(x)", "z = stranger(x) by degree"], rate = 0.1, do = "move x-y to z" },
       { on = "x:S - y:I", pick = "z = stranger(x)", rate = 0.1, do = "link x-z" },
       { on = "network", rate = 20, do = ["z:S is born", "attach z to 2 nodes by degree"] }])model",
     20},
    {"shares", R"model(rules = [
       { on = "x:S - y:I", rate = "0.4 * (1 - I)^2", do = "x -> I" },
       { on = "x:I", rate = 1, do = "x -> S" }])model",
     20},
    {"seasons", R"model(rules = [
       { on = "x:S - y:I", rate = "0.3 * (1 + sin(9 * t))", do = "x -> I" },
       { on = "x:I", rate = 1, do = "x -> S" }])model",
     20},
    {"stays_that_end_together", R"model(rules = [
       { on = "x:S - y:I", rate = 0.1, do = "x -> I" },
       { on = "x:I", after = "fixed(length = 0.37)", do = "x -> R" }])model",
     10},
    {"stays_alone", R"model(rules = [
       { on = "x:S", after = "uniform(least = 0.1, most = 0.5)", do = "x -> I" },
       { on = "x:I", after = "gamma(mean = 0.1 + 0.01 * x.k_S, shape = 0.7)", do = "x -> S" }])model",
     5},
    {"brief_and_long_stays", R"model(rules = [
       { on = "x:S - y:I", rate = 1, do = "x -> R" },
       { on = "x:R", after = "exponential(mean = 0.005)", do = "x -> I" },
       { on = "x:I", after = "lognormal(mean = 20, sd = 10)", do = "x dies" },
       { on = "x:I", after = "weibull(mean = 3, shape = 2)", do = "x -> S" },
       { on = "x:I", rate = 1, do = "x -> S" }])model",
     5},
    {"newborns_with_traits", R"model(attributes = { frailty = "exponential(mean = 1)" }
     rules = [
       { on = "x:S - y:I", rate = "0.1 * x.frailty", do = "x -> I" },
       { on = "x:I", after = "gamma(mean = 0.2 + x.frailty, shape = 2)", do = "x dies" },
       { on = "network", rate = 600, do = ["z:I is born", "attach z to 3 nodes"] }])model",
     8},
    {"rare_kinds", R"model(links = { kinds = ["home", "work"] }
     rules = [
       { on = "x:I - y:S", when = "x-y is home", rate = 0.1, do = "x-y -> work" },
       { on = "x:I - y:S", when = "x-y is work", rate = 5, do = ["x-y -> home", "y -> I"] },
       { on = "x:I", rate = 0.5, do = "x -> S" }])model",
     10},
}};

class Windows : public testing::TestWithParam<WindowCase> {};

TEST_P(Windows, GiveTheCpusBitsAndHoldManyItems) {
  if (gpu::findDevices().usable.empty()) GTEST_SKIP() << gpu::findDevices().obstacle;
  const Folder folder;
  const std::string model = std::string("format = 3\nstates = [\"S\", \"I\", \"R\"]\n") + GetParam().rules;
  Options options = optionsFor(folder.write("m.toml", model), {}, {{"I", 0.3}}, 2500, 10'000, 0.6, 1);
  options.method = "pools";
  if (GetParam().hasHubs) {
    options.links = std::nullopt;
    options.generator = "barabasi-albert:m=8";
  }
  const Prepared prepared(options);
  const engine::Totals expected = prepared.onCpu();
  ASSERT_GT(expected.events, 500);

  const std::array<gpu::Tuning, 2> tunings{{{.lanes = 96}, {.lanes = 32, .blocks = 2, .stepsPerTurn = 9}}};
  for (std::size_t i = 0; i < tunings.size(); ++i) {
#ifdef COEVO_EMULATED
    emulator::Settings settings;
    settings.order = i == 0 ? emulator::LaneOrder::Shuffled : emulator::LaneOrder::Descending;
    emulator::reset(settings);
#endif
    const engine::Totals found = gpu::simulate(prepared.job, gpu::findDevices().usable, {}, tunings[i]);
    EXPECT_EQ(found, expected) << "tuning " << i;
    EXPECT_GT(found.rounds, 0);
    // The ends of stays are events with no candidates.
    EXPECT_GE(std::max(found.roundCandidates, found.events), GetParam().itemsOfAWindow * found.rounds);
  }
}

INSTANTIATE_TEST_SUITE_P(Rules, Windows, testing::ValuesIn(windowCases),
                         [](const testing::TestParamInfo<WindowCase>& one) { return one.param.name; });

}  // namespace
}  // namespace coevo::test
