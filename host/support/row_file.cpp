#include "support/row_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "coevo/core/assertions.hpp"

namespace coevo {
namespace {

std::string folderForRows() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != 0 ? folder : "/tmp";
}

[[noreturn]] void failWithRows() {
  throw std::runtime_error(fmt::format("cannot keep the outcomes in '{}': {}; set TMPDIR to a folder that has room",
                                       folderForRows(), std::strerror(errno)));
}

/// `transfer` is pread or pwrite, either of which may do only a part.
template <class Transfer, class Byte>
void transferAll(const Transfer& transfer, int descriptor, std::span<Byte> bytes, std::uint64_t offset) {
  while (!bytes.empty()) {
    const ssize_t done = transfer(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) failWithRows();
    bytes = bytes.subspan(done);
    offset += done;
  }
}

}  // namespace

RowFile::RowFile(std::uint64_t wordsInARow) : width_(wordsInARow) {
  COEVO_EXPECT(width_ > 0);
  std::string path = folderForRows() + "/coevo-XXXXXX";
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) failWithRows();
  unlink(path.c_str());
}

RowFile::~RowFile() { close(descriptor_); }

void RowFile::put(std::uint64_t first, Words words) {
  COEVO_EXPECT(words.size() % width_ == 0);
  transferAll(pwrite, descriptor_, std::as_bytes(words), first * width_ * sizeof(std::uint64_t));
  rows_ = std::max(rows_, first + words.size() / width_);
}

void RowFile::forEachBlock(const std::function<void(Words)>& visit) const {
  constexpr std::uint64_t rowsInABlock = 1024;
  std::vector<std::uint64_t> block;
  for (std::uint64_t first = 0; first < rows_; first += rowsInABlock) {
    block.resize(std::min(rowsInABlock, rows_ - first) * width_);
    transferAll(pread, descriptor_, std::as_writable_bytes(std::span(block)), first * width_ * sizeof(std::uint64_t));
    visit(block);
  }
}

void RowFile::forEachRow(const std::function<void(Words)>& visit) const {
  forEachBlock([&](Words block) {
    for (; !block.empty(); block = block.subspan(width_)) visit(block.first(width_));
  });
}

}  // namespace coevo
