// What run, sweep and branch share: their flags, and study files under them.
#pragma once

#include "commands.hpp"
#include "ending.hpp"
#include "plan/option.hpp"

namespace coevo::app {

/// Adds the flags, and the work: the study file under the flags if there is one, then `simulate`, then the output.
void addStudyFlags(CLI::App& command, Command kind, Options& options, Simulate simulate);

/// The options, or if their model is a study file or a record, that under the command's flags.
Options withStudy(const CLI::App& command, const Options& options, const Observer& observer);

}  // namespace coevo::app
