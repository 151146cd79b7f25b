// A bifurcation diagram: the theories' steady states over a range of one parameter, stable or not.
#pragma once

#include "scenario/axis.hpp"
#include "scenario/scenario.hpp"

namespace coevo {

struct Diagram {
  /// theory, branch, the parameter, the counts, stable, growth_rate and point.
  Table table;
  /// The landmarks, and what could not be followed.
  std::string summary;
};

/// The branches of the theories named, or of the default ones, over the axis's range. It changes the scenario's
/// parameters and rules. Throws InputError.
Diagram traceDiagram(Scenario& scenario, Axis axis, const std::vector<std::string>& theories);

}  // namespace coevo
