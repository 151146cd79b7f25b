// Wall-clock time, for what a user is told and for the pace of reports. No result depends on it.
#pragma once

#include <chrono>

namespace coevo {

/// Runs from its construction.
class Stopwatch {
 public:
  std::chrono::duration<double> elapsed() const { return std::chrono::steady_clock::now() - start_; }
  double seconds() const { return elapsed().count(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace coevo
