// What run, sweep and branch share: their flags, study files, and how they end.
#pragma once

#include "commands.hpp"

namespace coevo::app {

using Simulate = Result (*)(const Options&, const Observer&);

/// Adds the flags, and the work: the study file under the flags if there is one, then `simulate`, then the output.
void addStudyFlags(CLI::App& command, Options& options, Simulate simulate);

/// The options, or if their model is a study file or a record, that under the command's flags.
Options withStudy(const CLI::App& command, const Options& options);

/// Prints the table and the summary, also if they could not be saved.
void simulateAndPrint(const Options& options, Simulate simulate);

}  // namespace coevo::app
