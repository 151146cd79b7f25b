#include "statistics/distributions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coevo {

Share shareWithInterval(u64 successes, u64 trials) {
  COEVO_EXPECT(successes <= trials && trials > 0);
  constexpr double z = 1.959964;
  const auto n = static_cast<double>(trials);
  const auto k = static_cast<double>(successes);
  // The share p at which a count x lies z standard deviations from n p.
  const auto bound = [&](double x, double side) {
    return (x + z * z / 2 + side * z * std::sqrt(x * (n - x) / n + z * z / 4)) / (n + z * z);
  };
  return {.runs = successes,
          .share = k / n,
          .low = successes == 0 ? 0 : bound(k - 0.5, -1),
          .high = successes == trials ? 1 : bound(k + 0.5, 1)};
}

void PowerSums::add(double value) {
  if (count() == 0) origin_ = value;
  double power = 1;
  for (double& sum : sums_) {
    sum += power;
    power *= value - origin_;
  }
}

double PowerSums::variance() const {
  if (count() < 2) return std::nan("");
  return std::max(sums_[2] - sums_[1] * sums_[1] / count(), 0.0) / (count() - 1);
}

Estimate PowerSums::mean() const { return {origin_ + sums_[1] / count(), std::sqrt(variance() / count())}; }

Estimate PowerSums::susceptibility() const {
  const double n = count();
  const double shift = sums_[1] / n;
  const double mean = origin_ + shift;
  // About the mean.
  const double m2 = sums_[2] / n - shift * shift;
  const double m3 = sums_[3] / n - 3 * shift * m2 - std::pow(shift, 3);
  const double m4 = sums_[4] / n - 4 * shift * m3 - 6 * shift * shift * m2 - std::pow(shift, 4);
  const double ofOne = (m4 - m2 * m2) - 2 * m2 * m3 / mean + std::pow(m2, 3) / (mean * mean);
  const double value = variance() / mean;
  return {value, std::isnan(value) ? value : std::sqrt(std::max(ofOne, 0.0) / n) / mean};
}

void Histogram::add(double value) {
  constexpr double mostBins = 64;
  const auto binOf = [this](double x) { return std::floor(x / width_) * width_; };
  runsFrom_[binOf(value)] += 1;
  while (runsFrom_.rbegin()->first - runsFrom_.begin()->first >= mostBins * width_ || value > width_ * 0x1p40) {
    width_ *= 2;
    for (const auto& [from, runs] : std::exchange(runsFrom_, {})) runsFrom_[binOf(from)] += runs;
  }
}

std::vector<Histogram::Bin> Histogram::bins() const {
  std::vector<Bin> all;
  for (const auto& [from, runs] : runsFrom_) {
    while (!all.empty() && all.back().to < from) all.push_back({all.back().to, all.back().to + width_, 0});
    all.push_back({from, from + width_, runs});
  }
  return all;
}

void CountDistribution::mergeRepeats(std::vector<Entry>& entries) {
  std::ranges::sort(entries);
  std::size_t kept = 0;
  for (const Entry& entry : entries) {
    if (kept > 0 && entries[kept - 1][0] == entry[0]) {
      entries[kept - 1][1] += entry[1];
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
}

void CountDistribution::addTimes(u64 value, u64 times) {
  entries_.push_back({value, times});
  if (entries_.size() < 2 * merged_ + 32) return;
  mergeRepeats(entries_);
  merged_ = entries_.size();
}

void CountDistribution::add(const CountDistribution& other) {
  for (const auto& [value, times] : other.entries_) addTimes(value, times);
}

std::vector<double> CountDistribution::quantiles(const std::vector<double>& shares) const {
  std::vector<double> found(shares.size(), std::nan(""));
  if (entries_.empty()) return found;
  std::vector<Entry> upTo = entries_;  // each value, and how many are no higher
  mergeRepeats(upTo);
  for (std::size_t i = 1; i < upTo.size(); ++i) upTo[i][1] += upTo[i - 1][1];
  const auto valueAt = [&](double place) {
    const auto entry =
        std::ranges::upper_bound(upTo, static_cast<u64>(place), {}, [](const Entry& one) { return one[1]; });
    return static_cast<double>((*entry)[0]);
  };
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const double place = shares[i] * static_cast<double>(upTo.back()[1] - 1);
    found[i] = std::lerp(valueAt(std::floor(place)), valueAt(std::ceil(place)), place - std::floor(place));
  }
  return found;
}

}  // namespace coevo
