// run.json: all that repeats a run, a sweep or a branch, and what the work took. docs/files.md gives the format.
#pragma once

#include "scenario/scenario.hpp"

namespace coevo {

struct Work {
  std::string backend, hardware;
  double seconds = 0;
  engine::u64 events = 0, directEvents = 0;
  std::optional<engine::u64> diedOut = std::nullopt;   ///< of a run
  std::vector<std::string> failures = {};              ///< of a sweep's points
  std::optional<engine::u64> finished = std::nullopt;  ///< realizations or points, if not all are
};

/// It is of a branch if there are no runs, and otherwise of a sweep if the options vary a parameter.
std::string writeRecord(const Options& options, const Scenario& scenario, engine::u32 runs, const Work& work);

struct Record {
  Options options;  ///< with paths as they were given
  /// Of the network or degree file, and of the state file. Empty for a file that is in the result's folder.
  std::filesystem::path absoluteNetwork, absoluteStates;
  std::int64_t nodes = 0, links = 0;
  std::string version;
  bool isBranch = false;
  Work work;
};

/// `file` names the text in errors. Throws InputError.
Record readRecord(std::string_view text, const std::string& file);

/// The record's options, with each file where it is now. It may have moved with the result's `folder`.
Options optionsToRepeat(const Record& record, const std::filesystem::path& folder);

/// Says how two records differ in what decides a result, apart from the key at the JSON pointer `free`. Empty if
/// they do not.
std::string firstDifference(const std::string& record, const std::string& earlier, const std::string& free);

}  // namespace coevo
