// A row whose weight is 0 is no link. But a column that has zeros may also hold times, or a link's kind.
#pragma once

#include "network/tables/end_columns.hpp"

namespace coevo {

struct WeightColumn {
  std::size_t column;
  bool isInDoubt = false;  ///< so a 0 in it must stop the reading
};

/// Nothing if no column can be one of weights.
std::optional<WeightColumn> findWeights(const Sample& sample, const EdgeReading& reading, std::optional<bool> assumed);

/// Of the dictionary that NetworkX writes, such as {'weight': 0.0}. Empty if it lacks the name.
std::string_view valueInDictionary(std::string_view attributes, const std::string& name);

}  // namespace coevo
