// Keeps two programs from writing in one folder.
#pragma once

#include <filesystem>

#include "coevo/api/observer.hpp"

namespace coevo {

/// The system lets go of it when this program dies.
class FolderLock {
 public:
  /// Throws InputError if another has it, and std::runtime_error with the system's reason.
  FolderLock(const std::filesystem::path& folder, const Observer& observer);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace coevo
