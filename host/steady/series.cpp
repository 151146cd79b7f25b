#include "steady/series.hpp"

namespace coevo {

void Series::add(u32 sample, const u64* counts) {
  if (sample <= taken_) return;
  if (taken_ / width_ == mostBlocks) {
    for (Eigen::Index j = 0; j < mostBlocks / 2; ++j) sums_.col(j) = sums_.col(2 * j) + sums_.col(2 * j + 1);
    sums_.rightCols(mostBlocks / 2).setZero();
    width_ *= 2;
  }
  if (taken_ / width_ == sums_.cols())
    sums_.conservativeResizeLike(Eigen::MatrixXd::Zero(sums_.rows(), sums_.cols() + 16));
  for (Eigen::Index chain = 0; chain < latest_.size(); ++chain) latest_[chain] = static_cast<double>(counts[chain]);
  sums_.col(taken_++ / width_) += latest_;
}

}  // namespace coevo
