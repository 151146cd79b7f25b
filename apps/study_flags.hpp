// What run, sweep and branch share: their flags, study files, and how they end.
#pragma once

#include "commands.hpp"

namespace coevo::app {

using Simulate = Result (*)(const Options&, const Observer&);

/// Adds the flags, and the work: the study file under the flags if there is one, then `simulate`, then the output.
void addStudyFlags(CLI::App& command, Options& options, Simulate simulate);

/// The options, or if their model is a study file or a record, that under the command's flags.
Options withStudy(const CLI::App& command, const Options& options, const Observer& observer);

/// Prints the table and the summary of the work, also if it is interrupted or cannot be saved.
void printOutcome(const Options& options, const std::function<Result(const Observer&)>& work);

inline void simulateAndPrint(const Options& options, Simulate simulate) {
  printOutcome(options, [&](const Observer& observer) { return simulate(options, observer); });
}

}  // namespace coevo::app
