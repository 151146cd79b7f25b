#include "network/table_shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t sampledRows = 5000;
constexpr std::size_t mostLeadingRows = 20;

/// Such as "source". No other evidence is needed that a first row of two such words is a header.
bool surelyNamesAnEnd(std::string_view field) {
  return isOneOf(field, {"source", "target", "from", "to", "src", "dst", "fromnodeid", "tonodeid", "id1", "id2"});
}

/// Such as "Node A" or "source_id", which might be labels too.
bool mayNameAnEnd(std::string_view field) {
  std::string word = lowerCase(field);
  std::erase_if(word, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '.' || c == ':'; });
  for (const std::string_view stem : {"source", "target", "from", "to", "src", "dst", "origin", "destination", "sender",
                                      "receiver", "recipient", "ego", "alter", "start", "end"}) {
    if (word.starts_with(stem) && isOneOf(word.substr(stem.size()), {"", "id", "node", "name", "label"})) return true;
  }
  for (const std::string_view stem : {"node", "vertex", "id", "name", "person", "user", "actor", "gene", "protein"}) {
    if (word.starts_with(stem) && isOneOf(word.substr(stem.size()), {"1", "2", "a", "b", "i", "j"})) return true;
  }
  return surelyNamesAnEnd(field);
}

/// Of a header of two columns.
bool lacksAnEnd(const Fields& header) { return columnNamed(header, {"weight", "timestamp"}) < 2; }

template <class Test>
std::vector<std::size_t> columnsWhere(const Fields& row, const Test& test) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (test(row[column])) columns.push_back(column);
  }
  return columns;
}

bool hasNumberAt(const Fields& row, std::size_t column) { return column < row.size() && isNumber(row[column]); }

enum class Contacts { No, Perhaps, Surely };

/// Whether the rows are `time i j`, which would pass for `i j weight`. Then the third column spans what the second
/// does, and never equals it.
Contacts looksLikeContacts(std::span<const Fields> rows) {
  std::array<double, 3> least = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 3> most = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  bool ascends = true;
  bool everyTwentySeconds = true;  // as SocioPatterns records them
  bool secondIsRound = true;
  std::set<std::pair<double, double>> pairs;
  for (const Fields& row : rows) {
    if (row.size() < 3 || !parseNumber(row[0]) || !parseCount(row[1]) || !parseCount(row[2])) return Contacts::No;
    const std::array values = {*parseNumber(row[0]), *parseNumber(row[1]), *parseNumber(row[2])};
    if (values[1] == values[2]) return Contacts::No;
    ascends = ascends && values[0] >= most[0];
    everyTwentySeconds = everyTwentySeconds && std::fmod(values[0], 20) == 0;
    secondIsRound = secondIsRound && std::fmod(values[1], 10) == 0;
    pairs.emplace(values[1], values[2]);
    for (std::size_t i = 0; i < 3; ++i) {
      least[i] = std::min(least[i], values[i]);
      most[i] = std::max(most[i], values[i]);
    }
  }
  const auto overlap = [&](std::size_t a, std::size_t b) {
    return std::max(0.0, std::min(most[a], most[b]) - std::max(least[a], least[b]) + 1) /
           (std::max(most[a], most[b]) - std::min(least[a], least[b]) + 1);
  };
  const bool many = rows.size() >= 20;
  const bool pairsRecur = 2 * pairs.size() <= rows.size();
  if (many && ascends && overlap(1, 2) >= 0.5 && overlap(0, 1) < 0.25 && pairsRecur) return Contacts::Surely;
  const bool timed = ascends && everyTwentySeconds && !secondIsRound && most[0] > least[0];
  const bool alike = overlap(1, 2) >= 0.25 && overlap(1, 2) > 2 * overlap(0, 1);
  return timed || alike || (many && ascends && overlap(1, 2) >= 0.5) ? Contacts::Perhaps : Contacts::No;
}

class ShapeFinder {
 public:
  ShapeFinder(Rows& rows, const NetworkSource& source) : source_(source) {
    std::map<std::size_t, std::size_t> widths;
    while (rows_.size() < sampledRows && rows.next()) {
      rows_.push_back(rows.fields());
      lines_.emplace_back(rows.lineNumber(), rows.line());
      const std::size_t width = rows.fields().size();
      if (++widths[width] > widths[shape_.width] || shape_.width == 1) shape_.width = width;
    }
    if (rows_.empty()) throw InputError(source.file + " has no links; an edge list has two node labels a line");
  }

  TableShape find(bool isKonect) {
    if (!findNamedHeader()) {
      while (shape_.leadingRows + 1 < std::min(rows_.size(), mostLeadingRows) && isLeading(shape_.leadingRows))
        ++shape_.leadingRows;
      const Fields* last = shape_.leadingRows > 0 ? &rows_[shape_.leadingRows - 1] : nullptr;
      if (last != nullptr && last->size() >= 2 && last->size() == rows_[shape_.leadingRows].size())
        shape_.header = *last;
    }
    const std::span<const Fields> links = std::span(rows_).subspan(shape_.leadingRows);
    if (links.empty()) throw InputError(source_.file + " has no links below its header");
    nameRowNumbers(links);
    shape_.width =
        std::max(shape_.header.size(), shape_.header.empty() || !source_.columns.empty() ? links[0].size() : 0);
    shape_.thirdIsNumber = hasNumberAt(links[0], 2);

    if (!source_.columns.empty()) {
      takeGivenColumns();
    } else if (!takeNamedColumns()) {
      guessColumns(links, isKonect);
    }
    return shape_;
  }

 private:
  /// R leaves out the name of its column of row numbers, and by default puts them in quotes.
  void nameRowNumbers(std::span<const Fields> links) {
    if (shape_.header.empty() || links.size() < 2 || shape_.header.size() + 1 != links[0].size()) return;
    std::uint64_t next = 1;
    if (!std::ranges::all_of(links, [&](const Fields& row) { return parseCount(row[0]) == next++; })) return;
    if (lines_[shape_.leadingRows].second.starts_with('"') || !isNumber(links[0][1])) {
      shape_.header.insert(shape_.header.begin(), "");
    } else if (source_.columns.empty() && parseCount(links[0].back())) {
      askForColumns(shape_.leadingRows);
    }
  }

  /// In another row that is not the same throughout, as a header is where files were joined.
  bool recurs(std::size_t row, std::string_view field) const {
    return std::ranges::any_of(
        rows_, [&](const Fields& other) { return other != rows_[row] && std::ranges::count(other, field) > 0; });
  }

  /// A header that --columns or its own words give away. All above it is titles.
  bool findNamedHeader() {
    const bool byName = std::ranges::any_of(source_.columns, [](const std::string& one) { return !parseCount(one); });
    for (std::size_t row = 0; row < std::min(rows_.size(), mostLeadingRows); ++row) {
      const Fields& fields = rows_[row];
      const auto isThere = [&](const std::string& name) {
        return parseCount(name) || columnOf(fields, name) < fields.size();
      };
      if (byName ? !std::ranges::all_of(source_.columns, isThere) : !namesTwoEnds(row)) continue;
      shape_.leadingRows = row + 1;
      shape_.header = fields;
      return true;
    }
    if (byName) {
      throw InputError(fmt::format("--columns: {} has no header with {}; it begins with {}", source_.file,
                                   fmt::join(source_.columns, " and "), quote(lines_[0].second)));
    }
    return false;
  }

  bool namesTwoEnds(std::size_t row) const {
    const Fields& fields = rows_[row];
    if (row == 0 && fields.size() >= 2 && surelyNamesAnEnd(fields[0]) && surelyNamesAnEnd(fields[1])) return true;
    const std::vector<std::size_t> ends = columnsWhere(fields, mayNameAnEnd);
    if (row == 0 && fields.size() == 2 && ends.size() == 1 && lacksAnEnd(fields)) return true;  // to be refused
    if (ends.size() < 2 || recurs(row, fields[ends[0]]) || recurs(row, fields[ends[1]])) return false;
    if (row + 1 == rows_.size()) return false;
    // Not a title such as "links from A to B", nor the labels "node1 node2" above "node3 node4".
    const Fields& next = rows_[row + 1];
    const auto stemOf = [](std::string_view field) {
      return field.substr(0, field.find_last_not_of("0123456789") + 1);
    };
    return (next.size() + 1 >= fields.size() || ends[1] == 1) && next.size() > ends[1] &&
           stemOf(next[ends[0]]) != stemOf(fields[ends[0]]);
  }

  /// Whether the row is a title or a header, by how it differs from the rows below.
  bool isLeading(std::size_t row) const {
    const Fields& fields = rows_[row];
    const auto isLabel = [&](std::string_view field) { return !isNumber(field) && recurs(row, field); };
    if (fields.size() == 1) return !isNumber(fields[0]) && !isLabel(fields[0]);
    if (isLabel(fields[0]) || isLabel(fields[1]) || (isNumber(fields[0]) && isNumber(fields[1]))) return false;

    // Whether all rows pass the test, but for a few leading ones and this one.
    const auto standsOut = [&](const auto& test) {
      const auto first = std::find_if(rows_.begin() + static_cast<std::ptrdiff_t>(row), rows_.end(), test);
      const auto before = static_cast<std::size_t>(first - rows_.begin());
      return before > row && before <= mostLeadingRows && rows_.end() - first >= 2 &&
             std::all_of(first, rows_.end(), test);
    };
    const bool fullWidth = fields.size() == shape_.width;
    const bool allWords = !isNumber(fields[0]) && !isNumber(fields[1]);
    if (standsOut(
            [](const Fields& one) { return hasNumberAt(one, 1) && (hasNumberAt(one, 0) || hasNumberAt(one, 2)); }))
      return allWords || !fullWidth;
    if (fullWidth) return standsOut([](const Fields& one) { return hasNumberAt(one, 2); });
    return lines_[row + 1].first > lines_[row].first + 1;  // set apart by a blank line
  }

  static std::size_t columnOf(const Fields& header, const std::string& name) {
    return columnNamed(header, {lowerCase(name)});
  }

  void takeGivenColumns() {
    if (source_.columns.size() != 2) throw InputError("--columns takes the two ends' columns, such as 2,3 or from,to");
    for (std::size_t i = 0; i < 2; ++i) {
      const auto number = parseCount(source_.columns[i]);
      if (number && (*number == 0 || *number > shape_.width)) {
        throw InputError(
            fmt::format("--columns: {} has the columns 1 to {}, and no {}", source_.file, shape_.width, *number));
      }
      shape_.ends[i] = number ? *number - 1 : columnOf(shape_.header, source_.columns[i]);
    }
    if (shape_.ends[0] == shape_.ends[1]) throw InputError("--columns names one column twice");
  }

  bool takeNamedColumns() {
    const Fields& header = shape_.header;
    if (header.empty()) return false;
    if (header.size() == 2) {
      if (lacksAnEnd(header)) askForColumns(shape_.leadingRows - 1);
      return true;
    }
    std::vector<std::size_t> ends = columnsWhere(header, surelyNamesAnEnd);
    if (ends.size() < 2) ends = columnsWhere(header, mayNameAnEnd);
    if (ends.size() < 2)
      ends = columnsWhere(header, [](std::string_view name) { return isOneOf(name, {"i", "j", "u", "v"}); });
    if (ends.size() == 2 || (ends.size() > 2 && ends[1] == 1)) {
      shape_.ends = {ends[0], ends[1]};
      return true;
    }
    const std::vector<std::size_t> others = columnsWhere(header, [](std::string_view name) {
      return !isOneOf(name, {"", "weight", "value", "count", "t", "time", "timestamp", "date", "duration", "type"});
    });
    if (others.size() != 2) askForColumns(shape_.leadingRows - 1);
    shape_.ends = {others[0], others[1]};
    return true;
  }

  /// Only a weight, and in KONECT's files a time, is sure to be no node.
  void guessColumns(std::span<const Fields> links, bool isKonect) {
    shape_.guessed = true;
    if (shape_.width <= 2) return;
    const Contacts contacts = isKonect ? Contacts::No : looksLikeContacts(links);
    if (contacts == Contacts::Surely) {
      shape_.isContactList = true;
      shape_.ends = {1, 2};
    } else if (contacts == Contacts::Perhaps || shape_.width > (isKonect ? 4 : 3) || !shape_.thirdIsNumber) {
      askForColumns(shape_.leadingRows);
    }
  }

  [[noreturn]] void askForColumns(std::size_t row) const {
    throw InputError(fmt::format(
        "{}:{}: cannot tell which columns of {} are the nodes; give them with --columns, such as 1,2, or 2,3 "
        "after a time. A label with spaces goes in quotes, and a title after '#'",
        source_.file, lines_[row].first, quote(lines_[row].second)));
  }

  const NetworkSource& source_;
  std::vector<Fields> rows_;
  std::vector<std::pair<std::size_t, std::string_view>> lines_;
  TableShape shape_;
};

}  // namespace

TableShape findShape(Rows rows, const NetworkSource& source, bool isKonect) {
  return ShapeFinder(rows, source).find(isKonect);
}

}  // namespace coevo
