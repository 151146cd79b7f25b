#include "plan/sweep_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plan/limits.hpp"
#include "plan/scenario_setup.hpp"
#include "plan/varied_start.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

/// Unless the user sets a budget, a point may run so many times as long as at first.
constexpr double usualBudget = 32;

constexpr std::int64_t usualRunsForOutcomes = 100;
/// Restarts are made at the samples, so those must be closer than a realization's lifetime.
constexpr double usualSamplesWithRestarts = 1000;

void refuseWith(std::string_view cause, const Options& options, const std::vector<Member>& members) {
  for (const Member member : members) {
    const Option& option = optionOf(member);
    if (option.isSet(options)) throw InputError(fmt::format("{} {}", option.flag(), cause));
  }
}

void checkOptionsOfSweep(Options& options) {
  if (options.tEnd == HUGE_VAL && !options.outcomes && options.given.empty()) {
    throw InputError("--t-end inf ends each realization at a time of its own; add --outcomes, or give a finite time");
  }
  options.outcomes = options.outcomes || !options.given.empty();
  if (options.outcomes) {
    if (options.tMax == options.tEnd) options.tMax.reset();  // as in a record
    refuseWith("is for steady states, and does not go with --outcomes or --given", options,
               {&Options::tMax, &Options::burnIn, &Options::precision, &Options::hysteresis, &Options::quasiStationary,
                &Options::maxRuns});
  }
  if (options.quasiStationary) refuseWith("does not go with --quasi-stationary", options, {&Options::hysteresis});
  refuseWith("is for run", options,
             {&Options::incidence, &Options::quantiles, &Options::nodeRisk, &Options::events, &Options::eventRuns});
  for (const RealMember member : {&Options::tEnd, &Options::tMax, &Options::burnIn, &Options::precision}) {
    if (options.*member) withinLimits(member, *(options.*member));
  }
  if (options.keepRuns || !options.keepNetworks.empty() || !options.saveNetwork.empty()) {
    throw InputError("--keep-runs and --save-network are for run");
  }
  if (options.degrees) throw InputError("--degrees is for run and solve");
  if (options.reseed && !options.hysteresis) throw InputError("--reseed is for --hysteresis");
}

/// A model that changes with time need have no steady state, and coevo cannot judge when it has settled.
void checkCourseOfTime(Options& options, const Model& model, const Observer& observer) {
  const TraitSizes traits = model.traitSizes();
  if (traits.hasStays)
    refuseWith("cannot keep the times at which stays end", options, {&Options::hysteresis, &Options::quasiStationary});
  const bool traitsChange =
      traits.linkKinds > 0 || (traits.any() && std::ranges::any_of(model.rules, &RuleSpec::addsOrRemovesLinks));
  if (traitsChange)
    refuseWith("cannot keep the kinds, weights or attributes of this model", options, {&Options::quasiStationary});
  for (const AttributeSpec& attribute : model.attributes) {
    const auto isInLaw = [&](const std::string& axis) {
      return attribute.law && attribute.law->uses(variedName(axis));
    };
    if (std::ranges::any_of(options.vary, isInLaw))
      refuseWith("carries the nodes along, so it cannot vary the law of " + attribute.name, options,
                 {&Options::hysteresis});
  }
  if (!model.changesWithTime()) return;
  if (options.tMax == options.tEnd) options.tMax.reset();  // as in a record
  refuseWith("is for steady states, and this model changes with time", options,
             {&Options::tMax, &Options::precision, &Options::hysteresis, &Options::quasiStationary});
  if (options.outcomes || !options.given.empty() || options.burnIn) return;
  options.outcomes = true;
  tell(
      observer,
      "this model changes with time, so each point gives its outcomes at --t-end; for means over time, give --burn-in");
}

/// Fills in `tEnd` and `tMax`.
Scenario scenarioOfSweep(Model model, Options& options, const Observer& observer) {
  // Whoever gives an end, and asks for no precision, expects every point to stop there.
  const bool mayGoOn = (!options.tEnd || options.precision) && !options.outcomes && !model.changesWithTime();
  if (!options.tEnd) {
    const double usualEnd = std::max(model.defaults.tEnd, 2 * options.burnIn.value_or(0));
    options.tEnd = std::min(usualEnd, options.tMax.value_or(HUGE_VAL));
  }
  if (*options.tEnd == 0) throw InputError("a sweep averages over time; give a --t-end and --t-max above 0");
  if (!options.dt && options.outcomes) options.dt = options.tEnd;
  if (!options.dt && options.quasiStationary) options.dt = *options.tEnd / usualSamplesWithRestarts;
  // What would be said of this start may be true of no point's.
  Observer quiet = observer;
  quiet.note = {};
  const bool variesSize = Grid(options.vary, model, options.hysteresis).variesSize();
  Scenario scenario = makeUnboundScenario(std::move(model), options, variesSize ? quiet : observer);
  if (!options.tMax) {
    const double budget = std::min(usualBudget * *options.tEnd, mostIntervals * scenario.dt);
    options.tMax = mayGoOn ? std::max(*options.tEnd, budget) : *options.tEnd;
  }
  return scenario;
}

/// Fills in `runs`, and `maxRuns` for steady states.
JobSettings settingsOfSweep(Options& options) {
  const bool mayGetMore = (!options.runs || options.precision) && !options.hysteresis;
  const auto usualRuns = std::llround(defaultOf(&Options::runs, Command::Sweep));
  JobSettings settings = jobSettingsOf(options, options.outcomes ? usualRunsForOutcomes : usualRuns);
  settings.restarts = options.quasiStationary;
  options.runs = settings.runs;
  if (options.outcomes) return settings;

  const double budget = std::min<double>(mayGetMore ? usualBudget * settings.runs : settings.runs, UINT32_MAX);
  options.maxRuns = withinLimits(&Options::maxRuns, options.maxRuns.value_or(std::llround(budget)));
  if (options.maxRuns < options.runs) {
    throw InputError(fmt::format("--max-runs is {}, which is below --runs, {}", *options.maxRuns, settings.runs));
  }
  if (options.hysteresis && options.maxRuns > options.runs) {
    throw InputError("--max-runs: under --hysteresis every point has the same realizations; raise --runs");
  }
  return settings;
}

Measurements measurementsOfSweep(const Model& model, const Options& options) {
  Measurements asked(model, options.chains, 0, countedUnder(options));
  // Every sweep says how many realizations have stopped, or are frozen.
  asked.countLinksForStopping(model);
  if (asked.counted != Counted::All) return asked;

  // The triples of the pair equations are the last counts to settle, so they are watched even if no closure has them.
  std::vector<std::string> chains = options.chains;
  for (const NamedChain& triple : model.contactTriples()) {
    if (asked.indexOf(triple.chain) == asked.chains.size()) chains.push_back(triple.name);
  }
  return {model, chains};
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

void refuseClashes(const SweepPlan& plan) {
  const Grid& grid = plan.grid;
  const Measurements& measurements = plan.measurements;
  std::vector<std::string> taken = plan.furtherColumns();
  taken.insert(taken.end(), {"status", "surviving", "burn_in", "t_end", "realizations", "theory", "closure", "chain",
                             "measured", "error", "predicted", "error_se"});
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

SweepPlan planSweep(Options& options, const Observer& observer, std::optional<RateReading> begunUnder) {
  Model model = chooseModel(options, begunUnder);
  checkCourseOfTime(options, model, observer);
  checkOptionsOfSweep(options);
  if (options.hysteresis) {
    options.reseed =
        withinLimits(&Options::reseed, options.reseed.value_or(defaultOf(&Options::reseed, Command::Sweep)));
  }
  Scenario scenario = scenarioOfSweep(std::move(model), options, observer);
  Grid grid(options.vary, scenario.model, options.hysteresis);
  Measurements measurements = measurementsOfSweep(scenario.model, options);
  JobSettings settings = settingsOfSweep(options);
  OutcomePlan outcomes = planOutcomes(options, scenario.model, measurements);
  settings.watch = outcomes.watch();

  const double tEnd = *options.tEnd;
  const double tMax = *options.tMax;
  const u32 firstHorizon = options.outcomes ? 1 : wholeIntervals("--t-end", tEnd, scenario.dt);
  const u32 lastHorizon = options.outcomes ? 1 : wholeIntervals("--t-max", std::max(tMax, tEnd), scenario.dt);
  if (tMax < tEnd) throw InputError(fmt::format("--t-max is {}, which is before --t-end, {}", tMax, tEnd));
  if (options.burnIn && *options.burnIn > (firstHorizon - 1 + 1e-9) * scenario.dt) {
    throw InputError(fmt::format("--burn-in is {}, which leaves no sample before --t-end, {}", *options.burnIn, tEnd));
  }
  grid.refuseAlsoSet(options.parameters);
  if (options.hysteresis && !options.shard.empty()) {
    throw InputError("--shard: under --hysteresis each point needs the one before; use MPI");
  }

  std::function<void(Scenario&, const Values&)> moveStart;
  if (grid.variesStart()) moveStart = VariedStart(options, scenario, grid, observer);
  for (const std::string& text : options.vary) scenario.parameters.erase(variedName(text));
  Values fixed = scenario.parameters;
  SweepPlan plan{.scenario = std::move(scenario),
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
                 .reseed = options.reseed.value_or(0),
                 .mostRuns = static_cast<u32>(options.maxRuns.value_or(settings.runs)),
                 .outcomes = std::move(outcomes),
                 .moveStart = std::move(moveStart)};
  refuseClashes(plan);
  return plan;
}

Options optionsToRecord(const Options& options, const SweepPlan& plan) {
  COEVO_EXPECT(!plan.presentStart);
  Options recorded = withScenario(options, plan.scenario);
  recorded.parameters = plan.fixed;
  if (!plan.grid.variesSize()) return recorded;
  // What follows from the size must stay open.
  recorded.generator = options.generator;
  for (const Parameter& parameter : plan.scenario.model.parameters) {
    const bool followsNodes = !parameter.value.variables().empty() && !options.parameters.contains(parameter.name);
    if (followsNodes) recorded.parameters.erase(parameter.name);
  }
  return recorded;
}

}  // namespace coevo
