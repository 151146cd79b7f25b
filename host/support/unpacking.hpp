// Packed files: gzip, bzip2, xz and zstd, and the archives zip and tar.
#pragma once

#include <cstdint>
#include <string>

namespace coevo {

/// By a file's first bytes.
bool isPacked(std::string_view bytes);

struct Unpacked {
  std::string bytes;
  std::string member = {};  ///< the name of the file that was taken from an archive
};

/// Takes off every layer. An archive must have one file that can be the data. Throws InputError, beginning with
/// `place`.
Unpacked unpack(std::string bytes, const std::string& place, std::uint64_t mostBytes);

/// Throws an InputError that names the format, if it is a well-known one that is not text.
void refuseBinaryFormats(std::string_view bytes, const std::string& place);

}  // namespace coevo
