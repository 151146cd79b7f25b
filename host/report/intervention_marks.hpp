// Where a run's interventions fall on its time axis.
#pragma once

#include "report/stored_result.hpp"

namespace coevo {

/// Each time with a label. A trigger is marked at the mean time at which it came, if the record has that.
std::vector<std::pair<double, std::string>> marksOfInterventions(const StoredResult& result);

/// A sentence that lists them, or nothing if there are none.
std::string interventionsInWords(const StoredResult& result);

}  // namespace coevo
