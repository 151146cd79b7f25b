#include "network/tables/brackets.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::string_view opening = "([{";
constexpr std::string_view closing = ")]}";

bool isIn(std::string_view marks, char c) { return marks.find(c) != std::string_view::npos; }

void passOver(std::string_view& text, std::string_view marks) {
  text.remove_prefix(std::min(text.find_first_not_of(marks), text.size()));
}

/// Takes a word, or a text in quotes, and adds it to the row as a field. Gives false if its quote is not closed.
bool takeItem(std::string_view& text, std::string_view endsAWord, std::string& row) {
  const bool isQuoted = text[0] == '\'' || text[0] == '"';
  const std::size_t end = isQuoted ? text.find(text[0], 1) : std::min(text.find_first_of(endsAWord, 1), text.size());
  if (end == std::string_view::npos) return false;
  const std::string_view item = isQuoted ? text.substr(1, end - 1) : trim(text.substr(0, end));
  text.remove_prefix(end + (isQuoted ? 1 : 0));
  if (!row.empty()) row += '\t';
  if (!isQuoted && item.find_first_of("\"#%") == std::string_view::npos) {
    row += item;
    return true;
  }
  row += '"';
  for (const char c : item) row.append(c == '"' ? 2 : 1, c);
  row += '"';
  return true;
}

}  // namespace

std::optional<std::string> tableOfBrackets(std::string_view text) {
  passOver(text, " \t\n");
  if (text.empty() || !isIn(opening, text[0])) return std::nullopt;
  // NumPy puts only blanks between items.
  const std::string_view endsAWord = text.find(',') == std::string_view::npos ? " \t\n()[]{}" : ",\n()[]{}";
  std::string table;
  std::string row;
  std::size_t depth = 0;
  std::size_t items = 0;
  bool followsAList = false;  // on the same line, with no comma between
  while (!text.empty()) {
    const char c = text[0];
    if (c == '{' && items >= 2) {  // a link's attributes
      const std::string_view attributes = text.substr(0, text.find('}') + 1);
      if (attributes.empty() || attributes.find('\n') != std::string_view::npos) return std::nullopt;
      row.append("\t").append(attributes);
      text.remove_prefix(attributes.size());
    } else if (!isIn(" \t\n,;()[]{}", c)) {
      if (depth == 0 || !takeItem(text, endsAWord, row)) return std::nullopt;
      ++items;
    } else {
      if (isIn(opening, c) && (items > 0 || (followsAList && depth == 0)))
        return std::nullopt;  // labels that are tuples
      if (isIn(closing, c) && (depth == 0 || items == 1)) return std::nullopt;
      if (isIn(closing, c) && items > 0) table.append(std::exchange(row, "")).append("\n");
      if (isIn(closing, c)) items = 0;
      depth += (isIn(opening, c) ? 1 : 0) - (isIn(closing, c) ? 1 : 0);
      followsAList = isIn(closing, c) || (followsAList && c != '\n');
      text.remove_prefix(1);
    }
  }
  if (depth > 0 || table.empty()) return std::nullopt;
  return table;
}

std::optional<std::string> tableOfColonLists(std::string_view text) {
  std::string table;
  std::unordered_set<std::string_view> owners;
  while (!text.empty()) {
    std::string_view line = trim(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    if (line.empty() || isCommentMark(line[0])) continue;
    const std::string_view owner = line.substr(0, line.find_first_of(": \t,;|[{"));
    line = trim(line.substr(owner.size()));
    const bool hasColon = line == ":" || line.starts_with(": ") || line.starts_with(":\t") || line.starts_with(":[") ||
                          (line.starts_with(':') && parseCount(owner) &&
                           line.find_first_not_of("0123456789,", 1) == std::string_view::npos);
    const bool hasList = line.starts_with('[') && line.ends_with(']') && parseCount(owner);
    if (owner.empty() || !(hasColon || hasList) || !owners.insert(owner).second) return std::nullopt;
    const std::string_view endsAWord = line.find_first_of(",;") == std::string_view::npos ? " \t()[]{}" : ",;()[]{}";
    std::string row;
    std::string_view label = owner;
    if (!takeItem(label, "", row)) return std::nullopt;
    line.remove_prefix(hasColon ? 1 : 0);
    for (passOver(line, " \t,;()[]{}"); !line.empty(); passOver(line, " \t,;()[]{}")) {
      if (!takeItem(line, endsAWord, row)) return std::nullopt;
    }
    table.append(row).append("\n");
  }
  if (owners.size() < 2) return std::nullopt;
  return table;
}

}  // namespace coevo
