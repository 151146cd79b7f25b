#include "steady/sweep_runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <list>

#include "ensemble/prepared_job.hpp"
#include "steady/carrying.hpp"

namespace coevo {

using engine::Leg;
using engine::u32;
using engine::u64;

std::string PointResult::status() const {
  if (!failure.empty()) return "failed";
  std::vector<std::string> marks;
  if (state.surviving < 1) marks.emplace_back("died_out");
  if (state.oscillating) marks.emplace_back("oscillating");
  if (!state.oscillating && !state.settled) marks.emplace_back("unsettled");
  if (!precise) marks.emplace_back("imprecise");
  return marks.empty() ? "settled" : fmt::format("{}", fmt::join(marks, "+"));
}

struct SweepRunner::Point {
  std::size_t index = 0;
  std::shared_ptr<const engine::Rules> rules;
  double cost = 0;  ///< roughly, for a unit of time
  std::vector<Series> series;
  std::vector<Leg> legs;
};

SweepRunner::SweepRunner(SweepPlan& plan, const Observer& observer)
    : plan_(plan),
      observer_(observer),
      fixed_(plan.scenario.parameters),
      judge_{plan.scenario.model, plan.measurements, plan.scenario.dt, plan.options.burnIn},
      job_(commonJob()),
      backend_(job_, plan.options, observer) {}

engine::Job SweepRunner::jobAt(std::size_t index) {
  Scenario& scenario = plan_.scenario;
  scenario.parameters = plan_.grid.valuesAt(index, fixed_);
  scenario.rules = scenario.model.bind(scenario.parameters);
  return makeJob(scenario, plan_.measurements, plan_.options);
}

engine::Job SweepRunner::commonJob() {
  std::string firstFailure;
  for (std::size_t index = 0; index < plan_.grid.size(); ++index) {
    engine::Job job;
    try {
      job = jobAt(index);
    } catch (const InputError& error) {
      if (index == 0) firstFailure = error.what();
      continue;
    }
    chooseTheories(plan_.scenario, plan_.options.theories);  // refuses a wrong name before any work is done
    job.runs = static_cast<u32>(std::min<u64>(u64{plan_.runs} * plan_.grid.size(), UINT32_MAX));
    job.capacity = {job.start.nodes + 1, job.start.links + 1};  // the least that any point needs
    job.times.resize(plan_.lastHorizon + 1);
    for (u32 sample = 0; sample <= plan_.lastHorizon; ++sample) job.times[sample] = sample * plan_.scenario.dt;
    job.moments.clear();
    return job;
  }
  throw InputError(firstFailure);
}

std::vector<PointResult> SweepRunner::run(u64 memory) {
  const u64 ofSeries = plan_.measurements.chains.size() * (Series::mostBlocks + 1) * sizeof(double) + sizeof(Leg);
  const u64 needed = sizeof(engine::Rules) + plan_.runs * ofSeries;
  if (needed > memory) {
    throw InputError(
        fmt::format("the series of {} realizations need {} MB of memory, and {} MB can be spared; lower --runs",
                    plan_.runs, needed / 1'000'000, memory / 1'000'000));
  }
  const u64 ofSnapshots = u64{plan_.runs} * (job_.start.nodes + u64{job_.start.links} * sizeof(engine::Link)) * 3 / 2;
  const bool keepsSnapshots = plan_.lastHorizon > plan_.firstHorizon && needed + ofSnapshots <= memory;
  if (plan_.options.hysteresis && needed + 2 * ofSnapshots > memory) {
    throw InputError(fmt::format("carrying {} networks needs {} MB of memory, and {} MB can be spared; lower --runs",
                                 plan_.runs, (needed + 2 * ofSnapshots) / 1'000'000, memory / 1'000'000));
  }
  const u64 wave = plan_.options.hysteresis ? 1 : memory / (needed + (keepsSnapshots ? ofSnapshots : 0));

  std::vector<PointResult> results(plan_.grid.size());
  for (std::size_t first = 0; first < results.size(); first += wave) {
    runWave(first, std::min<u64>(wave, results.size() - first), keepsSnapshots, results);
  }
  plan_.scenario.parameters = fixed_;
  return results;
}

void SweepRunner::prepare(Point& point, PointResult& result, bool keepsSnapshots) {
  const engine::Job job = jobAt(point.index);
  result.theories = settleTheories(plan_.scenario, plan_.options.theories);
  point.rules = job.rules;
  point.cost = job.rules->bands.candidateRate(job.capacity.nodes, job.capacity.links);
  point.series.assign(plan_.runs, Series(std::ssize(plan_.measurements.chains)));
  point.legs.resize(plan_.runs);
  for (u32 i = 0; i < plan_.runs; ++i) {
    Leg& leg = point.legs[i];
    leg.rules = point.rules.get();
    leg.capacity = job.capacity;
    leg.realization = i;
    leg.onSample = [series = &point.series[i]](u32 sample, const u64* counts) { series->add(sample, counts); };
    // One that has grown far past its start was not budgeted for.
    leg.leavesSnapshot = keepsSnapshots && job.capacity.links / 4 <= job.start.links + 100'000;
    leg.leavesSnapshot = leg.leavesSnapshot || plan_.options.hysteresis;
    if (!carried_.empty()) carryOn(leg, carried_[i], plan_.scenario.model, job.seed, *plan_.options.reseed);
  }
}

void SweepRunner::runWave(std::size_t first, std::size_t count, bool keepsSnapshots,
                          std::vector<PointResult>& results) {
  std::list<Point> going;
  for (std::size_t index = first; index < first + count; ++index) {
    going.emplace_back().index = index;
    try {
      prepare(going.back(), results[index], keepsSnapshots);
    } catch (const InputError& error) {
      results[index].failure = error.what();
      going.pop_back();
    }
  }
  going.sort([](const Point& a, const Point& b) { return a.cost > b.cost; });  // so that no long leg starts last

  const bool oneRound = plan_.lastHorizon == plan_.firstHorizon;
  u32 horizon = plan_.firstHorizon;
  for (int round = 0; !going.empty(); ++round) {
    std::vector<Leg*> legs;
    for (Point& point : going) {
      for (u32 i = 0; i < plan_.runs; ++i) {
        point.legs[i].endSample = horizon + 1;
        if (round == 0 || !judge_.diedOut(point.series[i])) legs.push_back(&point.legs[i]);
      }
    }
    backend_.simulate(legs, [&](double share) {
      // How long a point will need is not known, so each round counts for a fifth of what is left of it.
      const double left = static_cast<double>(going.size()) * (oneRound ? 1 - share : std::pow(0.8, round + share));
      if (observer_.progress)
        observer_.progress((static_cast<double>(first + count) - left) / static_cast<double>(results.size()));
    });
    going.remove_if([&](Point& point) {
      const bool finished = judge(point, horizon, results[point.index]);
      if (finished && plan_.options.hysteresis && results[point.index].failure.empty())
        carried_ = std::move(point.legs);
      return finished;
    });
    horizon = std::min(plan_.lastHorizon, horizon + (horizon + 1) / 2);
  }
}

bool SweepRunner::judge(Point& point, u32 horizon, PointResult& result) const {
  result.events = result.directEvents = 0;
  for (const Leg& leg : point.legs) {
    result.events += leg.events;
    result.directEvents += leg.directEvents;
    if (result.failure.empty()) result.failure = leg.failure;
  }
  if (!result.failure.empty()) return true;

  const Options& options = plan_.options;
  result.tEnd = horizon * plan_.scenario.dt;
  result.state = judge_(point.series, plan_.grid.valuesAt(point.index, fixed_));
  const SteadyState& state = result.state;
  result.precise = state.surviving == 0 || !options.precision || state.relativeError() <= *options.precision;
  // Running on cannot mend a burn-in that the user has fixed.
  const bool isSteady = state.settled || state.oscillating || options.burnIn;
  return (isSteady && result.precise) || horizon == plan_.lastHorizon;
}

}  // namespace coevo
