#include "execution/work_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "coevo/engine/pools/choice.hpp"

namespace coevo {
namespace {

using engine::Job;
using engine::Method;

/// The method that would run, and what it takes in a unit of simulated time.
struct Pace {
  Method method;
  double steps;  ///< candidates, or events of `direct`
  double cost;   ///< in nanoseconds of a core
  double events;
};

Pace paceAt(const Job& job, const engine::Census& census) {
  const engine::Flows flows{*job.rules, job.rules->rates, census, job.start.nodes};
  const engine::Forecast ahead = engine::forecast(flows);
  const engine::PoolForecast pools = engine::PoolChoice(flows).best(false);
  std::vector<Pace> paces{{Method::Direct, ahead.events, ahead.directCost, ahead.events},
                          {Method::Leap, ahead.candidates, ahead.leapCost, ahead.events},
                          {Method::Pools, pools.candidates, pools.cost, ahead.events}};
  const Method asked = job.method == Method::Leap && !job.rules->canLeap ? Method::Pools : job.method;
  std::erase_if(paces, [&](const Pace& pace) {
    return (asked != Method::Auto && pace.method != asked) || (pace.method == Method::Leap && !job.rules->canLeap);
  });
  const auto costToAuto = [](const Pace& pace) {
    return pace.method == Method::Leap ? pace.cost / engine::cost::favourToLeap : pace.cost;
  };
  return std::ranges::min(paces, {}, costToAuto);
}

/// The start says little of an outbreak from a few nodes, so a tenth of each state is mixed in.
Pace likelyPace(const Job& job) {
  const u32 states = job.rules->states;
  std::array<double, maxStates> shares{};
  for (u32 state = 0; state < states; ++state)
    shares[state] = 0.9 * job.start.allInState[state] / job.start.nodes + 0.1 / states;
  return paceAt(job, engine::mixedCensus(shares, states, job.start.nodes, job.start.links));
}

/// In nanoseconds.
struct TeamCosts {
  double step;    ///< of a multiprocessor that is full
  double window;  ///< however few of its lanes work
};

struct GpuCosts {
  TeamCosts ofOneBlock, ofSeveralBlocks;
  double ofEachWindow;  ///< beside that of its steps, for a multiprocessor that is full. It tells on small networks.
};

GpuCosts gpuCostsOf(Method method) {
  switch (method) {
    case Method::Leap:
      return {.ofOneBlock = {.step = 10, .window = 31'000},
              .ofSeveralBlocks = {.step = 28, .window = 80'000},
              .ofEachWindow = 3000};
    case Method::Pools:
      return {.ofOneBlock = {.step = 80, .window = 25'000},
              .ofSeveralBlocks = {.step = 80, .window = 35'000},
              .ofEachWindow = 500};
    case Method::Direct:
      return {.ofOneBlock = {.step = 900, .window = 25'000},
              .ofSeveralBlocks = {.step = 900, .window = 25'000},
              .ofEachWindow = 0};
    case Method::Auto:
      break;
  }
  COEVO_UNREACHABLE();
}

/// The most steps that a window takes, however large the team.
double widestWindow(Method method, double nodes) {
  if (method == Method::Leap) return std::clamp(nodes / 4, 1.0, 0x1p18);  // the kernel's maxLeapWindow
  return method == Method::Pools ? std::max(0.6 * std::sqrt(nodes), 1.0) : 1;
}

}  // namespace

WorkEstimate::WorkEstimate(const Job& job, double time, u32 runs) : runs_(runs) {
  constexpr double nanosecond = 1e-9;
  // Nanoseconds for each node and link.
  constexpr double buildingOnACore = 30;
  constexpr double countingOnACore = 5;
  constexpr double describingOnACore = 45;  // the components and triangles
  constexpr double buildingOnAGpu = 21;
  constexpr double countingOnAGpu = 1.9;
  constexpr double describingOnAGpu = 25;
  constexpr double buildingRowsOnAGpu = 10;
  constexpr double listingLinksOnAGpu = 2;  // for each sample
  const double nodes = job.start.nodes;
  const Pace pace = likelyPace(job);
  const double slots = nodes + job.start.links;
  const auto samples = static_cast<double>(std::ranges::upper_bound(job.times, time) - job.times.begin());
  const double described = job.watch.describesNetwork ? slots : 0;
  onACore_ = nanosecond *
             (pace.cost * time + slots * (buildingOnACore + countingOnACore * samples) + described * describingOnACore);

  const Method method = pace.method;
  const GpuCosts costs = gpuCostsOf(method);
  const double steps = pace.steps * time;
  const double ofRows = method == Method::Leap ? 0 : slots * (buildingRowsOnAGpu + listingLinksOnAGpu * samples);
  const double upkeep = slots * (buildingOnAGpu + countingOnAGpu * samples) + ofRows + described * describingOnAGpu;
  constexpr double widestOfOneBlock = 4096;
  const double widest = widestWindow(method, nodes);
  inOneBlock_ = {nanosecond * (steps * (costs.ofOneBlock.step + costs.ofEachWindow / widest) + upkeep),
                 nanosecond * steps / std::min(widest, widestOfOneBlock) * costs.ofOneBlock.window};
  inSeveralBlocks_ = {nanosecond * (steps * costs.ofSeveralBlocks.step + 2 * upkeep),
                      nanosecond * steps / widest * costs.ofSeveralBlocks.window};
}

u32 multiprocessorsOf(const std::vector<gpu::Device>& devices) {
  u32 multiprocessors = 0;
  for (const gpu::Device& device : devices) multiprocessors += device.multiprocessors;
  return multiprocessors;
}

double WorkEstimate::onCores(u32 runs, u32 cores) const {
  return runs == 0 ? 0 : onACore_ * std::ceil(static_cast<double>(runs) / cores);
}

double WorkEstimate::onGpus(u32 runs, u32 multiprocessors) const {
  // Realizations come in whole waves, and none is quicker than its windows one after another.
  const double waves = std::ceil(static_cast<double>(runs) / multiprocessors);
  const double withOneBlock = std::max(waves * inOneBlock_.work, inOneBlock_.waiting);
  const u32 blocksEach = multiprocessors / runs;
  if (blocksEach < 4) return withOneBlock;
  return std::min(withOneBlock, inSeveralBlocks_.work / blocksEach + inSeveralBlocks_.waiting);
}

WorkEstimate::Split WorkEstimate::bestSplit(const std::vector<gpu::Device>& devices, u32 cores) const {
  constexpr u32 trials = 64;
  const u32 multiprocessors = multiprocessorsOf(devices);
  Split best{1, onGpus(runs_, multiprocessors)};
  for (u32 trial = trials - 1; trial > 0 && cores > 0; --trial) {
    auto some = static_cast<u32>(u64{runs_} * trial / trials);
    if (some > multiprocessors) some -= some % multiprocessors;
    if (some == 0) break;
    const double seconds = std::max(onGpus(some, multiprocessors), onCores(runs_ - some, cores));
    if (seconds < best.seconds) best = {static_cast<double>(some) / runs_, seconds};
  }
  return best;
}

u32 WorkEstimate::tooFewForGpus(const std::vector<gpu::Device>& devices, u32 cores) const {
  const double onEachCore = std::floor(onGpus(1, multiprocessorsOf(devices)) / onACore_);
  return static_cast<u32>(std::min<double>(onEachCore * cores, runs_));
}

}  // namespace coevo
