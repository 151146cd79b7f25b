#pragma once

#include "ensemble/measurements.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

/// The job points into the scenario. Throws InputError.
engine::Job makeJob(const Scenario& scenario, const Measurements& measurements, const Options& options);

/// A job, with all that it points to.
struct PreparedJob {
  /// Throws InputError.
  explicit PreparedJob(const Options& options, const Observer& observer = {});
  PreparedJob(const PreparedJob&) = delete;
  PreparedJob& operator=(const PreparedJob&) = delete;

  Scenario scenario;
  Measurements measurements;
  engine::Job job;
};

}  // namespace coevo
