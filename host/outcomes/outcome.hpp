// The outcome of one realization, and its moments over many.
#pragma once

#include "execution/run_progress.hpp"
#include "plan/outcome_plan.hpp"
#include "scenario/scenario.hpp"
#include "statistics/distributions.hpp"

namespace coevo {

/// Reads finished realizations of one job. All three must outlive it.
class OutcomeReader {
 public:
  OutcomeReader(const Scenario& scenario, const OutcomePlan& plan, const engine::Job& job);

  /// In the plan's columns. Those that the job did not watch for are 0. Throws InputError.
  std::vector<u64> rowOf(const RunProgress::Open& finished) const;

  /// How often a rule of the model's file had fired by a sample.
  u64 firedBy(const RunProgress::Open& finished, std::size_t sample, u32 rule) const;

 private:
  u64 wordOf(const OutcomeColumn& column, const RunProgress::Open& finished) const;

  const Scenario& scenario_;
  const OutcomePlan& plan_;
  const engine::Job& job_;
  std::vector<u32> sources_;  ///< of the job's rules
};

/// True if there is no --given.
inline bool meetsGiven(OutcomeRow row, const OutcomePlan& plan) { return !plan.given || row.back() == 1; }

/// Over the realizations that meet --given. The rows must be added in the order of their numbers, so that the rounding
/// is always the same.
struct OutcomeMoments {
  u64 runs = 0;
  std::vector<PowerSums> ofColumn;  ///< that of `t_stop` has only those that stopped

  void add(OutcomeRow row, const OutcomePlan& plan);
  /// NaN if there is no value.
  const PowerSums& of(std::size_t column) const;
  double shareThatStopped() const;
};

}  // namespace coevo
