#pragma once

#include <Eigen/Core>

#include "coevo/engine/portability.hpp"

namespace coevo {

/// One realization's counts over time, in bounded memory: means over blocks of samples, which double in
/// width as the series grows. The sample at t = 0 is left out, so block j holds samples j w + 1 .. (j + 1) w.
class Series {
 public:
  static constexpr Eigen::Index mostBlocks = 256;

  explicit Series(Eigen::Index chains = 0) : sums_(chains, 0), latest_(Eigen::VectorXd::Zero(chains)) {}

  /// Takes the samples in order, and passes over those that it has had.
  void add(engine::u32 sample, const engine::u64* counts);

  engine::u32 width() const { return width_; }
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
  engine::u32 taken_ = 0;
  engine::u32 width_ = 1;
};

}  // namespace coevo
