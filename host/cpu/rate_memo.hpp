// Remembers the rates that depend on no more than two small counts, such as (x.k_B / x.k)^q.
#pragma once

#include <algorithm>
#include <vector>

#include "coevo/core/rules.hpp"

namespace coevo::cpu {

/// Working such a rate out again would give the same bits.
class RateMemo {
 public:
  void prepare(const Rules& rules) {
    tables_.assign(rules.count, {});
    for (u32 rule = 0; rule < rules.count; ++rule) {
      Table& table = tables_[rule];
      for (const Instruction& step : rules.general.list[rule].program) {
        if (step.isQuantity() && std::ranges::count(table.counts, step) == 0) table.counts.push_back(step);
      }
      const bool suits = table.counts.size() <= 2 && std::ranges::all_of(table.counts, &Instruction::countsNeighbours);
      if (suits && !table.counts.empty()) table.rates.assign(std::size_t{largeCount} * largeCount, undefined);
    }
  }

  template <class Quantities, class Rate>
  double recall(u32 rule, const Quantities& countOf, const Rate& workOut) {
    Table& table = tables_[rule];
    if (table.rates.empty()) return workOut();
    u32 place = 0;
    for (const Instruction& asked : table.counts) {
      const u32 count = countOf(asked);
      if (count >= largeCount) return workOut();
      place = place * largeCount + count;
    }
    double& rate = table.rates[place];
    if (!isDefined(rate)) rate = workOut();
    return rate;
  }

 private:
  static constexpr u32 largeCount = 64;

  struct Table {
    std::vector<Instruction> counts;
    std::vector<double> rates;  ///< by those counts; NaN until it is needed
  };

  std::vector<Table> tables_;
};

}  // namespace coevo::cpu
