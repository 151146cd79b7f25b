// One point of a sweep of outcomes. It is an ensemble like that of a run, of which the last sample and the outcomes are
// kept.
#pragma once

#include "execution/work.hpp"
#include "plan/sweep_plan.hpp"
#include "steady/sweep_progress.hpp"

namespace coevo {

/// The plan is at the point, and `job` is its own. Takes the point on until it is finished or interrupted. Throws
/// InputError if it cannot be run.
void runOutcomePoint(const SweepPlan& plan, const engine::Job& job, PointProgress& point, const Executor& executor,
                     const Observer& observer, CheckpointTimer& checkpoints);

}  // namespace coevo
