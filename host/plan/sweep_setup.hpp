// From the options to the plan of a sweep.
#pragma once

#include "coevo/api/observer.hpp"
#include "coevo/api/options.hpp"
#include "plan/sweep_plan.hpp"

namespace coevo {

/// Also fills in the options' `tEnd`, `tMax`, `runs` and `reseed`. Throws InputError.
SweepPlan planSweep(Options& options, const Observer& observer, std::optional<RateReading> begunUnder = {});

/// Like withScenario(), for options that planSweep() has filled in, and before the plan moves to a point.
Options optionsToRecord(const Options& options, const SweepPlan& plan);

}  // namespace coevo
