#include "network/tables/adjacency_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/column_names.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// A missing one is 0. Nothing if it is a word.
std::optional<double> entryIn(std::string_view field) {
  if (field.size() == 1 && field[0] >= '0' && field[0] <= '9') return field[0] - '0';
  if (isMissing(field) || isOneOf(field, {"false"})) return 0;
  return isOneOf(field, {"true"}) ? 1 : numberIn(field);
}

/// Such as 0, 1, 2 or 1, 2, 3.
template <class Range>
bool countsUp(const Range& fields) {
  const u64 first = parseCount(*fields.begin()).value_or(2);
  u64 next = first;
  return first <= 1 && std::ranges::all_of(fields, [&](std::string_view one) { return parseCount(one) == next++; });
}

bool isAWord(std::string_view field) { return !entryIn(field); }

Fields firstColumnOf(SampledRows rows) {
  Fields column;
  for (const SampledRow& row : rows) column.push_back(row[0]);
  return column;
}

/// Each row ends on the diagonal.
bool isLowerTriangle(SampledRows rows) {
  std::size_t width = 0;
  return rows.size() >= 3 && std::ranges::all_of(rows, [&](const SampledRow& row) {
           return row.fields.size() == ++width && entryIn(row.fields.back()) == 0;
         });
}

bool beginsWithColumnNames(SampledRows rows) {
  const Fields& top = rows[0].fields;
  if (rows.size() < 2 || top.size() < 2) return false;
  const std::span<const std::string_view> afterCorner = std::span(top).subspan(1);
  const bool lacksCorner = rows[0].cells + 1 == rows.back().cells;
  if (lacksCorner || std::ranges::any_of(afterCorner, isAWord) || (isAWord(top[0]) && !isAWord(rows[1][0])))
    return true;
  // The names may be numbers too. Each is then there once, as few entries would be.
  const bool allDiffer = std::unordered_set(afterCorner.begin(), afterCorner.end()).size() == afterCorner.size();
  const bool isMirrored = std::ranges::equal(afterCorner, firstColumnOf(rows.subspan(1)));
  if (top[0].empty()) return allDiffer && (isMirrored || top.size() > 3);
  return top.size() > 2 &&
         ((countsUp(top) && rows.size() == top.size() + 1) || (top.size() > 4 && isMirrored && countsUp(afterCorner)));
}

/// Where the entries are, and what the rows and columns are called.
struct MatrixLayout {
  explicit MatrixLayout(const Sample& sample) {
    std::size_t cells = sample.rows.back().cells;
    const auto isTitle = [&](const SampledRow& row) {
      return isAWord(row[0]) && (row.fields.size() == 1 || row.cells + 1 < cells);
    };
    while (titles + 1 < sample.rows.size() && isTitle(sample.rows[titles])) ++titles;
    const SampledRows all = SampledRows(sample.rows).subspan(titles);
    isTriangle = isLowerTriangle(all);
    hasHeader = !isTriangle && beginsWithColumnNames(all);
    body = all.subspan(hasHeader ? 1 : 0);

    const Fields& top = all[0].fields;
    const bool lacksCorner = hasHeader && all[0].cells + 1 == cells;
    const auto endsInSeparator = [](const SampledRow& row) { return row.fields.size() < row.cells; };
    if (top.size() + 1 == all[0].cells && std::ranges::all_of(all, endsInSeparator)) --cells;
    const bool hasOneColumnMore =
        body.size() + 1 == cells && (hasHeader || (cells > 4 && countsUp(firstColumnOf(body))));
    hasRowNames =
        !isTriangle && (isAWord(body[0][0]) || lacksCorner || (hasHeader && top[0].empty()) || hasOneColumnMore);
    width = isTriangle ? all.size() : cells - (hasRowNames ? 1 : 0);
    if (hasHeader) columnNames.assign(top.begin() + (hasRowNames && !lacksCorner ? 1 : 0), top.end());
  }

  /// In the sample's body.
  std::optional<double> entry(std::size_t row, std::size_t column) const {
    return entryIn(body[row][column + (hasRowNames ? 1 : 0)]);
  }

  std::size_t titles = 0;
  bool isTriangle, hasHeader, hasRowNames;
  std::size_t width;  ///< of the entries
  Fields columnNames;
  SampledRows body;
};

class MatrixTableReader {
 public:
  MatrixTableReader(const Sample& sample, const MatrixLayout& layout, const NetworkSource& source)
      : layout_(layout), start_(sample.reader()), builder_(source) {
    for (std::size_t row = 0; row < layout.titles + (layout.hasHeader ? 1 : 0); ++row) start_.next();
    for (Rows rows = start_; rows.next();) {
      rowNames_.emplace_back(layout.hasRowNames ? std::string(rows.fields()[0]) : std::to_string(rowNames_.size() + 1));
    }
    matchColumnsToRows();
  }

  std::size_t height() const { return rowNames_.size(); }
  bool isOfOneKind() const { return !nodeOfColumn_.empty(); }
  bool hasSameNames() const { return hasSameNames_; }

  Network read() && {
    addNodes();
    u64 missing = 0;
    u32 node = 0;
    for (Rows rows = start_; rows.next(); ++node) {
      const std::size_t first = layout_.hasRowNames ? 1 : 0;
      const std::size_t cells = layout_.isTriangle ? node + 1 : first + layout_.width;
      if (rows.fields().size() > cells || rows.cells() < cells) {
        rows.fail(fmt::format("this row of the matrix has {} columns, and should have {}", rows.cells(), cells));
      }
      for (std::size_t column = first; column < rows.fields().size(); ++column) {
        const std::string_view field = rows.fields()[column];
        const std::optional<double> value = entryIn(field);
        if (!value) rows.fail(quote(field) + " is in a matrix, and is not a number");
        missing += *value == 0 && !field.empty() && isMissing(field) ? 1 : 0;
        if (*value == 0) continue;
        if (*value != 1) builder_.remark(weightsIgnored);
        builder_.describeLink(rows, field);
        builder_.addLink(node, nodeOfColumn_[column - first]);
      }
    }
    if (missing > 0) builder_.remark(fmt::format("missing entries taken as 0: {}", missing));
    return std::move(builder_).finish(NetworkFormat::AdjacencyMatrix);
  }

 private:
  /// R puts an X before a name that is a number, and calls columns with no name V1, V2 and so on.
  void matchColumnsToRows() {
    if (height() != layout_.width) return;
    const Labels rows(rowNames_);
    const bool bothHaveNames = layout_.hasRowNames && layout_.columnNames.size() == layout_.width;
    std::vector<u32> byName;
    for (std::size_t column = 0; bothHaveNames && column < layout_.width; ++column) {
      const std::string_view name = layout_.columnNames[column];
      const bool isFromR = rows.find(name) == none && (name.starts_with('X') || name.starts_with('V'));
      byName.push_back(rows.find(name.substr(isFromR ? 1 : 0)));
    }
    hasSameNames_ = bothHaveNames && std::ranges::count(byName, none) == 0 && rows.size() == height();
    const bool rowsAreNumbered = countsUp(rowNames_);
    if (bothHaveNames && !hasSameNames_ && !rowsAreNumbered && std::ranges::count(byName, none) == std::ssize(byName))
      return;
    for (u32 column = 0; column < layout_.width; ++column)
      nodeOfColumn_.push_back(hasSameNames_ ? byName[column] : column);
  }

  void addNodes() {
    const Fields& names = layout_.columnNames;
    const bool columnsHaveNames = names.size() == layout_.width;
    std::vector<std::string> labels = rowNames_;
    if (isOfOneKind()) {
      builder_.addNumberedNodes(height());
      const bool rowsSayMore = layout_.hasRowNames && (hasSameNames_ || !countsUp(rowNames_));
      if (columnsHaveNames && !rowsSayMore) labels.assign(names.begin(), names.end());
      builder_.remark(fmt::format("{} rows and columns{}", height(),
                                  layout_.hasRowNames || columnsHaveNames ? ", with names" : ", numbered from 1"));
    } else {
      builder_.addNumberedNodes(height(), sidePrefixes[0]);
      builder_.addNumberedNodes(layout_.width, sidePrefixes[1]);
      for (u32 column = 0; column < layout_.width; ++column)
        nodeOfColumn_.push_back(static_cast<u32>(height()) + column);
      builder_.remark(fmt::format("bipartite, with {} rows and {} columns", height(), layout_.width));
      labels.insert(labels.end(), names.begin(), names.end());
      if (!layout_.hasRowNames || !columnsHaveNames) return builder_.remark(sidesRenamed);
    }
    builder_.preferLabels(labels);
  }

  const MatrixLayout& layout_;
  Rows start_;
  NetworkBuilder builder_;
  std::vector<std::string> rowNames_;
  std::vector<u32> nodeOfColumn_;
  bool hasSameNames_ = false;
};

/// What the sample's entries show.
struct MatrixEntries {
  explicit MatrixEntries(const MatrixLayout& layout) {
    for (std::size_t row = 0; row < layout.body.size() && areNumbers; ++row) {
      for (std::size_t column = 0; column < layout.width && areNumbers; ++column) take(layout, row, column);
      rowsWithTwoZeros += layout.entry(row, 0) == 0 && layout.entry(row, 1) == 0 ? 1 : 0;
    }
  }

  void take(const MatrixLayout& layout, std::size_t row, std::size_t column) {
    const std::optional<double> entry = layout.entry(row, column);
    areNumbers = entry.has_value();
    const double value = entry.value_or(0);
    areBinary = areBinary && (value == 0 || value == 1);
    beginWithFractions = beginWithFractions || (column < 2 && value != std::floor(value));
    if (row == column) hasZeroDiagonal = hasZeroDiagonal && value == 0;
    if (row == column) areSymmetric = areSymmetric && entry == layout.entry(0, 0);
    if (column < row && row < layout.width) areSymmetric = areSymmetric && entry == layout.entry(column, row);
  }

  bool areNumbers = true, areBinary = true, hasZeroDiagonal = true, beginWithFractions = false;
  bool areSymmetric = true;          ///< with one value along the diagonal
  std::size_t rowsWithTwoZeros = 0;  ///< at their start. An edge list has at most one.
};

}  // namespace

Network readAdjacencyMatrix(const Sample& sample, const NetworkSource& source) {
  const MatrixLayout layout(sample);
  return MatrixTableReader(sample, layout, source).read();
}

std::optional<Network> readIfAdjacencyMatrix(const Sample& sample, const NetworkSource& source) {
  const MatrixLayout layout(sample);
  const Fields& top = sample.rows[layout.titles].fields;
  const bool namesTwoEnds = layout.hasHeader && top.size() < 8 && !namedPairs(top).empty();
  const auto hasOtherWidth = [&](const SampledRow& row) { return row.cells != layout.body.back().cells; };
  if (layout.width < 2 || layout.body.size() < 2 ||
      (!layout.isTriangle && std::ranges::any_of(layout.body, hasOtherWidth)))
    return std::nullopt;
  if (layout.width == 2 && !(layout.hasHeader && layout.hasRowNames && layout.body.size() == 2)) return std::nullopt;
  const MatrixEntries entries(layout);
  const bool hasManyZeros = entries.rowsWithTwoZeros >= 2 && 10 * entries.rowsWithTwoZeros >= layout.body.size();
  const bool mayBeSquare = sample.isWhole ? layout.body.size() == layout.width : layout.body.size() <= layout.width;
  const bool mayBeOfTwoKinds =
      layout.width >= 3 && (entries.areBinary || hasManyZeros) && layout.body.size() + layout.width > 5;
  const bool hasAllNames = mayBeSquare && layout.width > 2 && layout.hasHeader && layout.hasRowNames && top[0].empty();
  if (!(entries.areNumbers || hasAllNames) || !(mayBeSquare || (mayBeOfTwoKinds && !namesTwoEnds))) return std::nullopt;

  MatrixTableReader reader(sample, layout, source);
  const bool hasNumberInCorner = top.size() > layout.width && isNumber(top[0]);  // so its names may be a row
  if (reader.hasSameNames() && !hasNumberInCorner) return std::move(reader).read();
  if (!entries.areNumbers || layout.width == 2 || namesTwoEnds) return std::nullopt;
  const bool looksLikeOne =
      entries.areBinary || entries.hasZeroDiagonal || entries.areSymmetric || entries.beginWithFractions;
  if (reader.isOfOneKind() && looksLikeOne) return std::move(reader).read();
  const auto isPadded = [](const SampledRow& row) { return row.fields.size() < row.cells; };
  if (!mayBeOfTwoKinds && std::ranges::any_of(sample.rows, isPadded)) return std::nullopt;  // as an adjacency list is
  if (!mayBeOfTwoKinds && (layout.width == 3 || (layout.hasHeader && !layout.hasRowNames && layout.width < 8)))
    return std::nullopt;
  const std::string matrix = reader.isOfOneKind() ? "an adjacency matrix"
                                                  : fmt::format("a two-mode matrix that joins {} nodes to {} others",
                                                                reader.height(), layout.width);
  std::vector<Alternative> readings = {{matrix, "--format adjacency-matrix"},
                                       {"an edge list with further columns", "--format edge-list"}};
  if (ColumnProfile(layout.body, 0).neverRepeats() && !entries.areBinary)
    readings.push_back({"an adjacency list", "--format adjacency-list"});
  throw twoReadings(source.file, "the table", readings);
}

}  // namespace coevo
