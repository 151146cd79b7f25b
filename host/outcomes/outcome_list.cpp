#include "outcomes/outcome_list.hpp"

#include <cmath>

#include "support/table_csv.hpp"

namespace coevo {

OutcomeList::OutcomeList(const OutcomePlan& plan, const Observer& observer) : plan_(plan), observer_(observer) {
  constexpr double finestTime = 0x1p-400;  // below the wait for the fastest rule that is allowed
  for (const OutcomeColumn& column : plan.columns) {
    names_.push_back(column.name);
    histograms_.emplace_back(column.isTime() ? finestTime : 1);
  }
  table_.columns = names_;
}

std::vector<Table::Cell> OutcomeList::cellsOf(OutcomeRow row) const {
  std::vector<Table::Cell> cells(row.begin(), row.end());
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (plan_.columns[i].isTime()) cells[i] = std::bit_cast<double>(row[i]);
  }
  return cells;
}

void OutcomeList::add(RowFile::Words rows) {
  for (; !rows.empty(); rows = rows.subspan(names_.size())) {
    const OutcomeRow row = rows.first(names_.size());
    table_.rows.push_back(cellsOf(row));
    moments_.add(row, plan_);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const double value = plan_.columns[i].numberIn(row[i]);
      if (plan_.columns[i].isMeasured() && !std::isnan(value)) histograms_[i].add(value);
    }
  }
  if (!observer_.outcomes || table_.rows.empty()) return;
  observer_.outcomes(table_);
  table_.rows.clear();
}

Table OutcomeList::histogramTable() const {
  Table table{{"outcome", "from", "to", "runs"}, {}};
  for (std::size_t i = 0; i < names_.size(); ++i) {
    for (const Histogram::Bin& bin : histograms_[i].bins())
      table.rows.push_back({names_[i], bin.from, bin.to, bin.runs});
  }
  return table;
}

void OutcomeList::writeFrom(const RowFile& file, std::ostream& stream) const {
  writeCsvHeader(stream, names_);
  file.forEachRow([&](OutcomeRow row) { writeCsvRow(stream, cellsOf(row)); });
}

}  // namespace coevo
