// What run and sweep share: their flags, study files, and how they end.
#pragma once

#include "commands.hpp"

namespace coevo::app {

using Simulate = Result (*)(const Options&, const Observer&);

/// Adds the flags, and the work: the study file under the flags if there is one, then `simulate`, then the output.
void addStudyFlags(CLI::App& command, Options& options, Simulate simulate);

}  // namespace coevo::app
