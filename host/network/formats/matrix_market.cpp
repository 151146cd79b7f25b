// Matrix Market: an adjacency matrix, sparse or dense. An entry that is not 0 is a link.
#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/formats/lines.hpp"
#include "network/formats/readers.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

class MatrixReader {
 public:
  MatrixReader(std::string_view text, const NetworkSource& source) : rows_(text, source.file), builder_(source) {
    const std::string head = lowerCase(text.substr(0, 1 << 17));
    const std::size_t begin = head.find("%matrixmarket");
    if (begin == std::string::npos) {
      builder_.remark("it has no banner, and its first row is its size");
      return;
    }
    banner_ = head.substr(begin, head.find('\n', begin) - begin);
    bannerLine_ = lineAt(head, static_cast<std::ptrdiff_t>(begin));
  }

  Network read() && {
    const bool dense = says("array");
    bool found = rows_.next();
    while (found && rows_.lineNumber() < bannerLine_) found = rows_.next();
    const Fields& size = rows_.fields();
    if (!found || size.size() != (dense ? 2 : 3) ||
        !std::ranges::all_of(size, [](auto one) { return parseCount(one).has_value(); })) {
      rows_.fail(
          fmt::format("after the banner come the numbers of rows{}", dense ? " and columns" : ", columns and entries"));
    }
    height_ = *parseCount(size[0]);
    width_ = *parseCount(size[1]);
    const u64 entries = dense ? 0 : *parseCount(size[2]);
    builder_.expect(std::max(height_, width_), entries);
    if (height_ == width_) {
      builder_.addNumberedNodes(height_);
      if (says("general")) builder_.remark(directionIgnored);
    } else {
      builder_.addNumberedNodes(height_, sidePrefixes[0]);
      builder_.addNumberedNodes(width_, sidePrefixes[1]);
      builder_.remark(sidesRenamed);
    }
    if (dense) {
      readDense();
    } else {
      readSparse(entries);
    }
    if (rows_.next()) rows_.fail("there are more entries than the size line says");
    if (zeros_ > 0 && !dense) builder_.remark(fmt::format("entries of 0 dropped: {}", zeros_));
    return std::move(builder_).finish(NetworkFormat::MatrixMarket);
  }

 private:
  bool says(std::string_view word) const { return banner_.find(word) != std::string::npos; }

  void nextEntry() {
    if (!rows_.next()) rows_.fail("the file ends before all the entries that the size line says; is it cut short?");
  }

  void readSparse(u64 entries) {
    for (u64 entry = 0; entry < entries; ++entry) {
      nextEntry();
      const Fields& fields = rows_.fields();
      const u64 row = parseCount(fields[0]).value_or(0);
      const u64 column = fields.size() < 2 ? 0 : parseCount(fields[1]).value_or(0);
      if (row == 0 || column == 0 || row > height_ || column > width_) {
        rows_.fail(fmt::format("{} is not a row from 1 to {} and a column from 1 to {}", quote(rows_.line()), height_,
                               width_));
      }
      addEntry(row - 1, column - 1, 2);
    }
  }

  /// By columns, and of a symmetric matrix only the lower triangle.
  void readDense() {
    for (u64 column = 0; column < width_; ++column) {
      const u64 topOfTriangle = says("skew") ? column + 1 : column;
      for (u64 row = says("general") ? 0 : topOfTriangle; row < height_; ++row) {
        nextEntry();
        addEntry(row, column, 0);
      }
    }
  }

  void addEntry(u64 row, u64 column, std::size_t firstValue) {
    const Fields& fields = rows_.fields();
    bool isLink = fields.size() == firstValue;
    for (std::size_t i = firstValue; i < fields.size(); ++i) {
      const std::optional<double> value = parseNumber(fields[i]);
      if (!value) rows_.fail(quote(fields[i]) + " is not a number");
      isLink = isLink || *value != 0;
      if (*value != 0 && *value != 1) builder_.remark(weightsIgnored);
    }
    builder_.describeLink(rows_, fields.size() == firstValue + 1 ? fields[firstValue] : "");
    if (isLink) builder_.addLink(static_cast<u32>(row), static_cast<u32>(column + (height_ == width_ ? 0 : height_)));
    zeros_ += isLink ? 0 : 1;
  }

  Rows rows_;
  NetworkBuilder builder_;
  std::string banner_;
  std::size_t bannerLine_ = 0;
  u64 height_ = 0, width_ = 0, zeros_ = 0;
};

}  // namespace

bool isBareMatrixMarket(std::string_view text, bool isNamedSo) {
  WordLines lines(text, "");
  bool found = lines.next();
  while (found && isCommentMark(lines.line()[0])) found = lines.next();
  const auto height = parseCount(lines[0]);
  const auto width = parseCount(lines[1]);
  const auto entries = parseCount(lines[2]);
  if (lines.words().size() != 3 || !height || !width || !entries || !lines.next()) return false;
  if (height != width && lines.words().size() != 2) return false;  // so it would be an ordinary link
  u64 rows = 0;
  do {
    const auto isWithin = [](std::string_view word, u64 most) { return parseCount(word).value_or(0) - 1 < most; };
    if (!isWithin(lines[0], *height) || !isWithin(lines[1], *width)) return false;
    ++rows;
  } while (lines.next());
  return isNamedSo || (rows == entries && rows > 1);
}

Network parseMatrixMarket(std::string_view text, const NetworkSource& source) {
  return MatrixReader(text, source).read();
}

}  // namespace coevo
