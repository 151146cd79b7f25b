#include "steady/outcome_point.hpp"

#include <cmath>

#include "execution/ensemble_work.hpp"
#include "steady/endings.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

class PointOnlooker final : public Onlooker {
 public:
  PointOnlooker(const SweepPlan& plan, const engine::Job& job, OutcomeMoments& moments)
      : plan_(plan.outcomes), reader_(plan.scenario, plan.outcomes, job), moments_(moments) {}

  bool look(const RunProgress::Open& finished) override {
    const std::vector<u64> row = reader_.rowOf(finished);
    moments_.add(row, plan_);
    return meetsGiven(row, plan_);
  }
  void endBatch() override {}

 private:
  const OutcomePlan& plan_;
  OutcomeReader reader_;
  OutcomeMoments& moments_;
};

/// In the order of SweepPlan::furtherColumns().
std::vector<double> furtherValues(const SweepPlan& plan, const PointProgress& point) {
  const OutcomeMoments& moments = point.outcomes;
  const std::vector<OutcomeColumn>& columns = plan.outcomes.columns;
  std::vector<double> values = {moments.shareThatStopped()};
  const auto add = [&](Estimate estimate) { values.insert(values.end(), {estimate.value, estimate.error}); };
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].isMeasured() && columns[i].kind != OutcomeColumn::Kind::Chain) add(moments.of(i).mean());
  }
  for (std::size_t state = 0; state < plan.scenario.model.states.size(); ++state) {
    add(moments.of(placeOfFirstState + state).susceptibility());
  }
  if (plan.outcomes.given) {
    const Share given = shareWithInterval(moments.runs, point.ensemble.finished());
    values.insert(values.end(), {given.share, given.low, given.high});
  }
  return values;
}

SteadyState stateAtTheEnd(const SweepPlan& plan, const engine::Job& job, const PointProgress& point) {
  const engine::Totals& totals = point.ensemble.totals;
  const Statistics statistics(plan.measurements, totals, totals.runs);
  const std::size_t last = job.times.size() - 1;
  const u32 chains = plan.measurements.shownChains;
  SteadyState state;
  state.means.resize(chains);
  state.errors.resize(chains);
  for (u32 chain = 0; chain < chains; ++chain) {
    state.means[chain] = statistics.mean(last, chain);
    state.errors[chain] = statistics.standardError(last, chain);
  }
  const u64 diedOut = job.rules->active.empty() ? 0 : statistics.extinct(last);
  const bool isLeftToChance = diedOut == totals.runs ? diesOutInManyWays(*job.rules) : true;
  if (!plan.outcomes.given && point.outcomes.shareThatStopped() == 1 && isLeftToChance) {
    const Eigen::VectorXd unseen = errorsOfUnseenEnds(*job.rules, plan.measurements, state.means, totals.runs);
    state.errors = (state.errors.array() == 0).select(unseen, state.errors);
  }
  for (const Closure& closure : plan.measurements.closures) {
    for (const Relation& relation : closure.relations) {
      state.scores.push_back(statistics.score(last, relation, plan.scenario.parameters));
      BoundRelation bound(relation, plan.scenario.parameters, plan.measurements);
      state.scoresWithin.push_back(scoreWithinRuns(bound, job, totals, last));
    }
  }
  state.surviving = 1 - static_cast<double>(diedOut) / totals.runs;
  state.burnIn = std::nan("");
  state.further = furtherValues(plan, point);
  return state;
}

std::vector<Theory> theoriesAtTheEnd(const SweepPlan& plan) {
  std::vector<Theory> theories = solveTheories(plan.scenario, chooseTheories(plan.scenario, plan.theories));
  for (Theory& theory : theories) {
    if (theory.counts.cols() > 0) theory.counts = Eigen::MatrixXd(theory.counts.rightCols(1));
    theory.degrees.clear();
  }
  return theories;
}

}  // namespace

void runOutcomePoint(const SweepPlan& plan, const engine::Job& job, PointProgress& point, const Executor& executor,
                     const Observer& observer, CheckpointTimer& checkpoints) {
  PointResult& result = point.result;
  if (result.theories.empty()) result.theories = theoriesAtTheEnd(plan);
  if (const std::string warning = warningOfLongLife(result.theories); !warning.empty()) tell(observer, warning);
  if (point.ensemble.begun == 0) point.ensemble.totals = engine::Totals(job);
  PointOnlooker onlooker(plan, job, point.outcomes);
  runEnsemble(job, {.shard = {}, .onlooker = &onlooker}, point.ensemble, executor, observer, checkpoints);
  if (point.ensemble.finished() < job.runs) return;

  result.finished = true;
  result.state = stateAtTheEnd(plan, job, point);
  result.tEnd = plan.scenario.times.back();
  result.events = point.ensemble.totals.events;
  result.directEvents = point.ensemble.totals.directEvents;
  result.realizations = job.runs;
  result.allStopped = point.outcomes.runs == 0 || point.outcomes.shareThatStopped() == 1;
}

}  // namespace coevo
