// Single realizations, in the forms that users get.
#pragma once

#include "execution/run_progress.hpp"
#include "plan/measurements.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

Table runsTable(const RunProgress& progress, const Scenario& scenario, const Measurements& measurements);

/// The nodes of the start keep their labels, or their numbers in a uniform random graph. Newborns are new1, new2...
Graph finalGraph(const engine::Snapshot& snapshot, const Scenario& scenario);

}  // namespace coevo
