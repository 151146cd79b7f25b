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
  return unquoted.find('|') != npos && unquoted.find(' ') == npos ? '|' : ' ';
}

std::size_t tabsIn(std::string_view line) { return std::ranges::count(line, '\t'); }

/// NetworkX ends each line with a dictionary of attributes.
std::string_view withoutAttributes(std::string_view line) {
  const std::size_t brace = line.ends_with('}') ? std::min(line.rfind("{}"), line.find("{'")) : npos;
  if (brace == npos || brace == 0 || !(isBlank(line[brace - 1]) || line[brace - 1] == ',')) return line;
  return trim(line.substr(0, brace - 1));
}

}  // namespace

Rows::Rows(std::string_view text, std::string file, char separator)
    : rest_(text), file_(std::move(file)), separator_(separator) {
  if (separator_ == 0) chooseLayout();
}

/// A title may have another than the table. Of two that are as common, one that splits every row wins.
void Rows::chooseLayout() {
  constexpr int sampledRows = 200;
  std::string wishes;
  std::vector<std::string_view> lines;
  for (Rows ahead = *this; lines.size() < sampledRows && ahead.nextLine();) {
    wishes += chooseSeparator(lines.emplace_back(ahead.line_));
  }
  const auto merit = [&](char separator) {
    const auto splits = [&](std::string_view line) { return line.find(separator) != npos; };
    return std::tuple(std::ranges::count(wishes, separator), std::ranges::all_of(lines, splits),
                      wishes.rfind(separator));
  };
  separator_ = wishes.empty() ? ' ' : std::ranges::max(wishes, {}, merit);
  for (const std::string_view line : lines) {
    if (isBlank(separator_) && line.find("\t\t") == npos) usualTabs_ = std::max(usualTabs_, tabsIn(line));
  }
}

/// Tabs in a row only line the columns up, unless the line has just as many as a full one.
bool Rows::hasEmptyFields(std::string_view line) const { return usualTabs_ > 0 && tabsIn(line) == usualTabs_; }

bool Rows::nextLine() {
  while (!rest_.empty()) {
    const std::size_t length = std::min(rest_.find('\n'), rest_.size());
    ++lineNumber_;
    if (length > longestLine) fail(fmt::format("the line is longer than the limit of {} bytes", longestLine));
    const std::string_view whole = rest_.substr(0, length);
    line_ = withoutAttributes(trim(whole));
    rest_.remove_prefix(std::min(rest_.size(), length + 1));
    if (std::ranges::all_of(line_, [](char c) { return isBlank(c) || c == ',' || c == ';'; })) continue;
    if (line_.front() != '#' && line_.front() != '%') {
      if (whole.front() == '\t' && hasEmptyFields(whole)) line_ = whole;
      return true;
    }
    for (const std::string_view error : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"}) {
      if (line_.starts_with(error)) fail(fmt::format("{} is a spreadsheet's error; mend that cell", error));
    }
    ++comments_;
  }
  return false;
}

bool Rows::next() {
  while (nextLine()) {
    splitLine();
    if (!fields_.empty()) return true;
  }
  return false;
}

std::string_view Rows::unquoted(std::string_view field) {
  field = trim(field.substr(1, field.size() - 2));
  if (field.find('"') == npos) return field;
  std::string& single = rewritten_->emplace_back();
  for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) single += field[i];
  return single;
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
    fields_.push_back(quoted == 0 ? field : unquoted(field));
    const bool nextIsEmpty = rest.substr(length).starts_with("\t\t") && hasEmptyFields(line_);
    rest.remove_prefix(std::min(rest.size(), length + 1));
    if (!nextIsEmpty) rest = trim(rest);
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
}

void Rows::fail(const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", file_, lineNumber_, cause));
}

bool isNumber(std::string_view field) {
  const auto isDigit = [](char c) { return c >= '0' && c <= '9'; };
  const auto belongs = [&](char c) { return isDigit(c) || (c >= '+' && c <= '.') || c == 'e' || c == 'E'; };
  return std::ranges::any_of(field, isDigit) && field.front() != 'e' && field.front() != 'E' &&
         std::ranges::all_of(field, belongs);
}

bool isOneOf(std::string_view field, std::initializer_list<std::string_view> words) {
  const auto lower = [](unsigned char c) { return static_cast<char>(std::tolower(c)); };
  return std::ranges::any_of(words, [&](std::string_view word) { return std::ranges::equal(field, word, {}, lower); });
}

std::size_t columnNamed(const Fields& header, std::initializer_list<std::string_view> words) {
  return std::ranges::find_if(header, [&](std::string_view field) { return isOneOf(field, words); }) - header.begin();
}

}  // namespace coevo
