// The points of a sweep.
#pragma once

#include <set>

#include "model/model.hpp"
#include "scenario/axis.hpp"

namespace coevo {

/// The parameter of a `--vary` text, unchecked.
std::string variedName(std::string_view text);

/// What a sweep can vary of the start, beside the parameters. A state's share is `init_` and its name.
inline constexpr std::string_view axisOfNodes = nodesVariable;
inline constexpr std::string_view axisOfMeanDegree = "mean_degree";
inline constexpr std::string_view axisOfInit = "init_";

/// Every combination of the axes' values. The last axis changes fastest.
class Grid {
 public:
  /// Each text is NAME=A,B,... or NAME=FROM:TO:COUNT, with :log for equal ratios. Throws InputError.
  /// With `upAndDown`, the one parameter rises and then falls, and a second axis, `direction`, is 1 and then -1.
  Grid(const std::vector<std::string>& texts, const Model& model, bool upAndDown = false);

  /// Throws InputError if one of these parameters is varied.
  void refuseAlsoSet(const Values& parameters) const;

  const std::vector<Axis>& axes() const { return axes_; }
  std::size_t size() const;
  /// In the order of the axes.
  std::vector<double> point(std::size_t index) const;
  /// `others`, with the point's values of the parameters.
  Values valuesAt(std::size_t index, Values others) const;
  /// Its values of what is varied of the start.
  Values startAt(std::size_t index) const;
  bool variesStart() const { return !ofStart_.empty(); }
  bool variesSize() const { return ofStart_.contains(axisOfNodes) || ofStart_.contains(axisOfMeanDegree); }
  /// Such as "gamma=3, w=10".
  std::string label(std::size_t index) const;

 private:
  std::vector<Axis> axes_;
  std::set<std::string, std::less<>> ofStart_;  ///< the names of those that are no parameters
  bool upAndDown_;
};

}  // namespace coevo
