#include "support/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>

#include "coevo/error.hpp"
#include "support/machine.hpp"
#include "support/unpacking.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
  void operator()(std::FILE* file) const {
    if (file != stdin) static_cast<void>(std::fclose(file));
  }
};

std::string draftPrefix(const fs::path& path) { return fmt::format(".{}.draft-", path.filename().string()); }

fs::path fileBehind(const fs::path& link) {
  std::error_code absent;
  const fs::path file = fs::canonical(link, absent);
  return absent ? link : file;
}

/// Some file systems report a full disk only now.
void flushToDisk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  if (error != 0 && error != EINVAL) throw std::runtime_error(std::strerror(error));
}

class ChecksumBuffer : public std::streambuf {
 public:
  explicit ChecksumBuffer(std::ostream* sink) : sink_(sink) {}

  uLong checksum = 0;

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (count > 0) checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes), count);
    if (sink_ != nullptr) sink_->write(bytes, count);
    return count;
  }

  int_type overflow(int_type byte) override {
    const char one = traits_type::to_char_type(byte);
    if (byte != traits_type::eof()) xsputn(&one, 1);
    return traits_type::not_eof(byte);
  }

  std::ostream* sink_;
};

}  // namespace

bool isSurelyBinary(std::string_view bytes) {
  return bytes.find(std::string_view("\0\0\0\0\0\0\0\0", 8)) != std::string_view::npos;
}

std::string readFile(const fs::path& path, std::string_view role, std::uint64_t mostBytes) {
  const auto fail = [&](std::string_view cause) {
    return InputError(fmt::format("cannot read the {} '{}': {}", role, path.string(), cause));
  };
  const auto checkSize = [&](std::uint64_t size) {
    if (size > mostBytes) throw fail(fmt::format("it is above the limit of {} MB", mostBytes / 1'000'000));
  };
  const std::unique_ptr<std::FILE, CloseFile> file(path == standardInput ? stdin : std::fopen(path.c_str(), "rbe"));
  if (!file) throw fail(std::strerror(errno));
  std::string bytes;
  std::error_code noSize;  // as with a pipe
  if (const auto size = fs::file_size(path, noSize); !noSize) {
    checkSize(size);
    bytes.reserve(size);
    preferHugePages(bytes.data(), size);  // far fewer faults
  }
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    checkSize(bytes.size() + count);
    bytes.append(buffer.data(), count);
    if (!isPacked(bytes) && isSurelyBinary({buffer.data(), count})) break;
  }
  if (std::ferror(file.get()) != 0) throw fail(std::strerror(errno));
  return bytes;
}

void writeFile(const fs::path& path, const Writer& write) {
  std::ofstream file(path, std::ios::binary);
  if (file) write(file);
  if (file) file.close();
  if (!file) throw std::runtime_error(std::strerror(errno));
}

void writeFile(const fs::path& path, std::string_view text) {
  writeFile(path, [&](std::ostream& file) { file << text; });
}

Draft::Draft(fs::path path, const Writer& write)
    : path_(std::move(path)), draft_(path_.parent_path() / (draftPrefix(path_) + std::to_string(getpid()))) {
  try {
    writeFile(draft_, write);
    flushToDisk(draft_);
  } catch (...) {
    std::error_code absent;
    fs::remove(draft_, absent);
    throw;
  }
}

Draft::~Draft() {
  std::error_code published;
  fs::remove(draft_, published);
}

void Draft::publish() const {
  if (std::rename(draft_.c_str(), path_.c_str()) != 0) throw std::runtime_error(std::strerror(errno));
}

void Draft::removeStale(const fs::path& path) {
  std::error_code leftOver;
  for (const fs::directory_entry& entry : fs::directory_iterator(path.parent_path(), leftOver)) {
    if (entry.path().filename().string().starts_with(draftPrefix(path))) fs::remove(entry.path(), leftOver);
  }
}

void writeWhole(const fs::path& path, const Writer& write) {
  std::error_code absent;
  if (fs::is_other(path, absent)) return writeFile(path, write);
  Draft(fileBehind(path), write).publish();
}

void checkWritable(std::string_view flag, const fs::path& path, bool force) {
  std::error_code absent;
  const fs::file_status status = fs::symlink_status(path, absent);
  if (fs::is_directory(status)) throw InputError(fmt::format("{}: '{}' is a folder", flag, path.string()));
  if (fs::exists(status) && !force) {
    throw InputError(
        fmt::format("{}: '{}' already exists; choose another name, or replace it with --force", flag, path.string()));
  }
  try {
    if (fs::is_other(path, absent)) return;
    const Draft probe(fileBehind(path), [](std::ostream& file) { file << std::string(4096, ' '); });
  } catch (const std::runtime_error& error) {
    throw InputError(
        fmt::format("{}: cannot write in '{}': {}", flag, fs::absolute(path).parent_path().string(), error.what()));
  }
}

std::uint32_t checksumOf(const Writer& write, std::ostream* sink) {
  ChecksumBuffer buffer(sink);
  std::ostream stream(&buffer);
  write(stream);
  return static_cast<std::uint32_t>(buffer.checksum);
}

}  // namespace coevo
