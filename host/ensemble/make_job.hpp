#pragma once

#include "ensemble/measurements.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

/// The job points into `scenario`. Throws InputError.
engine::Job makeJob(const Scenario& scenario, const Measurements& measurements, const Options& options);

}  // namespace coevo
