// Reads a whole table as an edge list, in one given way.
#pragma once

#include "network/tables/end_columns.hpp"

namespace coevo {

/// The rows below the heading must all fit the reading, or it throws Misfit. It throws a plain InputError where a value
/// leaves two networks possible. The network's labels may begin with '#' only if the sample's dialect says so.
Network readEdgeList(const Sample& sample, const EdgeReading& reading, const NetworkSource& source);

/// The text has a line like "#rain,elm", and also "#rain" as a label.
struct MarkedLabelsFound {};

}  // namespace coevo
