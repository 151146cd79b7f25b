#pragma once

#include "ensemble/measurements.hpp"
#include "scenario/scenario.hpp"
#include "steady/grid.hpp"

namespace coevo {

/// A sweep's options, checked and with their defaults.
struct SweepPlan {
  /// Throws InputError.
  SweepPlan(const Options& given, const Observer& observer);

  Options options;  ///< with `tEnd`, `tMax` and `runs` set
  /// Its parameters are those that are not varied, it has no rules, and its times end at `tEnd`.
  Scenario scenario;
  Grid grid;
  Measurements measurements;
  engine::u32 runs;
  /// A point runs for the first number of sample intervals, and if need be for up to the last.
  engine::u32 firstHorizon, lastHorizon;
};

}  // namespace coevo
