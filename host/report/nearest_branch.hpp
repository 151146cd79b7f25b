// Under hysteresis, a theory may have two stable states at one value, and the two directions of the sweep are on one
// each. meanfield.csv has only the one that --init leads to, which would be the wrong one for one of the directions.
#pragma once

#include "report/stored_result.hpp"

namespace coevo {

/// meanfield.csv, but each row has the theory's stable state that is nearest to the simulated point. A theory whose
/// branches are not known has NaN where the two directions disagree and the row is nearer to the other's.
Table solutionsOnNearestBranch(const StoredResult& result);

}  // namespace coevo
