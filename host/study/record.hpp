// run.json: all that repeats a run, a sweep or a branch, and what the work took. docs/files.md gives the format.
#pragma once

#include "scenario/scenario.hpp"

namespace coevo {

struct Work {
  std::string backend, hardware;
  double seconds = 0;
  engine::u64 events = 0, directEvents = 0;
  std::optional<engine::u64> diedOut = std::nullopt;  ///< of a run
  std::vector<std::string> failures = {};             ///< of a sweep's points
};

/// It is of a branch if there are no runs, and otherwise of a sweep if the options vary a parameter.
std::string writeRecord(const Options& options, const Scenario& scenario, engine::u32 runs, const Work& work);

struct Record {
  Options options;  ///< `network` is the path as it was given
  std::filesystem::path absoluteNetwork;
  std::int64_t nodes = 0, links = 0;
  std::string version;
  bool isBranch = false;
  Work work;
};

/// `file` names the text in errors. Throws InputError.
Record readRecord(std::string_view text, const std::string& file);

}  // namespace coevo
