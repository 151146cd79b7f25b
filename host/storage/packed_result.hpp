// A whole Result as bytes, for Python's pickles. They hold each table under its name, so that later releases can add
// more.
#pragma once

#include <string_view>

#include "coevo/api/results.hpp"

namespace coevo {

const std::map<std::string, Table Result::*>& tablesByName();

std::string packResult(const Result& result);

/// Throws InputError.
Result unpackResult(std::string_view bytes);

}  // namespace coevo
