#include "plan/sweep_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plan/limits.hpp"
#include "plan/scenario_setup.hpp"

namespace coevo {
namespace {

/// Unless the user sets a budget, a point may run so many times as long as at first.
constexpr double usualBudget = 32;

void checkOptionsOfSweep(const Options& options) {
  for (const RealMember member : {&Options::tEnd, &Options::tMax, &Options::burnIn, &Options::precision}) {
    if (options.*member) withinLimits(member, *(options.*member));
  }
  if (options.keepRuns || !options.keepNetworks.empty() || !options.saveNetwork.empty()) {
    throw InputError("--keep-runs and --save-network are for run");
  }
  if (options.degrees) throw InputError("--degrees is for run and solve");
  if (options.reseed && !options.hysteresis) throw InputError("--reseed is for --hysteresis");
}

/// Fills in `tEnd` and `tMax`.
Scenario scenarioOfSweep(Options& options, const Observer& observer) {
  Model model = chooseModel(options);
  // Whoever gives an end, and asks for no precision, expects every point to stop there.
  const bool mayGoOn = !options.tEnd || options.precision;
  if (!options.tEnd) {
    const double usualEnd = std::max(model.defaults.tEnd, 2 * options.burnIn.value_or(0));
    options.tEnd = std::min(usualEnd, options.tMax.value_or(HUGE_VAL));
  }
  if (*options.tEnd == 0) throw InputError("a sweep averages over time; give a --t-end and --t-max above 0");
  Scenario scenario = makeUnboundScenario(std::move(model), options, observer);
  if (!options.tMax) {
    const double budget = std::min(usualBudget * *options.tEnd, mostIntervals * scenario.dt);
    options.tMax = mayGoOn ? std::max(*options.tEnd, budget) : *options.tEnd;
  }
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

u32 wholeIntervals(std::string_view flag, double time, double dt) {
  const double intervals = std::floor(time / dt * (1 + 1e-9));
  if (intervals < 1)
    throw InputError(fmt::format("--dt is above {}, so there is no sample to average; lower --dt", flag));
  if (intervals > mostIntervals) {
    throw InputError(
        fmt::format("{} over --dt is {:.6g}, and the most is {:.0f}; raise --dt", flag, intervals, mostIntervals));
  }
  return static_cast<u32>(intervals);
}

void refuseClashes(const Grid& grid, const Measurements& measurements) {
  std::vector<std::string> taken = {"status", "surviving", "burn_in", "t_end",     "theory",  "closure",
                                    "chain",  "measured",  "error",   "predicted", "error_se"};
  for (const NamedChain& column : measurements.columns) {
    if (std::ranges::count(taken, column.name) > 0) {
      throw InputError(fmt::format("'{}' would clash with a column of a sweep; rename that state", column.name));
    }
    taken.insert(taken.end(), {column.name, column.name + "_se"});
  }
  for (const Axis& axis : grid.axes()) {
    if (std::ranges::count(taken, axis.name) > 0) {
      throw InputError(fmt::format("--vary: '{}' would clash with a column of the results; rename it", axis.name));
    }
    taken.push_back(axis.name);
  }
}

}  // namespace

SweepPlan planSweep(Options& options, const Observer& observer) {
  checkOptionsOfSweep(options);
  if (options.hysteresis) {
    options.reseed =
        withinLimits(&Options::reseed, options.reseed.value_or(defaultOf(&Options::reseed, Command::Sweep)));
  }
  Scenario scenario = scenarioOfSweep(options, observer);
  Grid grid(options.vary, scenario.model, options.hysteresis);
  Measurements measurements(scenario.model, withTriples(scenario.model, options.chains));
  const JobSettings settings = jobSettingsOf(options, std::llround(defaultOf(&Options::runs, Command::Sweep)));
  options.runs = settings.runs;

  const double tEnd = *options.tEnd;
  const double tMax = *options.tMax;
  const u32 firstHorizon = wholeIntervals("--t-end", tEnd, scenario.dt);
  const u32 lastHorizon = wholeIntervals("--t-max", std::max(tMax, tEnd), scenario.dt);
  if (tMax < tEnd) throw InputError(fmt::format("--t-max is {}, which is before --t-end, {}", tMax, tEnd));
  if (options.burnIn && *options.burnIn > (firstHorizon - 1 + 1e-9) * scenario.dt) {
    throw InputError(fmt::format("--burn-in is {}, which leaves no sample before --t-end, {}", *options.burnIn, tEnd));
  }
  refuseClashes(grid, measurements);
  grid.refuseAlsoSet(options.parameters);
  if (options.hysteresis && !options.shard.empty()) {
    throw InputError("--shard: under --hysteresis each point needs the one before; use MPI");
  }

  for (const std::string& text : options.vary) scenario.parameters.erase(variedName(text));
  Values fixed = scenario.parameters;
  return {.scenario = std::move(scenario),
          .fixed = std::move(fixed),
          .grid = std::move(grid),
          .measurements = std::move(measurements),
          .settings = settings,
          .theories = options.theories,
          .firstHorizon = firstHorizon,
          .lastHorizon = lastHorizon,
          .tMax = tMax,
          .burnIn = options.burnIn,
          .precision = options.precision,
          .hysteresis = options.hysteresis,
          .reseed = options.reseed.value_or(0)};
}

}  // namespace coevo
