// Rules in words, for summaries and logs.
#pragma once

#include "model/model.hpp"

namespace coevo {

/// As a model file spells it, such as "contact".
std::string_view nameOf(RuleKind kind);

/// The columns of those names in a log of events.
struct LogWords {
  std::string kind, from, to;
};

/// An effect has the kind of the plain rule that would have had it, if there is one.
LogWords wordsForLog(const EffectRecord& effect, const Model& model);

/// The rule with this number in the model's file, such as "S becomes I by contact with I".
std::string ruleInWords(const Model& model, u32 number);

/// Likewise, and with all that decides how often it fires.
std::string ruleWithItsRate(const Model& model, u32 number);

}  // namespace coevo
