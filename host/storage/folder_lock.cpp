#include "storage/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "coevo/error.hpp"
#include "support/notes.hpp"

namespace coevo {

// On a file that is open for writing, since NFS locks no other.
FolderLock::FolderLock(const std::filesystem::path& folder, const Observer& observer) : path_(folder / ".coevo-lock") {
  for (;;) {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor_ < 0) throw std::runtime_error(std::strerror(errno));
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) break;
    // The last holder may have removed the file between the two calls.
    struct stat held {};
    struct stat named {};
    if (fstat(descriptor_, &held) == 0 && stat(path_.c_str(), &named) == 0 && held.st_ino == named.st_ino) return;
    close(descriptor_);
  }
  if (errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(
        fmt::format("another coevo is working in '{}'; wait for it, or choose another folder", folder.string()));
  }
  tell(observer, fmt::format("'{}' cannot be locked ({}), so see that no other coevo uses it", folder.string(),
                             std::strerror(errno)));
}

FolderLock::~FolderLock() {
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace coevo
