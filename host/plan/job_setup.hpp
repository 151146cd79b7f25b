// From a scenario to a job for the engine: rule tables, tables of chains, and a forecast of the network's size.
#pragma once

#include "plan/measurements.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

struct Options;

/// What a job takes from the options, beside its scenario.
struct JobSettings {
  engine::Method method;
  u32 runs;
  u32 batch;  ///< the most realizations in memory at once
  u64 seed;
  engine::Watch watch = {};  ///< what is to be noted. makeJob() adds what follows from that.
  bool restarts = false;     ///< for the quasi-stationary state
};

/// Throws InputError.
JobSettings jobSettingsOf(const Options& options, std::int64_t usualRuns);

/// The job points into the scenario. Throws InputError.
engine::Job makeJob(const Scenario& scenario, const Measurements& measurements, const JobSettings& settings);

}  // namespace coevo
