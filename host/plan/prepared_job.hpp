// The plan of a run: its scenario, what is measured, and the job that the engine gets.
#pragma once

#include "coevo/api/observer.hpp"
#include "plan/outcome_plan.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

struct Options;

/// It cannot be copied, since the job points into the scenario.
struct PreparedJob {
  /// Throws InputError.
  explicit PreparedJob(const Options& options, const Observer& observer = {},
                       std::optional<RateReading> begunUnder = {});
  PreparedJob(const PreparedJob&) = delete;
  PreparedJob& operator=(const PreparedJob&) = delete;

  Scenario scenario;
  Measurements measurements;
  OutcomePlan outcomes;
  engine::Job job;
};

}  // namespace coevo
