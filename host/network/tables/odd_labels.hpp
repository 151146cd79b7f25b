// Labels that may not be the nodes that they seem: words for a missing value, and second spellings of a number. They
// are looked for once a table has been read, so that they cost an ordinary one nothing.
#pragma once

#include <map>

#include "network/labels.hpp"

namespace coevo {

struct OddLabels {
  explicit OddLabels(const std::vector<std::string>& labels);

  std::vector<std::string> missing;  ///< such as NA
  bool areSurelyMissing = false;     ///< since all other labels are numbers
  bool areAmongCodes = false;        ///< so NA is a code like the others, as Namibia's is

  /// From 1e+05 or 100000.0 to 100000. It is empty unless all labels are whole numbers, and some have two spellings.
  std::map<std::string, std::string, std::less<>> plainSpelling;
  std::string mergedExample;

  std::vector<std::string> warnings;  ///< about those that are left as they are
};

}  // namespace coevo
