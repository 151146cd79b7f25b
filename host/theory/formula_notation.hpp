// Writes a model's formulas for a reader, as text or as LaTeX.
#pragma once

#include "model/model.hpp"

namespace coevo {

/// Names, numbers and single other characters. Joined, they are the formula again.
std::vector<std::string> tokensOf(std::string_view formula);

/// A formula in a model's chains and parameters. The chain X is N_X, and Greek names become their letters.
std::string inLatex(std::string_view formula, const Model& model);

}  // namespace coevo
