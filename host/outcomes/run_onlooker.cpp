#include "outcomes/run_onlooker.hpp"

namespace coevo {
namespace {

template <class Item>
void giveSize(std::vector<Item>& items, bool isWanted, std::size_t size) {
  if (items.empty() && isWanted) items.resize(size);
  if (items.size() != (isWanted ? size : 0)) {
    throw InputError("the checkpoint's outcomes do not fit this run; start again with --force");
  }
}

}  // namespace

RunOnlooker::RunOnlooker(const PreparedJob& run, Observations& observed, bool savesOutcomes, const Observer& observer)
    : run_(run), observed_(observed), reader_(run.scenario, run.outcomes, run.job), outcomes_(run.outcomes, observer) {
  const OutcomePlan& plan = run.outcomes;
  const Model& model = run.scenario.model;
  const std::size_t samples = run.job.times.size();
  giveSize(observed.firings, plan.incidence, samples * model.rulesInFile());
  giveSize(observed.distributions, !plan.quantiles.empty(), samples * run.measurements.shownChains);
  giveSize(observed.finalStates, plan.nodeRisk, run.job.start.nodes * (model.states.size() + 1));
  if (!plan.listsOutcomes) return;
  if (savesOutcomes && !observed.outcomes) observed.outcomes = std::make_shared<RowFile>(plan.columns.size());
  if (observed.outcomes) observed.outcomes->forEachBlock([&](RowFile::Words rows) { outcomes_.add(rows); });
}

bool RunOnlooker::look(const RunProgress::Open& finished) {
  const OutcomePlan& plan = run_.outcomes;
  const std::vector<u64> row = reader_.rowOf(finished);
  if (plan.listsOutcomes) rowsOfBatch_.insert(rowsOfBatch_.end(), row.begin(), row.end());
  if (!meetsGiven(row, plan)) return false;
  if (plan.incidence) addFirings(finished);
  if (!plan.quantiles.empty()) addCounts(finished);
  if (plan.nodeRisk) addFinalStates(finished.segment.finalState.value().states);
  return true;
}

void RunOnlooker::endBatch() {
  if (observed_.outcomes) observed_.outcomes->append(rowsOfBatch_);
  outcomes_.add(rowsOfBatch_);
  rowsOfBatch_.clear();
}

void RunOnlooker::addFirings(const RunProgress::Open& finished) {
  const u32 rules = run_.scenario.model.rulesInFile();
  for (std::size_t sample = 1; sample < run_.job.times.size(); ++sample) {
    for (u32 rule = 0; rule < rules; ++rule) {
      const u64 events = reader_.firedBy(finished, sample, rule) - reader_.firedBy(finished, sample - 1, rule);
      Observations::Firings& firings = observed_.firings[sample * rules + rule];
      firings = {firings.sum + engine::Wide{events}, firings.squares + engine::Wide::product(events, events)};
    }
  }
}

void RunOnlooker::addCounts(const RunProgress::Open& finished) {
  const std::size_t chains = run_.measurements.shownChains;
  for (std::size_t sample = 0; sample < run_.job.times.size(); ++sample) {
    const u64* counts = &finished.counts[sample * run_.job.countsPerSample()];
    for (std::size_t chain = 0; chain < chains; ++chain)
      observed_.distributions[sample * chains + chain].add(counts[chain]);
  }
}

void RunOnlooker::addFinalStates(const std::vector<State>& states) {
  const std::size_t dead = run_.scenario.model.states.size();
  for (std::size_t node = 0; node < states.size(); ++node) {
    observed_.finalStates[node * (dead + 1) + (states[node] == vacant ? dead : states[node])] += 1;
  }
}

}  // namespace coevo
