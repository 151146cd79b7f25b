#include "network/tables/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool isBlank(char c) { return c == ' ' || c == '\t'; }

std::size_t tabsIn(std::string_view line) { return std::ranges::count(line, '\t'); }

std::string_view takeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

/// Where NetworkX's dictionary begins, or npos.
std::size_t placeOfAttributes(std::string_view line) {
  if (!line.ends_with('}')) return npos;
  const std::size_t brace = std::min({line.rfind("{}"), line.find("{'"), line.find("{\"")});
  const bool followsSeparator = brace != npos && brace > 0 && std::string_view(" \t,;|").find(line[brace - 1]) != npos;
  return followsSeparator ? brace : npos;
}

/// Of a text that begins with a quote: the length up to and with the closing one, or npos. Within it, CSV doubles a
/// quote, and R puts a backslash before it.
std::size_t lengthOfQuoted(std::string_view text, bool hasBackslashes) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    const bool quoteFollows = at + 1 < text.size() && text[at + 1] == text[0];
    if (quoteFollows && text[at] == (hasBackslashes ? '\\' : text[0])) {
      ++at;
    } else if (text[at] == text[0]) {
      return at + 1;
    }
  }
  return npos;
}

/// Likewise, of one that begins with a round bracket.
std::size_t lengthOfTuple(std::string_view text) {
  constexpr std::size_t longestTuple = 200;
  int depth = 0;
  for (std::size_t at = 0; at < std::min(text.size(), longestTuple); ++at) {
    if (text[at] == '(') ++depth;
    if (text[at] == ')' && --depth == 0) return text.substr(0, at).find(',') == npos ? npos : at + 1;
  }
  return npos;
}

}  // namespace

bool beginsWithMarkedLabel(std::string_view line) {
  return line.size() > 1 && isCommentMark(line[0]) && !isBlank(line[1]) && !isCommentMark(line[1]);
}

Rows::Rows(std::string_view text, std::string file, Dialect dialect)
    : rest_(text), file_(std::move(file)), dialect_(dialect) {
  constexpr int sampledLines = 200;
  for (int lines = 0; isBlank(dialect.separator) && lines < sampledLines && !text.empty();) {
    const std::string_view line = trim(takeLine(text));
    if (line.empty() || isComment(line)) continue;
    if (line.find("\t\t") == npos) usualTabs_ = std::max(usualTabs_, tabsIn(line));
    ++lines;
  }
}

/// Tabs in a row only line the columns up, unless the line has just as many as a full one.
bool Rows::hasEmptyFields(std::string_view line) const { return usualTabs_ > 0 && tabsIn(line) == usualTabs_; }

bool Rows::isComment(std::string_view line) const {
  return isCommentMark(line.front()) && !(dialect_.hasMarkedLabels && beginsWithMarkedLabel(line));
}

bool Rows::nextLine() {
  while (!rest_.empty()) {
    const std::string_view whole = takeLine(rest_);
    ++lineNumber_;
    if (whole.size() > longestLine) fail(fmt::format("the line is longer than the limit of {} bytes", longestLine));
    line_ = trim(whole);
    if (std::ranges::all_of(line_, [](char c) { return isBlank(c) || c == ',' || c == ';'; })) continue;
    if (!isComment(line_)) {
      const bool hasTabAtAnEnd = whole.front() == '\t' || whole.back() == '\t';
      if (hasTabAtAnEnd && hasEmptyFields(whole)) line_ = whole;
      if (dialect_.separator == ' ' && line_.ends_with(';')) line_.remove_suffix(1);  // as in a program
      const std::size_t brace = placeOfAttributes(line_);
      attributes_ = brace == npos ? "" : line_.substr(brace);
      if (brace != npos) line_ = trim(line_.substr(0, brace - 1));
      return true;
    }
    for (const std::string_view error : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"}) {
      if (line_.starts_with(error)) fail(fmt::format("{} is a spreadsheet's error; mend that cell", error));
    }
    if (++comments_ <= 1000) firstComments_.push_back({line_, lineNumber_});
  }
  return false;
}

bool Rows::next() {
  constexpr int mostTries = 100;  // each splits the row again
  while (nextLine()) {
    std::size_t lastLine = lineNumber_;
    for (int tries = 0; !splitLine(); ++tries) {
      if (!dialect_.quotesSpanLines || tries == mostTries) fail("a quote is never closed");
      const std::size_t before = rest_.size();
      const char* from = rest_.data();
      takeInNextQuote();
      lastLine += std::max<std::size_t>(1, std::count(from, from + (before - rest_.size()), '\n'));
    }
    spansLines_ = lastLine > lineNumber_;
    lineNumber_ = lastLine;
    if (!fields_.empty()) return true;
  }
  return false;
}

void Rows::takeInNextQuote() {
  const std::size_t quote = rest_.substr(0, longestLine).find(dialect_.quote);
  if (quote == npos) fail("a quote is never closed");
  rest_.remove_prefix(quote);
  const std::string_view end = takeLine(rest_);
  line_ = trim({line_.begin(), end.end()});
}

void Rows::skipBytes(std::size_t bytes) {
  rest_.remove_prefix(std::min(bytes, rest_.size()));
  takeLine(rest_);
}

bool Rows::isQuoted(std::string_view field) const {
  const bool isRewritten = std::less()(field.data(), line_.data()) || std::less()(&line_.back(), field.data());
  return isRewritten || trim({line_.begin(), field.begin()}).ends_with(dialect_.quote);
}

std::string_view Rows::unquoted(std::string_view field, bool hasBackslashes) {
  const char quote = dialect_.quote;
  field = trim(field.substr(1, field.size() - 2));
  if (field.find(quote) == npos) return field;
  std::string& single = rewritten_->emplace_back();
  for (std::size_t i = 0; i < field.size(); ++i) {
    if (field[i] == (hasBackslashes ? '\\' : quote) && i + 1 < field.size() && field[i + 1] == quote) ++i;
    single += field[i];
  }
  return single;
}

bool Rows::splitPlainLine() {
  fields_.clear();
  const char* begin = line_.data();
  for (const char& c : line_) {
    if (c == dialect_.separator && &c != begin) {
      fields_.emplace_back(begin, &c);
      begin = &c + 1;
    } else if (static_cast<unsigned char>(c) <= '(' ||
               c == dialect_.separator) {  // blanks, quotes and # come before it
      return false;
    }
  }
  fields_.emplace_back(begin, line_.data() + line_.size());
  cells_ = fields_.size();
  return !fields_.back().empty();
}

bool Rows::splitLine() {
  if (splitPlainLine()) return true;
  char separator = dialect_.separator;
  // A list of numbers that was added to by hand may have spaces in some lines.
  if (separator == '\t' && usualTabs_ > 0 && line_.find_first_not_of("0123456789 ") == npos) separator = ' ';
  const auto separates = [separator](char c) { return c == separator || (separator == ' ' && c == '\t'); };
  const auto endsField = [&](std::string_view rest, std::size_t length) {
    if (length == npos) return false;
    const std::size_t next = separator == ' ' ? length : rest.find_first_not_of(' ', length);
    return next >= rest.size() || separates(rest[next]);
  };
  fields_.clear();
  bool endsInSeparator = false;
  for (std::string_view rest = line_; !rest.empty();) {
    std::size_t enclosed = 0;
    bool hasBackslashes = false;
    if (rest.front() == dialect_.quote) {
      enclosed = lengthOfQuoted(rest, false);
      hasBackslashes = !endsField(rest, enclosed) && endsField(rest, lengthOfQuoted(rest, true));
      if (hasBackslashes) enclosed = lengthOfQuoted(rest, true);
      if (enclosed == npos) return false;
      if (!endsField(rest, enclosed)) fail("there is text after a closing quote");
    } else if (rest.front() == '(' && endsField(rest, lengthOfTuple(rest))) {
      enclosed = lengthOfTuple(rest);
    } else if (rest.starts_with("# ") && separator == ' ' && fields_.size() >= 2) {
      break;  // a comment after a link
    }
    const auto length = static_cast<std::size_t>(std::ranges::find_if(rest.substr(enclosed), separates) - rest.begin());
    std::string_view field = rest.substr(0, length);
    if (separator != ' ') field = trim(field);
    fields_.push_back(rest.front() == dialect_.quote ? unquoted(field, hasBackslashes) : field);
    endsInSeparator = length < rest.size();
    const bool nextIsEmpty = rest.substr(length).starts_with("\t\t") && hasEmptyFields(line_);
    rest.remove_prefix(std::min(rest.size(), length + 1));
    while (!nextIsEmpty && !rest.empty() && isBlank(rest.front())) rest.remove_prefix(1);
  }
  cells_ = fields_.size() + (endsInSeparator && separator != ' ' ? 1 : 0);
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  return true;
}

void Rows::fail(const std::string& cause) const { throw Misfit(fmt::format("{}:{}: {}", file_, lineNumber_, cause)); }

Fields fieldsOfLine(std::string_view line, Dialect dialect) {
  dialect.hasMarkedLabels = true;
  Rows rows(line, "", dialect);
  try {
    if (!rows.next()) return {};
  } catch (const Misfit&) {
    return {};
  }
  Fields fields = rows.fields();
  for (std::string_view& field : fields) {
    if (field.find(dialect.quote) != std::string_view::npos) field = "";  // which would not outlive `rows`
  }
  return fields;
}

}  // namespace coevo
