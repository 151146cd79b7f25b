// A parameter that is varied, in a sweep or along a branch.
#pragma once

#include <string>
#include <vector>

namespace coevo {

struct Axis {
  std::string name;
  std::vector<double> values;
};

}  // namespace coevo
