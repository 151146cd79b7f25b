#include "support/text.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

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

}  // namespace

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

std::vector<std::string> splitItems(std::string_view text) {
  std::vector<std::string> items;
  while (!(text = trim(text)).empty()) {
    std::size_t end = 0;
    while (text.substr(end).starts_with('"') && text.find('"', end + 1) != std::string_view::npos) {
      end = text.find('"', end + 1) + 1;  // again after a doubled quote
    }
    const std::string_view item = trim(text.substr(0, text.find(',', end)));
    std::string& plain = items.emplace_back();
    if (end > 0 && end == item.size()) {
      for (std::size_t i = 1; i + 1 < end; i += item[i] == '"' ? 2 : 1) plain += item[i];
    } else {
      plain = item;
    }
    text.remove_prefix(std::min(text.find(',', end), text.size() - 1) + 1);
  }
  return items;
}

std::string asItem(std::string_view text) {
  if (text == trim(text) && text.find_first_of(",\"") == std::string_view::npos) return std::string(text);
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::optional<double> parseNumber(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::optional<std::uint64_t> parseCount(std::string_view text) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(count) : std::nullopt;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = isLetter(c) ? static_cast<char>(c | 0x20) : c;
  return lower;
}

std::string utf8Of(char32_t character) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  return {bytes.data(), bytes.data() + utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data())};
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string paragraphOf(std::string_view text) {
  constexpr std::size_t width = 100;
  if (text.empty()) return "";
  std::string lines = "\n" + std::string(text) + "\n";
  std::size_t lineStart = 0;
  std::size_t lastSpace = 0;
  bool isQuoted = false;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    if (lines[i] == '\'') isQuoted = !isQuoted && lines[i - 1] == ' ';
    if (i - lineStart > width && lastSpace > lineStart) lines[lineStart = lastSpace] = '\n';
    if (lines[i] == ' ' && !isQuoted) lastSpace = i;
  }
  return lines;
}

std::string inSingleQuotes(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::size_t length = std::min(longest, text.size());
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // not within a character
  std::string shown(text.substr(0, length));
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

std::string withAPoint(double number) {
  std::string text = fmt::format("{}", number);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

}  // namespace coevo
