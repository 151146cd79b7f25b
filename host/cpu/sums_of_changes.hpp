// Sums realizations at a cost that follows the samples at which their counts change, and not all samples.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::cpu {

using namespace engine;

/// Each sample's sum is kept as its difference from the sample before. So all samples after a realization's end take
/// no work. The integers wrap round, and the sums come out exactly as if each term had been added.
class SumsOfChanges {
 public:
  explicit SumsOfChanges(const Job& job) : job_(job), totals_(job), terms_(job.moments.size()) {}

  /// Of the realization under way, which is kept apart until it is whole. Sample 0 begins it anew.
  void noteChange(u32 sample, const u64* counts) {
    if (sample == 0) {
      samples_.clear();
      counts_.clear();
    }
    samples_.push_back(sample);
    counts_.insert(counts_.end(), counts, counts + job_.countsPerSample());
  }

  void finishRealization(const Segment& segment) {
    const std::size_t moments = job_.moments.size();
    for (std::size_t change = 0; change < samples_.size(); ++change) {
      Wide* differences = &totals_.sums[samples_[change] * moments];
      for (std::size_t i = 0; i < moments; ++i) {
        const Wide term = job_.termOf(job_.moments[i], countsAt(change));
        differences[i] = differences[i] + (change == 0 ? term : term - terms_[i]);
        terms_[i] = term;
      }
    }
    totals_.runs += 1;
    totals_.addEvents(segment);
    if (segment.realization < job_.firstRuns) totals_.offerSeries(segment.realization, wholeSeries());
  }

  /// Once, at the end.
  Totals totals() {
    std::vector<Wide>& sums = totals_.sums;
    for (std::size_t i = job_.moments.size(); i < sums.size(); ++i) sums[i] = sums[i] + sums[i - job_.moments.size()];
    return std::move(totals_);
  }

 private:
  const u64* countsAt(std::size_t change) const { return &counts_[change * job_.countsPerSample()]; }

  std::vector<u64> wholeSeries() const {
    std::vector<u64> series;
    series.reserve(job_.times.size() * job_.countsPerSample());
    for (std::size_t sample = 0, change = 0; sample < job_.times.size(); ++sample) {
      if (change + 1 < samples_.size() && samples_[change + 1] == sample) ++change;
      series.insert(series.end(), countsAt(change), countsAt(change) + job_.countsPerSample());
    }
    return series;
  }

  const Job& job_;
  Totals totals_;
  std::vector<u32> samples_;  ///< at which the counts changed
  std::vector<u64> counts_;   ///< of those
  std::vector<Wide> terms_;   ///< of the last of those that was added
};

}  // namespace coevo::cpu
