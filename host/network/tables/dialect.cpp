#include "network/tables/dialect.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "network/tables/cells.hpp"

namespace coevo {
namespace {

/// The first rows of a text, as one separator splits them.
class Trial {
 public:
  Trial(std::string_view text, const Dialect& dialect) : reader_(text, "", dialect) {
    constexpr int sampledRows = 200;
    for (int row = 0; row < sampledRows; ++row) {
      try {
        if (!reader_.next()) break;
        if (reader_.fields().size() >= 2) take();
      } catch (const Misfit&) {
        continue;  // the row is one that it does not split
      }
    }
  }

  char separator() const { return reader_.dialect().separator; }
  /// Those that it splits, by their lines.
  const std::map<std::size_t, Fields>& rows() const { return rows_; }
  std::size_t merit() const { return rows_.size() + cleanRows_; }

  bool hasOneWidth() const {
    const auto differs = [&](const auto& row) { return row.second.size() != rows_.begin()->second.size(); };
    return cleanRows_ == rows_.size() && std::ranges::none_of(rows_, differs);
  }

  /// As the two ends of links do.
  bool firstColumnsShareLabels() const {
    std::array<std::set<std::string_view>, 2> labels;
    for (const auto& [line, fields] : rows_) {
      for (std::size_t i = 0; i < 2; ++i) labels[i].insert(fields[i]);
    }
    const auto shared = std::ranges::count_if(labels[0], [&](std::string_view one) { return labels[1].contains(one); });
    return shared > 0 && 10 * static_cast<std::size_t>(shared) >= 3 * std::min(labels[0].size(), labels[1].size());
  }

 private:
  void take() {
    const Fields& fields = rows_[reader_.lineNumber()] = reader_.fields();
    const auto isClean = [&](std::string_view field) {
      if (field.empty() || reader_.isQuoted(field) || (field.starts_with('(') && field.ends_with(')'))) return true;
      for (std::size_t i = 0; i < field.size(); ++i) {
        const bool isProse = field.substr(i).starts_with(", ");
        if (!isProse && std::string_view("\t;,|").find(field[i]) != std::string_view::npos) return false;
      }
      return hasPairedBrackets(field);
    };
    cleanRows_ += isClean(fields[0]) && isClean(fields[1]) ? 1 : 0;
  }

  Rows reader_;
  std::map<std::size_t, Fields> rows_;
  std::size_t cleanRows_ = 0;
};

bool beginsWithTwoNumbers(const Fields& fields) {
  return fields[0].find(',') == std::string_view::npos && isNumber(fields[0]) && !fields[1].starts_with(',') &&
         isNumber(fields[1]);
}

/// Labels may have spaces in them, so blanks separate only where the other mark fails to.
bool blanksFitBetter(const Trial& blanks, const Trial& mark) {
  std::size_t forBlanks = 0;
  std::size_t forMark = mark.rows().size();
  bool hasDecimalCommas = mark.separator() == ',' && blanks.hasOneWidth() && !blanks.rows().empty();
  for (const auto& [line, fields] : blanks.rows()) {
    const auto other = mark.rows().find(line);
    const auto hasSpace = [](std::string_view field) { return field.find(' ') != std::string_view::npos; };
    if (other == mark.rows().end()) {
      ++forBlanks;
    } else if (beginsWithTwoNumbers(fields) && (hasSpace(other->second[0]) || hasSpace(other->second[1]))) {
      ++forBlanks;
      --forMark;
    }
    hasDecimalCommas = hasDecimalCommas && fields.size() > 2 && std::all_of(fields.begin() + 2, fields.end(), isNumber);
  }
  const bool blanksSplitAll =
      std::ranges::all_of(mark.rows(), [&](const auto& row) { return blanks.rows().contains(row.first); });
  if (forMark < forBlanks || (forMark == forBlanks && blanksSplitAll)) return true;
  if (!blanksSplitAll || !blanks.hasOneWidth()) return false;
  return hasDecimalCommas || mark.merit() < 2 * mark.rows().size() ||
         (blanks.firstColumnsShareLabels() && !mark.firstColumnsShareLabels());
}

}  // namespace

Dialect findDialect(std::string_view text, bool hasMarkedLabels) {
  constexpr std::size_t sampledBytes = 1 << 20;
  text = text.substr(0, std::max(sampledBytes, text.find('\n')));
  Dialect dialect{.quotesSpanLines = true, .hasMarkedLabels = hasMarkedLabels};
  const Trial blanks(text, dialect);
  std::vector<Trial> marks;
  for (const char mark : {'\t', ';', ',', '|'}) {  // of two that are as good, the first is the rarer in a label
    dialect.separator = mark;
    marks.emplace_back(text, dialect);
  }
  const Trial& best = *std::ranges::max_element(marks, {}, &Trial::merit);
  dialect.separator = blanksFitBetter(blanks, best) ? ' ' : best.separator();
  return dialect;
}

std::string_view nameOfSeparator(char separator) {
  static const std::map<char, std::string_view> names = {
      {' ', "blanks"}, {'\t', "tabs"}, {';', "semicolons"}, {',', "commas"}, {'|', "bars"}};
  return names.at(separator);
}

}  // namespace coevo
