#pragma once

#include "coevo/coevo.hpp"

namespace coevo {

struct ResultTable {
  std::string_view file;
  Table Result::*member;
};

/// Those of a run or sweep with these options, or of a branch.
std::vector<ResultTable> tablesOf(const Options& options, bool isBranch = false);

/// The folder of `--out`.
class ResultFolder {
 public:
  /// Makes the folder, and checks before any work is done that it can be written and that no result would
  /// be lost. Throws InputError.
  /// `tables` are those that will be saved.
  ResultFolder(std::filesystem::path path, bool force, std::vector<ResultTable> tables);

  /// All files are written whole before any takes its name. Throws std::runtime_error.
  void save(const Result& result) const;

 private:
  void refuseToOverwrite() const;
  std::filesystem::path draftOf(std::string_view name) const;

  std::filesystem::path path_;
  bool force_;
  std::vector<ResultTable> tables_;
  std::vector<std::string_view> fileNames_;
};

}  // namespace coevo
