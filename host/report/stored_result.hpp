// A run, a sweep or a branch as a report sees it: the same whether it has just finished or is read from its folder.
#pragma once

#include "plan/grid.hpp"
#include "storage/record.hpp"

namespace coevo {

/// A table's column, found once.
class Column {
 public:
  /// Throws InputError if there is none of this name.
  Column(const Table& table, const std::string& name);

  double number(std::size_t row) const {
    const Table::Cell& cell = table_->rows[row][index_];
    return std::holds_alternative<double>(cell) ? std::get<double>(cell)
                                                : static_cast<double>(std::get<std::uint64_t>(cell));
  }
  const std::string& text(std::size_t row) const { return std::get<std::string>(table_->rows[row][index_]); }

 private:
  const Table* table_;
  std::size_t index_;
};

inline bool hasColumn(const Table& table, const std::string& name) {
  return std::ranges::count(table.columns, name) > 0;
}

/// Of a sweep's point.
inline bool isPlainStatus(const std::string& status) { return status == "settled" || status == "ended"; }

/// The rows whose columns have these values and texts.
std::vector<std::size_t> rowsWhere(const Table& table, const Values& values,
                                   const std::map<std::string, std::string>& texts = {});

struct StoredResult {
  /// `given` must outlive it. Throws InputError.
  StoredResult(const Result& given, const std::filesystem::path& folder);

  bool isSweep() const { return !record.options.vary.empty(); }
  /// Whether it has the chains that closures need.
  bool countsAll() const { return record.options.count.empty() || record.options.count == "all"; }
  /// Its name on the command line.
  std::string subcommand() const { return nameOf(record.command); }
  std::string labelOf(const std::string& theory) const;
  /// A closure or theory keeps its style in every figure.
  std::size_t styleOf(const std::string& name) const;
  /// Those of the model that have rows in the table of theories.
  std::vector<std::string> theories() const;
  /// Of the relations that were scored, each once, such as "NSR+SSR".
  std::vector<std::string> relationLabels() const;

  /// The theories' solutions that the simulation is to be held against. They are meanfield.csv's, except under
  /// hysteresis.
  const Table& solutions() const { return onBranches_ ? *onBranches_ : tables.meanfield; }

  const Result& tables;
  Record record;
  Model model;
  std::vector<Axis> axes;  ///< of a sweep

 private:
  std::optional<Table> onBranches_;
};

}  // namespace coevo
