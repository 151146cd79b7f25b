#include "network/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool isBlank(char c) { return c == ' ' || c == '\t'; }

template <class Test>
std::size_t lengthUntil(std::string_view text, const Test& ends) {
  return std::ranges::find_if(text, ends) - text.begin();
}

char chooseSeparator(std::string_view line) {
  // Two bare numbers are two labels, whatever follows them.
  const std::string_view first = line.substr(0, lengthUntil(line, isBlank));
  const std::string_view rest = trim(line.substr(first.size()));
  if (first.find(',') == npos && isNumber(first) && isNumber(rest.substr(0, lengthUntil(rest, isBlank)))) return ' ';

  std::string unquoted;
  bool inQuotes = false;
  for (const char c : line) {
    if (c == '"') inQuotes = !inQuotes;
    if (!inQuotes) unquoted += c;
  }
  for (const char separator : {'\t', ';', ','}) {
    if (unquoted.find(separator) != npos) return separator;
  }
  return ' ';
}

/// NetworkX ends each line with a dictionary of attributes.
std::string_view withoutAttributes(std::string_view line) {
  const std::size_t brace = line.ends_with('}') ? std::min(line.rfind("{}"), line.find("{'")) : npos;
  if (brace == npos || brace == 0 || !(isBlank(line[brace - 1]) || line[brace - 1] == ',')) return line;
  return trim(line.substr(0, brace - 1));
}

}  // namespace

bool Rows::next() {
  while (!rest_.empty()) {
    const std::size_t length = lengthUntil(rest_, [](char c) { return c == '\n' || c == '\r'; });
    line_ = withoutAttributes(trim(rest_.substr(0, length)));
    rest_.remove_prefix(std::min(rest_.size(), length + (rest_.substr(length).starts_with("\r\n") ? 2 : 1)));
    ++lineNumber_;
    if (line_.find_first_not_of(",; \t") == npos || line_.front() == '#' || line_.front() == '%') continue;
    if (separator_ == 0) separator_ = chooseSeparator(line_);
    splitLine();
    if (!fields_.empty()) return true;
  }
  return false;
}

void Rows::splitLine() {
  const auto separates = [&](char c) { return separator_ == ' ' ? isBlank(c) : c == separator_; };
  fields_.clear();
  for (std::string_view rest = line_; !rest.empty();) {
    std::size_t quoted = 0;
    while (rest.substr(quoted).starts_with('"')) {  // again after a doubled quote
      quoted = rest.find('"', quoted + 1);
      if (quoted++ == npos) fail("a quote is never closed");
    }
    const std::size_t length = quoted + lengthUntil(rest.substr(quoted), separates);
    const std::string_view field = trim(rest.substr(0, length));
    if (quoted != 0 && field.size() != quoted) fail("there is text after a closing quote");
    fields_.push_back(quoted == 0 ? field : trim(field.substr(1, field.size() - 2)));
    rest = trim(rest.substr(std::min(rest.size(), length + 1)));
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
}

void Rows::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", file_, lineNumber_, cause));
}

bool isNumber(std::string_view field) {
  const auto isDigit = [](char c) { return c >= '0' && c <= '9'; };
  return std::ranges::any_of(field, isDigit) && field.front() != 'e' && field.front() != 'E' &&
         field.find_first_not_of("0123456789+-.,eE") == npos;
}

bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words) {
  const auto lower = [](unsigned char c) { return static_cast<char>(std::tolower(c)); };
  return std::ranges::any_of(words, [&](std::string_view word) { return std::ranges::equal(field, word, {}, lower); });
}

}  // namespace coevo
