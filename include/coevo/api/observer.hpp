// How a program hears of the work, and ends it early.
// Part of the public interface. Programs include coevo/coevo.hpp, and not this file.
#pragma once

#include <functional>
#include <string>

#include "coevo/api/results.hpp"

namespace coevo {

/// All are optional, and are called on the calling thread. An exception from any ends the work.
struct Observer {
  std::function<void(const std::string&)> note;
  std::function<void(double)> progress;  ///< the share that is done, about ten times a second
  /// Asked at least as often. Once it gives true, the work ends with Interrupted.
  std::function<bool()> interrupted = {};
  /// Gets the rows of a run's outcomes in order, some at a time. They are then not kept in memory for the result.
  std::function<void(const Table&)> outcomes = {};
};

}  // namespace coevo
