// Runs general rules on the CPU.
#pragma once

#include "cpu/event_recorder.hpp"
#include "cpu/general_steps.hpp"

namespace coevo::cpu {

/// Carries out Task::General for some time. The recorder may be null.
void runGeneralTask(const engine::Realization& r, double until, GeneralSteps& steps, EventRecorder* recorder);

}  // namespace coevo::cpu
