#include "report/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "results/closure_scores.hpp"

namespace coevo {
namespace {

using Entries = std::vector<std::pair<std::string, ErrorSummary>>;

Table emptyRanking(const StoredResult& result, const std::string& group) {
  return {{group, "rank", group == "state" ? "theory" : "closure", "median error", "largest error",
           result.isSweep() ? "points" : "times"},
          {}};
}

void addRanked(Table& table, const std::string& group, Entries entries) {
  const auto percent = [](double share) { return std::isnan(share) ? "n/a" : fmt::format("{:.2f}%", 100 * share); };
  std::ranges::stable_sort(entries, {},
                           [](const auto& entry) { return entry.second.count > 0 ? entry.second.median : HUGE_VAL; });
  std::uint64_t rank = 0;
  for (const auto& [name, errors] : entries) {
    table.rows.push_back({group, errors.count > 0 ? std::to_string(++rank) : "n/a", name, percent(errors.median),
                          percent(errors.largest), errors.count});
  }
}

/// The time, or the varied parameters.
std::vector<double> placeOf(const StoredResult& result, const Table& table, std::size_t row) {
  std::vector<double> place;
  if (!result.isSweep()) place.push_back(Column(table, "t").number(row));
  for (const Axis& axis : result.axes) place.push_back(Column(table, axis.name).number(row));
  return place;
}

}  // namespace

ErrorSummary::ErrorSummary(std::vector<double> errors) : median(std::nan("")), largest(median) {
  std::erase_if(errors, [](double error) { return !std::isfinite(error); });
  count = errors.size();
  if (errors.empty()) return;
  std::ranges::sort(errors);
  median = (errors[count / 2] + errors[(count - 1) / 2]) / 2;
  largest = errors.back();
}

Table rankClosures(const StoredResult& result) {
  const Table& scores = result.tables.closures;
  const Column error(scores, noteOnAveraging(scores).empty() ? "error" : "error_within");
  Table table = emptyRanking(result, "chain");
  for (const std::string& label : result.relationLabels()) {
    Entries entries;
    for (const Closure& closure : result.model.closures) {
      std::vector<double> errors;
      for (const std::size_t row : rowsWhere(scores, {}, {{"closure", closure.name}, {"chain", label}}))
        errors.push_back(error.number(row));
      if (!errors.empty()) entries.emplace_back(closure.name, errors);
    }
    addRanked(table, label, entries);
  }
  return table;
}

Table rankTheories(const StoredResult& result) {
  const Table& ensemble = result.tables.ensemble;
  const Table& meanfield = result.solutions();
  std::map<std::vector<double>, std::size_t> rowAt;
  for (std::size_t row = 0; row < ensemble.rows.size(); ++row) rowAt[placeOf(result, ensemble, row)] = row;
  Table table = emptyRanking(result, "state");
  for (const std::string& state : result.model.states) {
    const Column simulated(ensemble, state);
    const Column solved(meanfield, state);
    Entries entries;
    for (const std::string& theory : result.theories()) {
      std::vector<double> errors;
      for (const std::size_t row : rowsWhere(meanfield, {}, {{"theory", theory}})) {
        const auto found = rowAt.find(placeOf(result, meanfield, row));
        if (found != rowAt.end()) errors.push_back(std::abs(1 - solved.number(row) / simulated.number(found->second)));
      }
      entries.emplace_back(theory, errors);
    }
    addRanked(table, state, entries);
  }
  return table;
}

}  // namespace coevo
