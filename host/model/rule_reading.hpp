// Reads the rules of a model file.
#pragma once

#include "model/model.hpp"
#include "model/toml_entry.hpp"

namespace coevo {

// All throw InputError.

/// Adds one rule of a file of this format. It becomes plain rules if it has the form of a plain kind, however it is
/// written.
void readRule(Model& model, const TomlEntry& entry, std::int64_t format, RateReading rateReading);

State readState(const Model& model, const TomlEntry& entry);

/// A number, or a formula in quotes that uses only `variables`. The model's `otherNames` are refused, even such as
/// "pi".
Formula readFormula(const TomlEntry& entry, const std::vector<std::string>& variables,
                    std::vector<std::string> otherNames = {});

}  // namespace coevo
