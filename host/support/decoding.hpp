// Text files as people save them. Every reader of users' files begins here.
#pragma once

#include "support/files.hpp"

namespace coevo {

/// Of a model file, a study file or a record.
inline constexpr std::uint64_t mostBytesOfSettings = 16'000'000;

/// Of a table or a network, packed or not: 16 GB, or what the free memory allows.
std::uint64_t mostBytesOfData();

struct Text {
  std::string utf8;         ///< with no byte-order mark, and with \n for every line end
  std::uint32_t crc32 = 0;  ///< of the bytes as they came
  bool guessed = false;     ///< it is not Unicode and names no code page, so it was read as Windows-1252
  std::string member = {};  ///< its name within an archive
};

/// Unpacks the bytes, and decodes UTF-8, UTF-16, UTF-32 and code pages. Throws InputError, beginning with `place`.
Text decodeText(std::string bytes, const std::string& place, std::uint64_t mostBytes);

/// `role` names the file in errors, such as "network file".
inline Text readText(const std::filesystem::path& path, std::string_view role, std::uint64_t mostBytes) {
  return decodeText(readFile(path, role, mostBytes), path.string(), mostBytes);
}

}  // namespace coevo
