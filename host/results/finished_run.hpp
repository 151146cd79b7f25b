// A run that has ended, and the forms in which users get it: tables and a summary.
#pragma once

#include "execution/work_done.hpp"
#include "outcomes/observations.hpp"
#include "outcomes/outcome.hpp"
#include "statistics/statistics.hpp"
#include "statistics/within_runs.hpp"
#include "theory/theories.hpp"

namespace coevo {

/// At least one realization is finished.
struct FinishedRun {
  const Scenario& scenario;
  const Measurements& measurements;
  const engine::Job& job;
  const engine::Totals& totals;
  const Statistics& statistics;
  const std::vector<Theory>& theories;
  const WorkDone& work;
  std::string method;  ///< as the user named it

  u32 finished;  ///< realizations. The totals have only those that meet --given.
  const OutcomePlan& plan;
  const Observations& observed;
  const OutcomeMoments& outcomes;
};

Table ensembleTable(const FinishedRun& run);
Table closureTable(const FinishedRun& run);
Table nodeRiskTable(const FinishedRun& run);

/// With a `theory` column if `named`. Without, the pair equations give no triples. Theories that have no counts are
/// left out.
Table theoryTable(const Scenario& scenario, const std::vector<Theory>& theories, bool named);

/// The theories' degrees, after the simulation's if `run` is not null.
Table degreeTable(const Scenario& scenario, const std::vector<Theory>& theories, const FinishedRun* run);

/// Empty unless the realizations fall into two groups.
std::string noteOnMixture(const FinishedRun& run);

/// `closures` is the run's table of them.
std::string summary(const FinishedRun& run, const Table& closures);

}  // namespace coevo
