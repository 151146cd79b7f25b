// Gathers what a run's OutcomePlan asks for, from each realization as it is finished.
#pragma once

#include "execution/ensemble_work.hpp"
#include "outcomes/observations.hpp"
#include "outcomes/outcome_list.hpp"
#include "plan/prepared_job.hpp"

namespace coevo {

class RunOnlooker final : public Onlooker {
 public:
  /// All must outlive it. It goes on from what has been observed, and first passes on the outcomes that are there
  /// already. Throws InputError if that does not fit the run.
  RunOnlooker(const PreparedJob& run, Observations& observed, bool savesOutcomes, const Observer& observer);

  bool look(const RunProgress::Open& finished) override;
  void endBatch() override;

  OutcomeList& outcomes() { return outcomes_; }

 private:
  void addFirings(const RunProgress::Open& finished);
  void addCounts(const RunProgress::Open& finished);
  void addFinalStates(const std::vector<State>& states);

  const PreparedJob& run_;
  Observations& observed_;
  OutcomeReader reader_;
  OutcomeList outcomes_;
  std::vector<u64> rowsOfBatch_;
};

}  // namespace coevo
