// Bounds on a general rule's rate, and what else follows from its formulas without a network.
#pragma once

#include <optional>

#include "coevo/core/rules.hpp"
#include "model/rates_in_time.hpp"

namespace coevo {

/// What is known beforehand of the quantities that are no counts. By default it is nothing.
struct KnownRanges {
  Interval times = {0, unbounded};
  Interval weights = {0, unbounded};
  Clockwork clockwork = {};
  std::vector<Interval> variables = {};
  std::vector<Attribute> attributes = {};
  std::vector<Interval> ofGivenAttributes = {};  ///< by attribute

  /// Of a quantity that is the same at all sites, within these times.
  Interval ofCommon(const Instruction& step, Interval during) const {
    if (step.readsTheClock()) return clockwork.valuesOf(step, during);
    if (step.op == Op::Share) return {0, 1};
    COEVO_EXPECT(step.op == Op::Variable);
    return step.other < variables.size() ? variables[step.other] : anyNumber;
  }

  /// Of a formula in such quantities, at any time.
  ValueRange ofFormula(std::span<const Instruction> steps) const {
    return rangeOf(steps.data(), static_cast<u32>(steps.size()),
                   [&](const Instruction& step) { return ValueRange{ofCommon(step, times)}; });
  }
};

/// By the class of the network's largest degree or attribute. `needed` are the states of a neighbour without which
/// the rule's first node does nothing, or none.
std::array<RateBound, degreeClasses> boundsOf(const GeneralRule& rule, const KnownRanges& known = {},
                                              StateSet needed = {});

/// Of the rate over the share of the first node's neighbours that are in the `needed` states, by class. It gives
/// nothing unless the formula has that share in it, as x.k_I / x.k.
std::optional<std::array<Interval, degreeClasses>> boundsByShare(const GeneralRule& rule, const KnownRanges& known,
                                                                 StateSet needed);

/// After which a rule that reads the clock surely has the rate 0. It is infinite if there is none.
double lastTimeOf(const GeneralRule& rule, KnownRanges known);

/// The bound where no degree is above 10, or 1 if there is none. It is 0 only if the rule can never fire.
double typicalRateOf(const GeneralRule& rule);

Outline outlineOf(const GeneralRule& rule, u32 stateCount);

}  // namespace coevo
