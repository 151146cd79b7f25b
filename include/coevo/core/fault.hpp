// The error for a general rule whose rate is no rate. Host code only.
#pragma once

#include <algorithm>
#include <sstream>
#include <utility>

#include "coevo/core/general_rules.hpp"

namespace coevo {

inline std::string describeFault(const GeneralRule& rule, const Fault& fault) {
  std::istringstream words(rule.words.data());
  std::string word;
  std::getline(words, word);
  std::ostringstream text;
  text << word;
  if (fault.kind == Fault::NoBound) {
    text << " may have a rate of up to " << fault.value
         << " on this network, which is too high to simulate. Lower it, or limit it as in "
         << "min(rate, 100), and let 'when' rule out any division by 0";
    return text.str();
  }
  if (fault.kind == Fault::OfStay) {
    text << " has a law whose numbers are not allowed";
  } else if (isDefined(fault.value)) {
    text << " has the rate " << fault.value;
  } else {
    text << " has a rate or a condition that is undefined";
  }
  const bool dependsOnTime =
      rule.conditionReadsTheClock || rule.rateReadsTheClock || rule.asks == GeneralRule::Variables;
  if (dependsOnTime && isDefined(fault.time)) text << " at t = " << fault.time;
  const char* joint = " where ";
  const auto* const program = rule.program.data();
  for (u32 i = 0; i < rule.conditionLength + rule.rateLength; ++i) {
    const bool isNew = program[i].isQuantity() && std::find(program, program + i, program[i]) == program + i;
    if (isNew && std::getline(words, word) && program[i].op != Op::Time)
      text << std::exchange(joint, ", ") << word << " = " << fault.quantities[i];
  }
  if (fault.kind == Fault::OfStay) return text.str() + ". They must be above 0";
  text << (fault.kind == Fault::AboveBound
               ? ". That is above the bound that coevo derived for it; write the formula in another way"
               : ". A rate must be a number from 0 on; 'when' can keep the rule from such places");
  return text.str();
}

}  // namespace coevo
