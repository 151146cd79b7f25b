#include "support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>
#include <numeric>

#include "coevo/error.hpp"

namespace coevo {
namespace {

bool isLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Levenshtein's distance, ignoring case.
std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const bool same = letter == b[j] || (isLetter(letter) && (letter ^ 0x20) == b[j]);
      const std::size_t best = std::min({diagonal + (same ? 0 : 1), row[j] + 1, row[j + 1] + 1});
      diagonal = row[j + 1];
      row[j + 1] = best;
    }
  }
  return row.back();
}

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};

}  // namespace

std::string readFile(const std::filesystem::path& path, std::string_view role) {
  const auto fail = [&] {
    return InputError(fmt::format("cannot read the {} '{}': {}", role, path.string(), std::strerror(errno)));
  };
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw fail();
  std::string bytes;
  std::error_code noSize;  // as with a pipe
  if (const auto size = std::filesystem::file_size(path, noSize); !noSize) bytes.reserve(size);
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (std::memchr(buffer.data(), 0, count) != nullptr) break;  // not text, and perhaps endless
  }
  if (std::ferror(file.get()) != 0) throw fail();
  return bytes;
}

void writeFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
  std::ofstream file(path, std::ios::binary);
  write(file);
  file.close();
  if (!file) throw std::runtime_error(std::strerror(errno));
}

void writeFile(const std::filesystem::path& path, std::string_view text) {
  writeFile(path, [&](std::ostream& file) { file << text; });
}

std::string_view plainText(std::string_view bytes, std::string_view place) {
  if (bytes.starts_with("\x1F\x8B")) throw InputError(fmt::format("{} is gzipped; unpack it first", place));
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || bytes.find('\0') != std::string_view::npos) {
    throw InputError(fmt::format("{} is UTF-16 or not text; save it as UTF-8", place));
  }
  return bytes.starts_with("\xEF\xBB\xBF") ? bytes.substr(3) : bytes;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t')) text.remove_prefix(1);
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t')) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(trim(text.substr(0, end)));
  }
  return parts;
}

std::optional<double> parseNumber(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::string shown(text.substr(0, longest));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return "'" + shown + (text.size() > longest ? "...'" : "'");
}

std::string suggestion(std::string_view name, const std::vector<std::string>& valid) {
  if (valid.empty()) return "";
  const auto nearest = std::ranges::min(valid, {}, [&](const std::string& one) { return editDistance(name, one); });
  return 3 * editDistance(name, nearest) <= name.size() + 1 ? fmt::format(" (did you mean '{}'?)", nearest) : "";
}

std::string unknownName(std::string_view kind, std::string_view name, const std::vector<std::string>& valid) {
  const std::string message = fmt::format("unknown {} {}{}", kind, quote(name), suggestion(name, valid));
  return valid.empty() ? message + "; there are none"
                       : fmt::format("{}; choose from {}", message, fmt::join(valid, ", "));
}

bool isName(std::string_view text, std::string_view extra) {
  const auto allowed = [&](char c) {
    return isLetter(c) || (c >= '0' && c <= '9') || extra.find(c) != std::string_view::npos;
  };
  return !text.empty() && isLetter(text.front()) && std::ranges::all_of(text, allowed);
}

}  // namespace coevo
