#pragma once

#include "output/folder_lock.hpp"
#include "support/files.hpp"

namespace coevo {

inline constexpr std::string_view recordFileName = "run.json";
/// Of a graph that was given in memory.
inline constexpr std::string_view graphFileName = "network.graphml";
std::string networkFileName(std::int64_t realization);

struct ResultTable {
  std::string_view file;
  Table Result::*member;
};

/// Those of a run or sweep with these options, or of a branch.
std::vector<ResultTable> tablesOf(const Options& options, bool isBranch = false);

/// The names of all that its folder may come to hold, but for the report.
std::vector<std::string> filesOf(const Options& options, bool isBranch = false);

struct ResultFile {
  std::string name;
  Writer write;
};

/// They refer to the result. The record is last: once it is there, the others are.
std::vector<ResultFile> filesOf(const Result& result);

/// The folder of `--out`, for this program alone.
class ResultFolder {
 public:
  /// Makes and locks the folder, and checks that it can be written. Throws InputError.
  ResultFolder(std::filesystem::path path, const Observer& observer);

  /// Before any work is done. Throws InputError if one of these files is there and `replaces` is not set.
  void reserve(const std::vector<std::string>& names, bool replaces, bool triedToResume = false) const;

  /// All files are written whole before any takes its name. Throws std::runtime_error.
  void publish(const std::vector<ResultFile>& files) const;

 private:
  std::filesystem::path path_;
  std::optional<FolderLock> lock_;
};

}  // namespace coevo
