// The points of a sweep.
#pragma once

#include "model/model.hpp"
#include "scenario/axis.hpp"

namespace coevo {

/// The parameter of a `--vary` text, unchecked.
std::string variedName(std::string_view text);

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
  /// `others`, with the point's values.
  Values valuesAt(std::size_t index, Values others) const;
  /// Such as "gamma=3, w=10".
  std::string label(std::size_t index) const;

 private:
  std::vector<Axis> axes_;
  bool upAndDown_;
};

}  // namespace coevo
