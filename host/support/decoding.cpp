#include "support/decoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

#include "coevo/error.hpp"
#include "support/machine.hpp"
#include "support/text.hpp"
#include "support/unpacking.hpp"

namespace coevo {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";

/// By the byte-order mark, or by the zeros of ASCII characters. Empty if it is neither UTF-16 nor UTF-32.
std::string_view wideEncoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= head.size() / 16 + 8 * std::min(zeros[0], zeros[1])) return "";
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// That of an XML declaration, or nothing.
std::string declaredEncoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view head = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t begin = head.find_first_of("\"'", head.find("encoding"));
  if (begin == std::string_view::npos) return "";
  const std::string_view name = head.substr(begin + 1, head.find(head[begin], begin + 1) - begin - 1);
  return isName(name, "-_") ? std::string(name) : "";
}

/// With `byByte`, a byte that the code page lacks becomes the character of its number, so that none is lost.
std::string toUtf8(std::string_view bytes, const std::string& encoding, const std::string& place, bool byByte) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format("{} is in {}, which this system cannot decode; save it as UTF-8", place, encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 1 << 16> buffer;
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const bool stuck = iconv(opened, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(buffer.data(), out);
    if (!stuck) continue;
    if (!byByte) {
      throw InputError(fmt::format("{}:{}: this is not {} text; save it as UTF-8", place,
                                   std::ranges::count(text, '\n') + 1, encoding));
    }
    text += utf8Of(static_cast<unsigned char>(*in++));
    --left;
  }
  return text;
}

/// Where the first byte is that is not UTF-8, or the size.
std::size_t lengthOfUtf8(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    std::uint64_t word = 0x80;
    if (at + sizeof word <= bytes.size()) std::memcpy(&word, &bytes[at], sizeof word);
    utf8proc_int32_t character = 0;
    const utf8proc_ssize_t length =
        (word & 0x8080808080808080) == 0
            ? 8
            : utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&bytes[at]), bytes.size() - at, &character);
    if (length < 0) break;
    at += length;
  }
  return at;
}

/// Files that were joined have a mark at the start of each part.
void tidyLines(std::string& text) {
  if (text.ends_with('\x1A')) text.pop_back();  // as DOS ended files
  if (text.find('\r') == std::string::npos && text.find(utf8Mark) == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == utf8Mark[0] && (kept == 0 || text[kept - 1] == '\n') && text.compare(at, 3, utf8Mark) == 0) {
      at += 2;
    } else if (text[at] != '\r' || text[at + 1] != '\n') {
      text[kept++] = text[at] == '\r' ? '\n' : text[at];
    }
  }
  text.resize(kept);
}

}  // namespace

std::uint64_t mostBytesOfData() { return std::min<std::uint64_t>(16'000'000'000, availableMemory() / 3); }

Text decodeText(std::string bytes, const std::string& place, std::uint64_t mostBytes) {
  Text text;
  text.crc32 = checksumOf([&](std::ostream& stream) { stream << bytes; });
  Unpacked file = unpack(std::move(bytes), place, mostBytes);
  bytes = std::move(file.bytes);
  text.member = file.member;
  refuseBinaryFormats(bytes, place);
  if (const std::string_view wide = wideEncoding(bytes); !wide.empty()) {
    bytes = toUtf8(bytes, std::string(wide), place, false);
  } else if (bytes.find('\0') == std::string::npos && lengthOfUtf8(bytes) < bytes.size()) {
    const std::string declared = bytes.starts_with(utf8Mark) ? "UTF-8" : declaredEncoding(bytes);
    text.guessed = declared.empty();
    bytes = toUtf8(bytes, text.guessed ? "WINDOWS-1252" : declared, place, text.guessed);
  }
  if (bytes.find('\0') != std::string::npos || lengthOfUtf8(bytes) < bytes.size()) {
    throw InputError(place + " is not text");
  }
  tidyLines(bytes);
  text.utf8 = std::move(bytes);
  return text;
}

}  // namespace coevo
