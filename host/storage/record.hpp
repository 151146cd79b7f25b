// run.json: all that repeats a run, a sweep or a branch, and what the work took. docs/files.md gives the format.
#pragma once

#include "execution/work_done.hpp"
#include "plan/option.hpp"

namespace coevo {

/// `options` have their defaults filled in, as by withScenario().
std::string writeRecord(Command command, const Options& options, const WorkDone& work);

struct Record {
  Command command = Command::Run;  ///< or Sweep, or Branch
  Options options;                 ///< with paths as they were given
  /// Where each input file was, by its option. A file in the result's own folder has no entry.
  std::map<const Option*, std::filesystem::path> absolutePaths;
  std::int64_t nodes = 0, links = 0;
  std::string version;
  WorkDone work;

  bool isBranch() const { return command == Command::Branch; }
};

/// `file` names the text in errors. Throws InputError.
Record readRecord(std::string_view text, const std::string& file);

/// The record's options, with each file where it is now. It may have moved with the result's `folder`.
Options optionsToRepeat(const Record& record, const std::filesystem::path& folder);

/// Says how two records differ in what decides a result, apart from the option `free`. Empty if they do not.
std::string firstDifference(const std::string& record, const std::string& earlier, Member free);

}  // namespace coevo
