// Some rows of a table, from which its possible readings are found. Each reading is then held to the whole file.
#pragma once

#include <cmath>
#include <span>
#include <unordered_set>

#include "network/tables/rows.hpp"

namespace coevo {

struct SampledRow {
  Fields fields;
  std::size_t cells;  ///< with the empty ones at the end
  std::string_view line;
  std::size_t lineNumber;
  bool beginsWithQuote;

  /// Empty past the end.
  std::string_view operator[](std::size_t column) const { return column < fields.size() ? fields[column] : ""; }
};

using SampledRows = std::span<const SampledRow>;

/// The first rows, and of a long file also short runs from all along it.
class Sample {
 public:
  /// The text must outlive it. Throws Misfit.
  Sample(std::string_view text, const std::string& file, const Dialect& dialect);

  /// At the start of the text.
  Rows reader() const { return start_; }
  const Dialect& dialect() const { return start_.dialect(); }

  std::vector<SampledRow> rows;
  std::vector<Rows::Comment> leadingComments;
  bool isWhole = true;

 private:
  Rows start_;  ///< which keeps the fields that had to be rewritten
};

/// The most common number of fields in a row, other than 1 if there is another.
std::size_t usualWidth(SampledRows rows);

/// What one column holds. Missing values do not count.
struct ColumnProfile {
  ColumnProfile(SampledRows rows, std::size_t column);

  enum class Kind { Wholes, Fractions, Dates, Words };  ///< with the least that all its cells are

  bool isNumeric() const { return kind == Kind::Wholes || kind == Kind::Fractions; }
  bool isBinary() const { return kind == Kind::Wholes && least >= 0 && most <= 1; }
  bool neverRepeats() const { return distinct.size() == cells; }
  /// From 0 or 1.
  bool countsRows() const {
    return kind == Kind::Wholes && ascends && neverRepeats() && least <= 1 &&
           most - least + 1 == static_cast<double>(cells);
  }

  Kind kind = Kind::Wholes;
  std::size_t cells = 0, zeros = 0;
  std::unordered_set<std::string_view> distinct;
  double least = HUGE_VAL, most = -HUGE_VAL;  ///< of its numbers
  bool ascends = true;                        ///< or stays the same
};

/// The values that both have, over those of the one that has fewer.
double shareInCommon(const ColumnProfile& a, const ColumnProfile& b);
/// The part of their ranges that both cover, over the part that either does. It is 0 unless both are numeric.
double rangeInCommon(const ColumnProfile& a, const ColumnProfile& b);
/// Whether they seem to draw on one set of labels.
bool areAlike(const ColumnProfile& a, const ColumnProfile& b);

}  // namespace coevo
