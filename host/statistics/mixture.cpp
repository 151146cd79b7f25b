#include "statistics/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace coevo {
namespace {

/// The gap between the groups' means, over the upper one.
double contrastOf(const Mixture& mixture) { return 1 - mixture.lower.mean / mixture.upper.mean; }

std::optional<Mixture> cutInTwo(std::vector<u64> counts) {
  // The best cut explains 64% of the variance of a normal law, and 75% of a uniform one. A few values may do better by
  // chance.
  const double leastExplained = counts.size() < 30 ? 0.95 : 0.85;
  constexpr double leastGap = 10;  // in nodes
  constexpr double leastContrast = 0.2;

  std::ranges::sort(counts);
  const auto runs = static_cast<double>(counts.size());
  const double sum = std::accumulate(counts.begin(), counts.end(), 0.0);
  double squares = 0;
  for (const u64 count : counts) squares += std::pow(static_cast<double>(count) - sum / runs, 2);

  std::optional<Mixture> best;
  double mostExplained = leastExplained * squares;
  double sumBelow = 0;
  for (std::size_t cut = 1; cut < counts.size(); ++cut) {
    sumBelow += static_cast<double>(counts[cut - 1]);
    const auto runsBelow = static_cast<double>(cut);
    const Mixture::Group lower{cut, sumBelow / runsBelow};
    const Mixture::Group upper{counts.size() - cut, (sum - sumBelow) / (runs - runsBelow)};
    const double explained = runsBelow * (runs - runsBelow) / runs * std::pow(upper.mean - lower.mean, 2);
    if (explained <= mostExplained) continue;
    mostExplained = explained;
    best = Mixture{0, false, std::midpoint(counts[cut - 1], counts[cut]), lower, upper};
  }
  const bool isFarApart = best && best->upper.mean - best->lower.mean >= leastGap && contrastOf(*best) >= leastContrast;
  return isFarApart ? best : std::nullopt;
}

}  // namespace

std::optional<Mixture> findMixture(const engine::Job& job, const engine::Totals& totals) {
  constexpr std::size_t fewestRuns = 4;
  if (totals.firstSeries.size() < fewestRuns) return std::nullopt;
  std::optional<Mixture> best;
  for (const bool ofPeaks : {false, true}) {
    for (u32 state = 0; state < job.rules->states; ++state) {
      std::vector<u64> counts;
      for (const auto& [realization, series] : totals.firstSeries) {
        u64& count = counts.emplace_back(0);
        for (std::size_t sample = ofPeaks ? 0 : job.times.size() - 1; sample < job.times.size(); ++sample) {
          count = std::max(count, series[sample * job.countsPerSample() + state]);
        }
      }
      const std::optional<Mixture> found = cutInTwo(counts);
      if (!found || (best && contrastOf(*found) <= contrastOf(*best))) continue;
      best = found;
      best->state = state;
      best->isOfPeaks = ofPeaks;
    }
    if (best) break;
  }
  return best;
}

}  // namespace coevo
