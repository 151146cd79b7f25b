#include "results/closure_scores.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace coevo {

std::vector<std::string> closureColumns() {
  return {"closure",          "chain",        "measured",       "predicted", "error", "error_se",
          "predicted_within", "error_within", "error_within_se"};
}

std::vector<Table::Cell> closureCells(const Closure& closure, const Relation& relation, const Score& score,
                                      const ScoreWithin& within) {
  return {closure.name,
          relation.label,
          score.measured,
          score.predicted,
          score.error,
          score.standardError,
          within.ratio * score.measured,
          std::abs(1 - within.ratio),
          within.standardError};
}

std::string noteOnAveraging(const Table& closures) {
  constexpr double leastShift = 0.02;
  if (std::ranges::count(closures.columns, "error_within") == 0) return "";
  struct Shifts {
    std::size_t rows = 0, shiftedRows = 0;
    double largest = 0;
  };
  std::map<std::pair<Table::Cell, Table::Cell>, Shifts> ofRelation;
  for (std::size_t row = 0; row < closures.rows.size(); ++row) {
    const auto number = [&](const std::string& column) { return closures.number(row, column); };
    const double shift = std::abs(number("predicted") - number("predicted_within")) / number("measured");
    if (!std::isfinite(shift)) continue;
    Shifts& shifts = ofRelation[{closures.at(row, "closure"), closures.at(row, "chain")}];
    shifts.rows += 1;
    if (shift <= leastShift || !(shift > 3 * number("error_within_se"))) continue;
    shifts.shiftedRows += 1;
    shifts.largest = std::max(shifts.largest, shift);
  }
  std::erase_if(ofRelation, [](const auto& entry) { return 10 * entry.second.shiftedRows < entry.second.rows; });
  if (ofRelation.empty()) return "";
  const auto worst = std::ranges::max_element(ofRelation, {}, [](const auto& entry) { return entry.second.largest; });
  return fmt::format(
      "The counts differ so much between realizations that averaging them shifts the scores, that of '{}' for {} by up "
      "to {:.0f}%. Judge the closures by their errors within the realizations.",
      std::get<std::string>(worst->first.first), std::get<std::string>(worst->first.second),
      100 * worst->second.largest);
}

}  // namespace coevo
