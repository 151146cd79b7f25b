#pragma once

#include "coevo/coevo.hpp"

namespace coevo {

/// The folder of `--out`.
class ResultFolder {
 public:
  /// Makes the folder, and checks before any work is done that it can be written and that no result would
  /// be lost. Throws InputError.
  ResultFolder(std::filesystem::path path, bool force);

  /// All files are written whole before any takes its name. Throws std::runtime_error.
  void save(const Result& result) const;

 private:
  void refuseToOverwrite() const;
  std::filesystem::path draftOf(std::string_view name) const;

  std::filesystem::path path_;
  bool force_;
};

}  // namespace coevo
