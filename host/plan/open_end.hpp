// A job whose realizations each run until they stop, as core/stopping.hpp defines that.
#pragma once

#include "coevo/engine/job.hpp"

namespace coevo {

/// Fits the job's method and times to that. Throws InputError if no realization could ever stop.
void prepareForOpenEnd(engine::Job& job);

}  // namespace coevo
