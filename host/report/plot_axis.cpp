#include "report/plot_axis.hpp"

#include <algorithm>
#include <cmath>

namespace coevo {
namespace {

constexpr double mostTicks = 6;
constexpr double margin = 0.04;

/// 1, 2 or 5 times a power of ten.
double roundStep(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1.0, 2.0, 5.0}) {
    if (factor * decade >= least) return factor * decade;
  }
  return 10 * decade;
}

}  // namespace

PlotAxis::PlotAxis(const std::vector<double>& values, bool wantsLog, bool needsLog) : log(needsLog) {
  std::vector<double> shown;
  std::ranges::copy_if(values, std::back_inserter(shown), [&](double value) { return shows(value); });
  if (shown.empty()) {
    log = false;
    return;
  }
  low = std::ranges::min(shown);
  high = std::ranges::max(shown);
  log = needsLog || (wantsLog && low > 0 && high >= 20 * low);
  if (log) {
    const double spare = margin * std::max(std::log10(high / low), 1.0);
    const double from = std::log10(low) - spare;
    const double to = std::log10(high) + spare;
    low = std::pow(10, needsLog ? std::floor(from) : from);
    high = std::pow(10, needsLog ? std::ceil(to) : to);
    step = std::pow(10, std::ceil(std::log10(high / low) / (mostTicks + 1.01)));
    return;
  }
  // Tick labels have six digits, so a range narrower than they can tell apart is widened.
  const double size = std::max(std::abs(low), std::abs(high));
  if (size == 0) {
    low = -margin;
    high = 1;
  } else {
    const bool isTooNarrow = high - low < 1e-4 * size;
    const double spare = isTooNarrow ? 0.05 * size : margin * (high - low);
    low -= spare;
    high += spare;
  }
  step = roundStep((high - low) / mostTicks);
}

bool PlotAxis::shows(double value) const { return std::abs(value) < 1e300 && (!log || value > 0); }

}  // namespace coevo
