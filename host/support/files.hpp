// Bytes to and from files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace coevo {

using Writer = std::function<void(std::ostream&)>;

/// The path that stands for standard input.
inline constexpr std::string_view standardInput = "-";

/// A file's bytes. `role` names it in errors, such as "network file". It stops early at what is surely not text,
/// which may be endless. Throws InputError.
std::string readFile(const std::filesystem::path& path, std::string_view role, std::uint64_t mostBytes = UINT64_MAX);

/// Whether the bytes have a run of zeros that no text has in any encoding.
bool isSurelyBinary(std::string_view bytes);

/// Throws std::runtime_error with the system's reason.
void writeFile(const std::filesystem::path& path, const Writer& write);
void writeFile(const std::filesystem::path& path, std::string_view text);

/// A file that is whole and on the disk before it takes its name. Unless it does, it is removed.
class Draft {
 public:
  /// Both throw std::runtime_error with the system's reason.
  Draft(std::filesystem::path path, const Writer& write);
  void publish() const;

  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  /// Removes those that a killed program left for this path. No other may be writing it.
  static void removeStale(const std::filesystem::path& path);

 private:
  std::filesystem::path path_, draft_;
};

/// Through a Draft, for a path that the user gave: a link is followed, and a device or pipe is written as it is.
void writeWhole(const std::filesystem::path& path, const Writer& write);

/// Throws an InputError that begins with `flag`, unless a new file can be written there, or `force` lets it replace
/// one.
void checkWritable(std::string_view flag, const std::filesystem::path& path, bool force);

/// The CRC-32 of what `write` writes, which goes on to `sink` unless that is null.
std::uint32_t checksumOf(const Writer& write, std::ostream* sink = nullptr);

}  // namespace coevo
