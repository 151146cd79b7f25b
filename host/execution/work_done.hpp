// What a piece of work took, and how far it got. run.json holds this beside the options.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coevo/core/portability.hpp"

namespace coevo {

/// How many realizations met a condition, their share, and its 95% interval.
struct Share {
  u64 runs = 0;
  double share = 0, low = 0, high = 0;
};

/// How many realizations crossed a trigger's level, and when on average.
struct TriggerTimes {
  u64 runs = 0;
  double mean = 0;
};

struct WorkDone {
  std::string backend, hardware;
  double seconds = 0;
  u64 events = 0, directEvents = 0;
  std::optional<u64> diedOut = std::nullopt;   ///< of a run's realizations
  std::vector<std::string> failures = {};      ///< of a sweep's points
  std::optional<u64> finished = std::nullopt;  ///< realizations or points, if not all are
  std::optional<Share> given = std::nullopt;   ///< of a run
  std::vector<std::string> notes = {};         ///< on what its means may hide
  std::vector<TriggerTimes> triggers = {};     ///< of a run that lists its outcomes
};

}  // namespace coevo
