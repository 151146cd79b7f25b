#include "plan/job_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "coevo/engine/pools/choice.hpp"
#include "model/rule_tables.hpp"
#include "plan/circumstances.hpp"
#include "plan/limits.hpp"
#include "plan/open_end.hpp"

namespace coevo {
namespace {

using namespace engine;

/// The largest value, up to time t, of the solution of x' = gain - loss x.
double peak(double start, double gain, double loss, double t) {
  const double span = loss > 0 ? -std::expm1(-loss * t) / loss : t;
  return std::max(start, start + (gain - loss * start) * span);
}

/// Room for the expected network, its fluctuations, and the void slots between compactions. Where states
/// die at different rates the fastest is assumed, so that no run is refused for growth that may not come.
Capacity forecastCapacity(const Scenario& scenario, double end) {
  auto nodes = static_cast<double>(scenario.nodes);
  auto links = static_cast<double>(scenario.links);
  std::array<double, maxStates> deathRates{};
  double births = 0;
  bool creates = false;
  bool cuts = false;
  for (const Rule& rule : scenario.rules) {
    switch (rule.kind) {
      case RuleKind::Death:
        deathRates[rule.actor] += rule.rate;
        break;
      case RuleKind::Birth:
        births += rule.rate;
        break;
      case RuleKind::Create:
        creates = true;
        break;
      case RuleKind::Cut:
        cuts = true;
        break;
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Rewire:
      case RuleKind::General:
        break;
    }
  }
  bool mayGrow = false;  // by general rules, whose rates say little
  for (const GeneralRule& rule : scenario.rulesInFull) {
    for (const Effect& effect : rule.effects) {
      mayGrow = mayGrow || effect.kind == Effect::Birth;
      creates = creates || effect.addsLinks();
    }
  }
  if (births > 0) {
    const double deathRate = std::ranges::max(deathRates);
    nodes = peak(nodes, births, deathRate, end);
    double linkGain = 0;
    double mostLinks = 0;
    for (const Rule& rule : scenario.rules) {
      if (rule.kind != RuleKind::Birth) continue;
      const double each = std::min<double>(rule.links, nodes + 16);
      linkGain += rule.rate * each;
      mostLinks = std::max(mostLinks, each);
    }
    links = peak(links, linkGain, 2 * deathRate, end);
    const double spareNodes = nodes / 64 + 10 * std::sqrt(nodes) + 64;
    nodes = 1.5 * nodes + spareNodes;
    links = 1.4 * links + spareNodes * mostLinks + 64;
  }
  // How many links creation leads to is not known. Should this be too few, the slots grow.
  if (creates) links = 2 * links + nodes + 64;
  if (cuts) nodes += 1;
  if (mayGrow) nodes = 2 * nodes + 64;
  if (!(nodes < maxNodeSlots && links < maxLinkSlots)) {
    throw InputError(
        fmt::format("the network {}needs memory for {:.4g} nodes and {:.4g} links, and the limits are {} and {}",
                    births > 0 ? "grows until it " : "", nodes, links, maxNodeSlots, maxLinkSlots));
  }
  return {static_cast<u32>(nodes) + 1, static_cast<u32>(links) + 1};
}

/// Past this, a leap is too short to move the clock, and the run would take years.
void refuseEndlessLeaps(const Job& job) {
  const Bands& bands = job.rules->rates.bands;
  const double candidates =
      (bands.candidateRate(job.start.nodes, job.start.links) - bands.birthRate) * job.forecastEnd();
  if ((job.method == Method::Leap || job.method == Method::Pools) && candidates > 1e16 && job.rules->canLeap) {
    throw InputError(fmt::format(
        "--method {} would draw {:.2g} candidates a realization at these rates; use --method auto or direct",
        job.method == Method::Leap ? "leap" : "pools", candidates));
  }
}

/// As many as fit in 16 MB, within limits. The number must not depend on the machine, since the result depends on it.
void makeRoomForRestarts(Job& job, const Model& model) {
  constexpr u64 bytes = 1 << 24;
  job.watch.storesLinks = std::ranges::any_of(model.rules, &RuleSpec::changesNetwork);
  const u64 ofOne = 1 + job.start.nodes + (job.watch.storesLinks ? job.start.links * sizeof(Link) : 0);
  job.watch.storedStates = static_cast<u32>(std::clamp<u64>(bytes / ofOne, 32, 1000));
  job.watch.counters = RestartCounters;
}

/// A realization has died out if none of its nodes is in a state that can lead to an active one by itself. Where it
/// takes two states together to do that, the rules must be asked.
void tellExtinctionByStates(Job& job) {
  const Rules& rules = *job.rules;
  if (rules.active.empty()) return;
  StateSet reviving;
  StateSet others;
  for (u32 state = 0; state < rules.states; ++state) {
    (hasDiedOut(rules, StateSet::of(state)) ? others : reviving).add(StateSet::of(state));
  }
  COEVO_ASSERT(job.moments.back().kind == Moment::Extinct);
  job.moments.back().a = reviving.bits;
  job.needsRulesToTellExtinction = !hasDiedOut(rules, others);
}

/// Where few nodes are active on a given network, realizations begin on pools with no census. The CPU can then leave
/// the neighbour lists from one to the next. Otherwise this gives a plan that is not for a quiet run.
PoolPlan quietPlanFor(const Job& job) {
  const Rules& rules = *job.rules;
  const Start& start = job.start;
  const bool listsFit = arenaWordsFor(start.nodes, start.links) <= mostArenaWords / 2;
  if (job.method != Method::Auto || start.givenLinks == nullptr || rules.hasBirths || !listsFit ||
      job.times.back() == 0)
    return {};

  std::array<double, maxStates> shares{};
  for (u32 state = 0; state < rules.states; ++state)
    shares[state] = static_cast<double>(start.allInState[state]) / start.nodes;
  const Census census = mixedCensus(shares, rules.states, start.nodes, start.links);
  const Flows flows{rules, rules.rates, census, start.nodes};
  const double events = forecast(flows).events;
  const bool fewAreActive = 16 * events < rules.rates.bands.candidateRate(start.nodes, start.links) &&
                            8 * (start.nodes - std::ranges::max(start.allInState)) < start.nodes;
  const bool littleHappens = 16 * events * job.forecastEnd() < start.nodes + start.links;
  return fewAreActive || littleHappens ? PoolChoice(flows).best(true).plan : PoolPlan();
}

/// 256 of them, or as many as have half a million counts in all.
u32 firstRunsFor(const Job& job) {
  const u64 countsEach = job.times.size() * job.chains.recipes.size();
  return static_cast<u32>(std::clamp<u64>((1 << 19) / countsEach, 8, 256));
}

}  // namespace

JobSettings jobSettingsOf(const Options& options, std::int64_t usualRuns) {
  const std::map<std::string, Method> methods = {
      {"auto", Method::Auto}, {"leap", Method::Leap}, {"pools", Method::Pools}, {"direct", Method::Direct}};
  return {.method = methods.at(amongChoices(&Options::method, options.method)),
          .runs = static_cast<u32>(withinLimits(&Options::runs, options.runs.value_or(usualRuns))),
          .batch = static_cast<u32>(withinLimits(&Options::batch, options.batch.value_or(none))),
          .seed = options.seed};
}

Job makeJob(const Scenario& scenario, const Measurements& measurements, const JobSettings& settings) {
  Job job;
  job.method = settings.method;
  job.runs = settings.runs;
  job.batch = settings.batch;
  job.seed = settings.seed;
  job.times = scenario.times;
  job.watch = settings.watch;
  job.watch.endsAtStop = scenario.runsToTheStop();
  job.usualEnd = scenario.model.defaults.tEnd;
  job.capacity = forecastCapacity(scenario, job.forecastEnd());
  const Model& model = scenario.model;
  const std::shared_ptr<Rules> rules = compileRules(model, scenario.rules, scenario.rulesInFull,
                                                    model.isGeneral() ? circumstancesOf(scenario) : Circumstances());
  job.rules = rules;
  job.givens = givensOf(scenario);
  job.chains = planChains(measurements.chains, scenario.model.states.size(), measurements.degreeBins,
                          model.linkKinds.empty() ? std::nullopt : std::optional(model.countedKinds));
  job.moments = measurements.moments;
  tellExtinctionByStates(job);
  job.firstRuns = firstRunsFor(job);

  const bool needsLists = job.method == Method::Pools || job.method == Method::Direct || !rules->canLeap;
  if (needsLists && arenaWordsFor(job.capacity.nodes, job.capacity.links) > mostArenaWords) {
    throw InputError(rules->canLeap
                         ? "this network is too large for --method pools and direct; use --method auto or leap"
                         : "this network is too large for general rules, which can have about 280 million links");
  }

  job.start.nodes = static_cast<u32>(scenario.nodes);
  job.start.links = static_cast<u32>(scenario.links);
  std::ranges::copy(scenario.randomInState, job.start.nodesInState.begin());
  if (scenario.network && scenario.links > 0) job.start.givenLinks = scenario.network->links.data();
  if (!scenario.givenStates.empty()) job.start.givenStates = scenario.givenStates.data();
  std::ranges::copy(scenario.nodesInState, job.start.allInState.begin());

  if (job.watch.endsAtStop) {
    job.watch.seesEvents = true;
    prepareForOpenEnd(job);
  }
  if (job.watch.seesEvents) job.watch.counters = countersOfEvents(*job.rules);
  if (settings.restarts) makeRoomForRestarts(job, scenario.model);
  refuseEndlessLeaps(job);
  if (!settings.restarts) rules->quietPlan = quietPlanFor(job);
  return job;
}

}  // namespace coevo
