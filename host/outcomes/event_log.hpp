// The file of --events. docs/outcomes.md gives its columns.
//
// A realization takes the same course on any hardware. So the chosen ones are simply simulated again, on this thread,
// and each event goes straight to the file. No back end, checkpoint or message has to carry a log.
#pragma once

#include "plan/prepared_job.hpp"

namespace coevo {

/// Throws InputError, or Interrupted.
void writeEventLog(std::ostream& stream, const PreparedJob& run, const std::vector<std::int64_t>& realizations);

}  // namespace coevo
