#include "steady/sweep_progress.hpp"

#include <fmt/format.h>

namespace coevo {

std::string PointResult::status() const {
  if (!hasCounts()) return finished ? "failed" : "unfinished";
  std::vector<std::string> marks;
  if (state.surviving < 1) marks.emplace_back("died_out");
  if (state.oscillating) marks.emplace_back("oscillating");
  if (!state.oscillating && !state.settled) marks.emplace_back("unsettled");
  if (!precise) marks.emplace_back("imprecise");
  return marks.empty() ? "settled" : fmt::format("{}", fmt::join(marks, "+"));
}

void SweepProgress::reopenPoints() {
  for (auto& [index, point] : points) {
    point.result.finished = false;
    point.result.failure.clear();
    point.segments.clear();
  }
}

}  // namespace coevo
