// A sweep that has ended, and its forms for users.
#pragma once

#include "steady/sweep_plan.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

struct FinishedSweep {
  const SweepPlan& plan;
  const std::vector<PointResult>& points;
  std::string backend, hardware;
  double seconds;
};

Result describe(const FinishedSweep& sweep);

}  // namespace coevo
