// What a run checks and fills in beyond its job.
#pragma once

#include "coevo/api/options.hpp"
#include "plan/prepared_job.hpp"

namespace coevo {

/// With what follows from the others filled in. Throws InputError for an option of a sweep.
Options optionsOfRun(Options options);

/// Throws InputError if what is to be kept cannot be saved, or would not fit in memory. The sums, the tables and the
/// final networks are held whole, whichever back end makes them.
void checkOutputs(const PreparedJob& prepared, const Options& options);

}  // namespace coevo
