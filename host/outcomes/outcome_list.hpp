// Takes a run's outcomes in order, and passes them on: to the observer or into a table, and into moments and
// histograms.
#pragma once

#include "coevo/api/observer.hpp"
#include "outcomes/outcome.hpp"
#include "support/row_file.hpp"

namespace coevo {

class OutcomeList {
 public:
  /// Both must outlive it.
  OutcomeList(const OutcomePlan& plan, const Observer& observer);

  /// Whole rows.
  void add(RowFile::Words rows);

  const OutcomeMoments& moments() const { return moments_; }
  /// With no rows if the observer has had them. Call it once.
  Table takeTable() { return std::move(table_); }
  /// Of all realizations, whether they meet --given or not.
  Table histogramTable() const;

  /// The rows of the file, as writeCsv() would write their table.
  void writeFrom(const RowFile& file, std::ostream& stream) const;

 private:
  std::vector<Table::Cell> cellsOf(OutcomeRow row) const;

  const OutcomePlan& plan_;
  const Observer& observer_;
  std::vector<std::string> names_;
  Table table_;
  OutcomeMoments moments_;
  std::vector<Histogram> histograms_;  ///< by column
};

}  // namespace coevo
