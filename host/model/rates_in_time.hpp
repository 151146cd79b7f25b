// The course of a rate that reads only the clock and the parameters that interventions change.
#pragma once

#include <span>
#include <vector>

#include "coevo/core/general_rules.hpp"
#include "coevo/core/ranges.hpp"

namespace coevo {

/// A model's tables, with their rows.
struct Clockwork {
  std::array<TimeTable, maxTables> tables{};
  std::span<const TableRow> rows = {};

  /// Of a step that reads the clock. A table that has no rows may be any number.
  Interval valuesOf(const Instruction& step, Interval times) const {
    if (step.op == Op::Time) return times;
    const TimeTable& table = tables[step.other];
    return table.rows == 0 ? anyNumber : table.valuesDuring(rows.data(), times);
  }
};

using Variables = std::array<double, maxVariables>;

/// All that the rate can be within these times. That includes 0 if its condition may fail.
ValueRange ratesDuring(const GeneralRule& rule, Interval times, const Variables& variables, const Clockwork& clockwork);

/// Looks for a time up to the `end` at which such a rule has a rate that is negative or undefined, or a law that is not
/// allowed. It follows the scheduled changes, and tries each triggered one. Throws InputError.
void checkRateInTime(const GeneralRule& rule, const Schedule& schedule, const Clockwork& clockwork, double end);

/// The first time after `times.least` at which the rule's formulas jump, since a table, a floor or a comparison does.
/// It is `times.most` if there is none before that. A comparison that comes back to its first result may be missed.
double nextJumpOf(const GeneralRule& rule, Interval times, const Variables& variables, const Clockwork& clockwork);

}  // namespace coevo
