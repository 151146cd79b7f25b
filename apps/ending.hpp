// How run, sweep, branch and merge end.
#pragma once

#include "coevo/coevo.hpp"

namespace coevo::app {

using Simulate = Result (*)(const Options&, const Observer&);

/// Prints the table and the summary of the work, also if it is interrupted or cannot be saved.
void printEnding(const Options& options, const std::function<Result(const Observer&)>& work);

inline void simulateAndPrint(const Options& options, Simulate simulate) {
  printEnding(options, [&](const Observer& observer) { return simulate(options, observer); });
}

}  // namespace coevo::app
