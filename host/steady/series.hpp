// One realization's counts over time, in bounded memory.
#pragma once

#include <Eigen/Core>

#include "coevo/core/portability.hpp"

namespace coevo {

/// It keeps means over blocks of w samples, and w doubles whenever there are too many blocks.
/// The sample at t = 0 is left out, so block j holds samples j w + 1 .. (j + 1) w.
class Series {
 public:
  static constexpr Eigen::Index mostBlocks = 256;

  explicit Series(Eigen::Index chains = 0) : sums_(chains, 0), latest_(Eigen::VectorXd::Zero(chains)) {}

  /// Takes the samples in order, and passes over those that it has had.
  void add(u32 sample, const u64* counts);

  u32 width() const { return width_; }
  /// A row for each chain, and a column for each whole block.
  Eigen::MatrixXd blocks() const { return sums_.leftCols(taken_ / width_) / width_; }
  const Eigen::VectorXd& latest() const { return latest_; }

  std::size_t bytes() const { return sums_.size() * sizeof(double); }

  /// For checkpoints.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(sums_, latest_, taken_, width_);
  }

 private:
  Eigen::MatrixXd sums_;
  Eigen::VectorXd latest_;
  u32 taken_ = 0;
  u32 width_ = 1;
};

}  // namespace coevo
