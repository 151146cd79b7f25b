// Compiles rules into the tables that the methods run from.
#pragma once

#include <memory>
#include <vector>

#include "coevo/core/rules.hpp"
#include "model/rate_bounds.hpp"

namespace coevo {

/// Only the list and the active states, which is all that core/stopping.hpp reads.
std::shared_ptr<Rules> listRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                 const std::vector<State>& active);

std::shared_ptr<const Rules> compileRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                          const std::vector<State>& active);

/// What general rules are run with.
struct Circumstances {
  TraitSizes traits;
  Schedule schedule;
  KnownRanges known;
  double totalWeight = 0, meanWeight = 0;
  double nodes = 0, links = 0;  ///< at the start
};

/// `inFull` has each of the rules in its general form.
std::shared_ptr<const Rules> compileGeneralRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                                 const std::vector<GeneralRule>& inFull,
                                                 const std::vector<State>& active, const Circumstances& circumstances);

}  // namespace coevo
