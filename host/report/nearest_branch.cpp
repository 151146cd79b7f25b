#include "report/nearest_branch.hpp"

#include <cmath>

namespace coevo {
namespace {

struct StateRow {
  const Table* table;
  std::size_t row;
};

/// In nodes, summed over the states.
double distanceBetween(StateRow a, StateRow b, const Model& model) {
  double sum = 0;
  for (const std::string& state : model.states) {
    sum += std::abs(Column(*a.table, state).number(a.row) - Column(*b.table, state).number(b.row));
  }
  return std::isnan(sum) ? HUGE_VAL : sum;
}

}  // namespace

Table solutionsOnNearestBranch(const StoredResult& result) {
  const Table& ensemble = result.tables.ensemble;
  const Table& meanfield = result.tables.meanfield;
  const Table& branches = result.tables.branches;
  const Model& model = result.model;
  const std::string& parameter = result.axes[0].name;
  Table solutions = meanfield;
  for (std::size_t row = 0; row < meanfield.rows.size(); ++row) {
    const double value = Column(meanfield, parameter).number(row);
    const double direction = Column(meanfield, "direction").number(row);
    const std::map<std::string, std::string> theory = {{"theory", Column(meanfield, "theory").text(row)}};
    const std::vector<std::size_t> own = rowsWhere(ensemble, {{parameter, value}, {"direction", direction}});
    const std::vector<std::size_t> opposite = rowsWhere(ensemble, {{parameter, value}, {"direction", -direction}});
    if (own.empty() || opposite.empty()) continue;
    const auto distanceTo = [&](StateRow state) { return distanceBetween(state, {&ensemble, own[0]}, model); };

    std::optional<StateRow> nearest = StateRow{&meanfield, row};
    if (!branches.rows.empty() && !rowsWhere(branches, {}, theory).empty()) {
      for (const std::size_t stable : rowsWhere(branches, {{parameter, value}, {"stable", 1}}, theory)) {
        if (distanceTo({&branches, stable}) < distanceTo(*nearest)) nearest = {&branches, stable};
      }
    } else {
      const StateRow other{&ensemble, opposite[0]};
      const bool directionsDisagree = distanceTo(other) > 0.1 * static_cast<double>(result.record.nodes);
      if (directionsDisagree && distanceBetween(*nearest, other, model) < distanceTo(*nearest)) nearest.reset();
    }
    for (std::size_t column = 0; column < meanfield.columns.size(); ++column) {
      const std::string& name = meanfield.columns[column];
      if (name == parameter || name == "direction" || name == "theory" || name == "status") continue;
      solutions.rows[row][column] = nearest ? Column(*nearest->table, name).number(nearest->row) : std::nan("");
    }
  }
  return solutions;
}

}  // namespace coevo
