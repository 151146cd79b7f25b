#include "steady/sweep_progress.hpp"

#include <fmt/format.h>

namespace coevo {

std::string PointResult::status() const {
  if (!hasCounts()) return finished ? "failed" : "unfinished";
  if (allStopped) return *allStopped ? "ended" : "running";
  std::vector<std::string> marks;
  if (state.surviving < 1) marks.emplace_back("died_out");
  if (state.frozen > 0) marks.emplace_back("frozen");
  if (state.oscillating) marks.emplace_back("oscillating");
  if (!state.oscillating && !state.settled) marks.emplace_back("unsettled");
  if (!precise) marks.emplace_back("imprecise");
  return marks.empty() ? "settled" : fmt::format("{}", fmt::join(marks, "+"));
}

void SweepProgress::reopenPoints() {
  for (auto& [index, point] : points) {
    point.result.finished = false;
    point.result.failure.clear();
    point.result.realizations = 0;
    point.segments.clear();
  }
}

u64 SweepProgress::retryFailures(bool hysteresis) {
  const auto isToBeRetried = [&](const auto& point) {
    const std::string& failure = point.second.result.failure;
    return hysteresis ? engine::isLackOfMemory(failure) : !failure.empty();
  };
  const u64 failed = std::erase_if(points, isToBeRetried);
  // The later points must start from the networks that it leaves, and its own start was not kept.
  if (hysteresis && failed > 0) *this = {};
  return failed;
}

}  // namespace coevo
