#include "network/tables/heading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/column_names.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostLeadingRows = 20;

/// Such as "# Columns: source, target (weight)". Its separator need not be the table's.
Fields namesInComment(std::string_view line, std::size_t width) {
  line = trim(line.substr(std::min(line.find_first_not_of("#%"), line.size())));
  for (const std::string_view names : {line, trim(line.substr(line.find(": ") + 1))}) {
    for (const char separator : {'\t', ';', ',', '|', ' '}) {
      Fields fields = split(names, separator);
      std::erase(fields, "");
      for (std::string_view& field : fields) {
        field.remove_prefix(std::min(field.find_first_not_of("\"'<[("), field.size()));
        field = field.substr(0, field.find_last_not_of("\"'>])") + 1);
      }
      if (fields.size() == width) return fields;
    }
  }
  return {};
}

class HeadingFinder {
 public:
  HeadingFinder(const Sample& sample, const NetworkSource& source)
      : sample_(sample), rows_(sample.rows), source_(source), width_(usualWidth(rows_)) {}

  Heading find() const {
    const bool byName = std::ranges::any_of(source_.columns, [](const std::string& one) { return !parseCount(one); });
    const std::size_t searched = source_.assumed.header == false ? 0 : std::min(rows_.size(), mostLeadingRows);
    for (std::size_t row = 0; row < searched; ++row) {
      if (byName ? hasGivenNames(rows_[row].fields) : namesTwoEnds(row)) return {row + 1, rows_[row].fields};
    }
    Heading heading = byName ? Heading() : headingByContrast();
    if (heading.names.empty()) lookInComments(heading, byName);
    if (byName && heading.names.empty()) {
      throw InputError(fmt::format("--columns: {} has no header with {}; it begins with {}", source_.file,
                                   fmt::join(source_.columns, " and "), quote(rows_[0].line)));
    }
    return heading;
  }

 private:
  bool hasGivenNames(const Fields& fields) const {
    return std::ranges::all_of(source_.columns, [&](const std::string& name) {
      return parseCount(name) || columnNamed(fields, {lowerCase(name)}) < fields.size();
    });
  }

  /// In another row that is not the same throughout, as a header is where files were joined.
  bool recurs(std::size_t row, std::string_view field) const {
    return std::ranges::any_of(rows_, [&](const SampledRow& other) {
      return other.fields != rows_[row].fields && std::ranges::count(other.fields, field) > 0;
    });
  }

  /// Whether the row has a label like node1, and the next has one like node3 in that column.
  bool isNumberedLikeTheNext(std::size_t row, std::size_t column) const {
    const auto stemOf = [](std::string_view field) {
      return field.substr(0, field.find_last_not_of("0123456789") + 1);
    };
    return !rows_[row][column].empty() && stemOf(rows_[row][column]) == stemOf(rows_[row + 1][column]);
  }

  bool namesTwoEnds(std::size_t row) const {
    const Fields& fields = rows_[row].fields;
    if (row == 0 && fields.size() >= 2 && surelyNamesAnEnd(fields[0]) && surelyNamesAnEnd(fields[1])) return true;
    const std::vector<ColumnPair> pairs = namedPairs(fields);
    if (pairs.empty() || row + 1 == rows_.size()) return false;
    const auto [first, second] = pairs.front();
    if (recurs(row, fields[first]) || recurs(row, fields[second]) || isNumberedLikeTheNext(row, first)) return false;
    // Not a title such as "links from A to B", nor a link such as "u v" among others of single letters.
    const SampledRow& next = rows_[row + 1];
    const bool isLikeALabel = fields[first].size() == 1 && next[first].size() == 1 && !isNumber(next[first]);
    const bool fitsTheBody = (next.cells + 1 >= fields.size() || second == 1) && next.cells > second;
    return fitsTheBody && !isLikeALabel &&
           (row == 0 || fields.size() > 2 || isTitle(row - 1) || surelyNamesAnEnd(fields[0]));
  }

  Heading headingByContrast() const {
    Heading heading;
    const std::size_t most = std::min(rows_.size() - 1, mostLeadingRows);
    while (heading.rows < most && isTitle(heading.rows) && !isHeader(heading.rows)) ++heading.rows;
    const bool hasHeader = source_.assumed.header.value_or(heading.rows < most && isHeader(heading.rows));
    if (!hasHeader) return heading;
    const Fields& header = rows_[heading.rows++].fields;
    if (std::ranges::all_of(header, isNumber)) heading.count = parseCount(header[0]).value_or(0);
    if (heading.count == 0) heading.names = header;
    return heading;
  }

  bool hasALabelOfTheBody(std::size_t row) const {
    const auto isLabel = [&](std::string_view field) {
      return !field.empty() && !isNumber(field) && recurs(row, field);
    };
    return isLabel(rows_[row][0]) || isLabel(rows_[row][1]);
  }

  bool isTitle(std::size_t row) const {
    const Fields& fields = rows_[row].fields;
    if (hasALabelOfTheBody(row) || (isNumber(fields[0]) && (fields.size() == 1 || isNumber(fields[1])))) return false;
    if (fields.size() == 1) return true;
    const bool isSetApart = rows_[row + 1].lineNumber > rows_[row].lineNumber + 1;
    if (fields.size() != width_ && isSetApart && rows_.size() > row + 2 &&
        rows_[row + 2].lineNumber <= rows_[row + 1].lineNumber + 2)
      return true;
    // Words above a table of numbers. A further row of them may be its header.
    const auto hasNumbers = [](const SampledRow& one) {
      return isNumber(one[1]) && (isNumber(one[0]) || isNumber(one[2]));
    };
    const auto body = std::find_if(rows_.begin() + static_cast<std::ptrdiff_t>(row), rows_.end(), hasNumbers);
    const auto above = static_cast<std::size_t>(body - rows_.begin());
    const bool standsOut = above > row && above <= mostLeadingRows && rows_.end() - body >= 2 &&
                           std::all_of(body, rows_.end(), hasNumbers);
    const bool allWords = !isNumber(fields[0]) && !isNumber(fields[1]);
    return standsOut && (fields.size() != width_ || (allWords && above > row + 1));
  }

  bool isHeader(std::size_t row) const {
    const SampledRow& own = rows_[row];
    const SampledRows below = SampledRows(rows_).subspan(row + 1);
    if (own.fields.size() < 2 || hasALabelOfTheBody(row)) return false;
    if (isNumberedFromZero(own.fields)) {  // as pandas names columns that have no names
      const std::size_t first = own[0].empty() ? 1 : 0;
      return first == 1 || (ColumnProfile(below, 0).most < 0 && ColumnProfile(below, 1).most < 0) ||
             (own.fields.size() > 2 && ColumnProfile(below, 1).most < 0 && ColumnProfile(below, 2).most < 0);
    }
    if (std::ranges::any_of(own.fields, isNumber) || std::ranges::any_of(own.fields, isDate)) return false;
    if (own[0].empty() && own.fields.size() > 2 && ColumnProfile(below, 0).neverRepeats())
      return true;  // above an index
    const bool hasColumnWords = std::ranges::all_of(own.fields, isColumnWord) && !isNumberedLikeTheNext(row, 0);
    if (hasColumnWords && (own.fields.size() > 2 || own[0].size() + own[1].size() > 2)) return true;

    const bool lacksRowName = own.cells + 1 == below.front().cells && own.beginsWithQuote;
    if (own.fields.size() != width_ && own.cells != below.front().cells && !lacksRowName) return false;
    for (std::size_t column = 0; column < std::min(own.fields.size(), mostLeadingRows); ++column) {
      const ColumnProfile cells(below, column);
      const ColumnProfile other(below, column == 0 ? 1 : 0);
      const bool mixesWithWords =
          column < 2 && other.kind == ColumnProfile::Kind::Words && shareInCommon(cells, other) > 0;
      const bool isAboveNumbers = cells.kind != ColumnProfile::Kind::Words && !mixesWithWords;
      if (isAboveNumbers && !isMissing(own[column]) && (below.size() >= 2 || column != 1)) return true;
    }
    return false;
  }

  static bool isNumberedFromZero(const Fields& fields) {
    std::uint64_t next = 0;
    const auto first = fields.begin() + (fields[0].empty() ? 1 : 0);
    return std::all_of(first, fields.end(), [&](std::string_view field) { return parseCount(field) == next++; });
  }

  void lookInComments(Heading& heading, bool byName) const {
    for (const Rows::Comment& comment : sample_.leadingComments) {
      const Fields names = namesInComment(comment.line, width_);
      const bool namesColumns = byName ? hasGivenNames(names)
                                       : !namedPairs(names).empty() || (std::ranges::all_of(names, isColumnWord) &&
                                                                        std::ranges::none_of(names, isNumber));
      if (names.size() < 2 || !namesColumns) continue;
      heading.names = names;
      heading.lineOfComment = comment.lineNumber;
    }
  }

  const Sample& sample_;
  const std::vector<SampledRow>& rows_;
  const NetworkSource& source_;
  std::size_t width_;
};

}  // namespace

Heading findHeading(const Sample& sample, const NetworkSource& source) {
  COEVO_EXPECT(!sample.rows.empty());
  return HeadingFinder(sample, source).find();
}

void skipHeading(Rows& rows, const Heading& heading, NetworkBuilder& builder) {
  for (std::size_t row = 0; row < heading.rows && rows.next(); ++row) {
    const bool isHeader = row + 1 == heading.rows && heading.lastRowIsHeader();
    builder.remark(fmt::format("{} {} skipped", isHeader ? "header" : "title", quote(rows.line())));
  }
}

}  // namespace coevo
