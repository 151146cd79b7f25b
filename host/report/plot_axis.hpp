// The axes of a figure.
#pragma once

#include <vector>

namespace coevo {

/// An axis's range and ticks, chosen here so that gnuplot never meets an empty range.
struct PlotAxis {
  /// Values that cannot be shown are passed over. With `needsLog` a log axis is widened to whole decades, and
  /// otherwise it is used only if the values span one.
  PlotAxis(const std::vector<double>& values, bool wantsLog, bool needsLog);

  bool shows(double value) const;

  bool log;
  double low = 0, high = 1;
  double step = 0.2;  ///< between ticks; a factor on a log axis
};

}  // namespace coevo
