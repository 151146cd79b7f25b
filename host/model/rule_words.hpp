// Rules in words, for summaries and logs.
#pragma once

#include "model/model.hpp"

namespace coevo {

/// As a model file spells it, such as "contact".
std::string_view nameOf(RuleKind kind);

/// The rule with this number in the model's file, such as "S becomes I by contact with I".
std::string ruleInWords(const Model& model, u32 number);

/// Likewise, and with all that decides how often it fires.
std::string ruleWithItsRate(const Model& model, u32 number);

}  // namespace coevo
