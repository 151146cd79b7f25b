// Tables of numbers that go with a model or a network: a rate's course in time, or the nodes' attributes.
#pragma once

#include "network/network.hpp"

namespace coevo {

// Both throw InputError.

/// Calls take(time, value) for each row. The times are the first column. The values are the second of two, or else
/// that which `column` names or numbers. An InputError of take() gets the row's place.
void parseTimeSeries(std::string_view text, const std::string& file, const std::string& column,
                     const std::function<void(double time, double value)>& take);

/// A header, and then a row for each node. Sets those of the network's attributes that are among the `names` and have
/// a column. Gives their number.
std::size_t parseAttributes(std::string_view text, const std::string& file, const std::vector<std::string>& names,
                            Network& network);

}  // namespace coevo
