// What is wanted of single realizations: the columns of an outcome, the condition of --given, and the further tables.
#pragma once

#include <bit>

#include "plan/measurements.hpp"

namespace coevo {

/// A word for each column: a count as it is, and a time as the bits of a double.
using OutcomeRow = std::span<const u64>;

struct OutcomeColumn {
  enum class Kind {
    Run,
    StopTime,
    Chain,
    Peak,
    PeakTime,
    Fired,
    Components,
    LargestComponent,
    Triangles,
    TriggerTime,
    Given
  };

  std::string name;
  Kind kind;
  u32 of = 0;  ///< a chain of the measurements, a state, a rule of the model file, or a triggered measure

  bool isTime() const { return kind == Kind::StopTime || kind == Kind::PeakTime || kind == Kind::TriggerTime; }
  /// Whether it says what happened, and not which realization it is.
  bool isMeasured() const { return kind != Kind::Run && kind != Kind::Given; }
  double numberIn(u64 word) const { return isTime() ? std::bit_cast<double>(word) : static_cast<double>(word); }
};

/// The columns begin with `run` and `t_stop`, and the counts of the states come next.
inline constexpr std::size_t placeOfStopTime = 1;
inline constexpr std::size_t placeOfFirstState = 2;

/// The formula of --given.
class Condition {
 public:
  /// Throws InputError.
  Condition(const std::string& text, const std::vector<OutcomeColumn>& columns, const Model& model,
            const Measurements& measurements);

  const std::string& text() const { return formula_.text(); }
  /// The places of the columns that it reads.
  std::vector<u32> columnsRead() const;
  bool reads(u32 column) const { return std::ranges::count(columnOfVariable_, column) > 0; }

  /// Throws InputError if the formula gives something else than true or false.
  bool isMetBy(OutcomeRow row, const std::vector<OutcomeColumn>& columns, const Values& parameters) const;

 private:
  Formula formula_;
  std::vector<u32> columnOfVariable_;  ///< `none` for a parameter
};

struct OutcomePlan {
  bool listsOutcomes = false;
  std::optional<Condition> given;
  std::vector<OutcomeColumn> columns;  ///< none unless one of those two needs them
  bool incidence = false;
  std::vector<double> quantiles;  ///< ascending
  bool nodeRisk = false;

  bool isEmpty() const { return columns.empty() && !incidence && quantiles.empty() && !nodeRisk; }

  /// Whether `t_stop` is listed, or --given asks for it.
  bool readsStopTime() const { return listsOutcomes || (given && given->reads(placeOfStopTime)); }

  /// The least that the engine must note for it.
  engine::Watch watch() const;
};

/// In the table of --node-risk. A state's name cannot have an underscore.
inline constexpr std::string_view columnOfDeaths = "has_died";

/// Such as "I_q5" for the quantile 0.05.
std::string quantileColumn(const std::string& chain, double quantile);
/// Rules are numbered from 1, in the model's order.
std::string incidenceColumn(std::size_t rule);

struct Options;

/// Throws InputError.
OutcomePlan planOutcomes(const Options& options, const Model& model, const Measurements& measurements);

}  // namespace coevo
