// What is kept of the values that one quantity takes over the realizations, in memory that does not grow with their
// number.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "execution/work_done.hpp"

namespace coevo {

/// The share of successes, with the 95% interval of Wilson, corrected for continuity. It is sound at shares of 0 and 1
/// too.
Share shareWithInterval(u64 successes, u64 trials);

/// An estimate, and its standard error.
struct Estimate {
  double value, error;
};

/// The first four moments. The sums are of the distances from the first value, so that a small spread keeps its digits.
class PowerSums {
 public:
  void add(double value);

  double count() const { return sums_[0]; }
  Estimate mean() const;
  /// The variance over the mean. Its error is by the delta method.
  Estimate susceptibility() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(origin_, sums_);
  }

 private:
  /// Unbiased.
  double variance() const;

  double origin_ = 0;
  std::array<double, 5> sums_{};  ///< of the powers from 0
};

/// At most 64 bins of one width, which is a power of two. It doubles whenever the values spread too far.
class Histogram {
 public:
  /// For values of 0 or more.
  explicit Histogram(double leastWidth) : width_(leastWidth) {}

  void add(double value);

  struct Bin {
    double from, to;
    u64 runs;
  };
  /// From the lowest value to the highest, with the empty ones between them.
  std::vector<Bin> bins() const;

 private:
  double width_;
  std::map<double, u64> runsFrom_;
};

/// How often each value of a count has come, for exact quantiles. It grows with the number of distinct values.
class CountDistribution {
 public:
  void add(u64 value) { addTimes(value, 1); }
  void add(const CountDistribution& other);

  /// With n values in order, the quantile q is at the place q (n - 1), and between two it is interpolated. NaN if there
  /// are none.
  std::vector<double> quantiles(const std::vector<double>& shares) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(entries_, merged_);
  }

 private:
  /// A value, and how often it has come.
  using Entry = std::array<u64, 2>;

  void addTimes(u64 value, u64 times);
  static void mergeRepeats(std::vector<Entry>& entries);

  std::vector<Entry> entries_;
  u64 merged_ = 0;  ///< their number when repeats were last merged
};

}  // namespace coevo
