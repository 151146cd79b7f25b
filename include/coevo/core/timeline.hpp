// What depends on the clock: rates that follow a table, and interventions. docs/time.md gives their meaning.
#pragma once

#include <array>

#include "coevo/core/ranges.hpp"

namespace coevo {

inline constexpr u32 maxTables = 8;

struct TableRow {
  double time, value;
};

/// A function of time, given by some rows of a shared array. Their times ascend, from 0 or before.
struct TimeTable {
  u32 firstRow = 0, rows = 0;
  bool isLinear = false;  ///< between its rows; otherwise a value holds until the next row
  double period = 0;      ///< after which it repeats; if that is 0, the last value holds for ever

  COEVO_FN double withinPeriod(double time) const {
    return period > 0 ? greater(time - period * floor(time / period), 0.0) : time;
  }

  /// The last that is not after a time within the period.
  COEVO_FN u32 rowAt(const TableRow* all, double time) const {
    u32 row = firstRow;
    for (u32 left = rows; left > 1; left -= left / 2) row += all[row + left / 2].time <= time ? left / 2 : 0;
    return row;
  }

  COEVO_FN double valueWithinPeriod(const TableRow* all, double time) const {
    const u32 row = rowAt(all, time);
    if (!isLinear || row + 1 == firstRow + rows) return all[row].value;
    const TableRow from = all[row];
    const TableRow to = all[row + 1];
    return from.value + (to.value - from.value) * ((time - from.time) / (to.time - from.time));
  }

  COEVO_FN double valueAt(const TableRow* all, double time) const { return valueWithinPeriod(all, withinPeriod(time)); }

  COEVO_FN Interval valuesDuring(const TableRow* all, Interval times) const {
    if (period > 0) {
      const bool isInOnePeriod = floor(times.least / period) == floor(times.most / period);
      times = isInOnePeriod ? Interval{withinPeriod(times.least), withinPeriod(times.most)} : Interval{0, period};
    }
    Interval values;
    const auto add = [&](double value) { values = hullOf(values, {value, value}); };
    add(valueWithinPeriod(all, times.least));
    add(valueWithinPeriod(all, times.most));
    const u32 last = rowAt(all, times.most);
    for (u32 row = rowAt(all, times.least) + 1; row <= last; ++row) add(all[row].value);
    return values;
  }
};

inline constexpr u32 maxVariables = 16;  ///< parameters that interventions change
inline constexpr u32 maxScheduled = 256;
inline constexpr u32 maxTriggered = 32;

/// One thing that an intervention does.
struct Measure {
  enum Kind : u8 {
    Set,        ///< the `variable` takes the `value`
    MoveShare,  ///< that share of the nodes in `from` become `to`
    MoveNodes,  ///< so many do, or all if they are fewer
  };
  Kind kind = Set;
  u8 variable = 0;
  State from = vacant, to = vacant;
  double value = 0;
  u32 intervention = 0;  ///< its place among those that the user gave

  COEVO_FN bool movesNodes() const { return kind != Set; }
  /// Of so many in `from`. A share is rounded to the nearest whole number.
  COEVO_FN u32 nodesMoved(u32 nodes) const {
    return static_cast<u32>(lesser<double>(kind == MoveShare ? floor(value * nodes + 0.5) : value, nodes));
  }
};

struct ScheduledMeasure {
  double time;
  Measure measure;
};

/// It is crossed when it comes to hold, after it has not.
struct Level {
  StateSet states;
  Op comparison;
  double value;
  bool isPercent;  ///< of all nodes; otherwise it is a number of nodes

  COEVO_FN double nodesAmong(double allNodes) const { return isPercent ? value * allNodes / 100 : value; }

  COEVO_FN bool holdsFor(double nodesInStates, double allNodes) const {
    const double level = nodesAmong(allNodes);
    return resultOf(comparison, nodesInStates, level, level) == 1;
  }
};

struct TriggeredMeasure {
  Level level;
  Measure measure;
};

struct Schedule {
  u32 variableCount = 0, scheduledCount = 0, triggeredCount = 0;
  std::array<double, maxVariables> variablesAtStart{};
  std::array<ScheduledMeasure, maxScheduled> scheduled{};  ///< in the order of their times
  std::array<TriggeredMeasure, maxTriggered> triggered{};
};

/// What is assumed of the near future, so that rates can be bounded and no trigger comes unseen: a stretch of time, and
/// a bracket around the number of nodes in each state. Once either is left, the engine stops and takes a new outlook.
/// The brackets are those of the rejection-based SSA (Thanh, Priami and Zunino 2014).
struct Outlook {
  double from, until;
  std::array<u32, maxStates> fewest, most;

  COEVO_FN bool allows(u32 state, u32 nodes) const { return fewest[state] <= nodes && nodes <= most[state]; }
};

/// How far one realization has got with all that.
struct Timeline {
  std::array<double, maxVariables> variables;
  u32 scheduledDone;
  u32 armed, fired;  ///< a bit for each triggered measure: its level has not held at some time; it has been taken
  std::array<double, maxTriggered> firedAt;
  // These number their random draws.
  u64 drawsForStays, nodesEndowed, movesMade;
  u32 attributeClass;  ///< of the largest attribute so far
  Outlook outlook;
};

}  // namespace coevo
