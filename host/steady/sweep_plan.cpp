#include "steady/sweep_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace coevo {
namespace {

constexpr std::int64_t defaultRuns = 4;
constexpr double defaultReseed = 0.001;
constexpr double defaultBudget = 32;  ///< times the first horizon

void checkTime(std::string_view flag, std::optional<double> time) {
  if (time && !(*time >= 0 && *time <= 1e100)) {
    throw InputError(fmt::format("{} is {}; give a time from 0 to 1e100", flag, *time));
  }
}

/// Fills in the times and the runs.
Scenario prepareScenario(Options& options, const Observer& observer) {
  checkTime("--t-end", options.tEnd);
  checkTime("--t-max", options.tMax);
  checkTime("--burn-in", options.burnIn);
  if (options.precision && !(*options.precision > 0 && *options.precision < 1)) {
    throw InputError(fmt::format("--precision is {}; give a relative error above 0 and below 1", *options.precision));
  }
  if (options.keepRuns || !options.keepNetworks.empty() || !options.saveNetwork.empty()) {
    throw InputError("--keep-runs and --save-network are for run");
  }
  if (options.degrees) throw InputError("--degrees is for run and solve");
  if (options.reseed && !options.hysteresis) throw InputError("--reseed is for --hysteresis");
  if (options.hysteresis) options.reseed = options.reseed.value_or(defaultReseed);
  if (options.reseed && !(*options.reseed >= 0 && *options.reseed <= 1)) {
    throw InputError(fmt::format("--reseed is {}; a share is from 0 to 1", *options.reseed));
  }
  Model model = chooseModel(options);
  const bool goesOn = !options.tEnd || options.precision;
  if (!options.tEnd) {
    options.tEnd =
        std::min(std::max(model.defaults.tEnd, 2 * options.burnIn.value_or(0)), options.tMax.value_or(HUGE_VAL));
  }
  if (*options.tEnd == 0) throw InputError("a sweep averages over time; give a --t-end and --t-max above 0");
  options.runs = options.runs.value_or(defaultRuns);
  Scenario scenario = makeUnboundScenario(std::move(model), options, observer);
  if (!options.tMax)
    options.tMax =
        std::max(*options.tEnd, goesOn ? std::min(defaultBudget * *options.tEnd, mostIntervals * scenario.dt) : 0);
  return scenario;
}

/// The triples of the pair equations are the last counts to settle, so a sweep always counts them.
std::vector<std::string> withTriples(const Model& model, std::vector<std::string> chains) {
  const Measurements asked(model, chains);
  for (const NamedChain& triple : model.contactTriples()) {
    if (asked.indexOf(triple.chain) == asked.chains.size()) chains.push_back(triple.name);
  }
  return chains;
}

engine::u32 wholeIntervals(std::string_view flag, double time, double dt) {
  const double intervals = std::floor(time / dt * (1 + 1e-9));
  if (intervals < 1)
    throw InputError(fmt::format("--dt is above {}, so there is no sample to average; lower --dt", flag));
  if (intervals > mostIntervals) {
    throw InputError(
        fmt::format("{} over --dt is {:.6g}, and the most is {:.0f}; raise --dt", flag, intervals, mostIntervals));
  }
  return static_cast<engine::u32>(intervals);
}

void refuseClashes(const SweepPlan& plan) {
  std::vector<std::string> taken = {"status", "surviving", "burn_in", "t_end",     "theory",  "closure",
                                    "chain",  "measured",  "error",   "predicted", "error_se"};
  for (const NamedChain& column : plan.measurements.columns) {
    if (std::ranges::count(taken, column.name) > 0) {
      throw InputError(fmt::format("'{}' would clash with a column of a sweep; rename that state", column.name));
    }
    taken.insert(taken.end(), {column.name, column.name + "_se"});
  }
  for (const Axis& axis : plan.grid.axes()) {
    if (std::ranges::count(taken, axis.name) > 0) {
      throw InputError(fmt::format("--vary: '{}' would clash with a column of the results; rename it", axis.name));
    }
    taken.push_back(axis.name);
  }
}

}  // namespace

SweepPlan::SweepPlan(const Options& given, const Observer& observer)
    : options(given),
      scenario(prepareScenario(options, observer)),
      grid(options.vary, scenario.model, options.hysteresis),
      measurements(scenario.model, withTriples(scenario.model, options.chains)),
      runs(static_cast<engine::u32>(inRange("--runs", *options.runs, 1, UINT32_MAX))),
      firstHorizon(wholeIntervals("--t-end", *options.tEnd, scenario.dt)),
      lastHorizon(wholeIntervals("--t-max", std::max(*options.tMax, *options.tEnd), scenario.dt)) {
  if (*options.tMax < *options.tEnd) {
    throw InputError(fmt::format("--t-max is {}, which is before --t-end, {}", *options.tMax, *options.tEnd));
  }
  if (options.burnIn && *options.burnIn > (firstHorizon - 1 + 1e-9) * scenario.dt) {
    throw InputError(
        fmt::format("--burn-in is {}, which leaves no sample before --t-end, {}", *options.burnIn, *options.tEnd));
  }
  refuseClashes(*this);
  grid.refuseAlsoSet(options.parameters);
  if (options.hysteresis && !options.shard.empty())
    throw InputError("--shard: under --hysteresis each point needs the one before; use MPI");
  for (const std::string& text : options.vary) scenario.parameters.erase(variedName(text));
}

}  // namespace coevo
