// The folder of `--out`: locked for this program alone, and written so that it never holds half a result.
#pragma once

#include <optional>
#include <vector>

#include "storage/folder_lock.hpp"
#include "support/files.hpp"

namespace coevo {

struct ResultFile {
  std::string name;
  Writer write;
};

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
