// What `coevo equations` prints.
#pragma once

#include "coevo/api/results.hpp"
#include "model/model.hpp"

namespace coevo {

/// The pair equations with the model's own names for its rates, and its closures.
std::string printEquations(const Model& model, Notation notation);

}  // namespace coevo
