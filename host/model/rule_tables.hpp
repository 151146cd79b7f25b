// Compiles rules into the tables that the methods run from.
#pragma once

#include <memory>
#include <vector>

#include "model/model.hpp"
#include "model/rate_bounds.hpp"

namespace coevo {

/// Only the list and the active states, which is all that core/stopping.hpp reads.
std::shared_ptr<Rules> listRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                 const std::vector<State>& active);

/// What rules are run with, beside their model.
struct Circumstances {
  Schedule schedule = {};
  KnownRanges known = {};
  double meanWeight = weightOfNewLinks;
  std::array<double, maxLinkKinds> sharesOfKinds = {1};  ///< among the links at t = 0
};

/// `inFull` has each of the rules in its general form, unless all are of the plain kinds at constant rates.
std::shared_ptr<Rules> compileRules(const Model& model, const std::vector<Rule>& rules,
                                    const std::vector<GeneralRule>& inFull, const Circumstances& circumstances);

/// Two of its steps. They fill in the channels of `direct`, and the rules' bounds.
void addChannels(Rules& rules);
void addBounds(Rules& rules, u32 index, const Circumstances& circumstances);

}  // namespace coevo
