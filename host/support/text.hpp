// Small helpers for reading users' text and quoting it back.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo {

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The items between commas, trimmed. One in double quotes is taken as it is, with "" for a quote.
std::vector<std::string> splitItems(std::string_view text);
/// So that splitItems() gives it back.
std::string asItem(std::string_view text);

/// The number that is the whole of `text`, if it is one.
std::optional<double> parseNumber(std::string_view text);

/// Likewise, of digits alone.
std::optional<std::uint64_t> parseCount(std::string_view text);

/// The shortest text that gives the number back, with a point in it, by which GML and TOML know a real number.
std::string withAPoint(double number);

/// Of the ASCII letters.
std::string lowerCase(std::string_view text);
std::string utf8Of(char32_t character);

/// Such as "1 thread" or "2 threads".
std::string counted(std::uint64_t count, std::string_view noun);

/// A blank line, and then the words in lines that suit a terminal. Words in single quotes stay together. Nothing if it
/// is empty.
std::string paragraphOf(std::string_view text);

/// In quotes, shortened, and with control characters made harmless to a terminal.
std::string quote(std::string_view text);

/// As one word of a shell command, in which no character is special.
std::string inSingleQuotes(std::string_view text);

/// " (did you mean 'nearest'?)", or nothing if no valid name is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& valid);

/// "unknown <kind> 'name'", with the nearest valid name and the list of all.
std::string unknownName(std::string_view kind, std::string_view name, const std::vector<std::string>& valid);

/// Whether it is a letter followed by letters, digits and characters of `extra`.
bool isName(std::string_view text, std::string_view extra);

}  // namespace coevo
