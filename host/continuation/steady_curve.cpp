#include "continuation/steady_curve.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <algorithm>
#include <random>

namespace coevo {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

/// An orthonormal basis of the vectors that are orthogonal to every column.
MatrixXd orthogonalTo(const MatrixXd& columns) {
  if (columns.cols() == 0) return MatrixXd::Identity(columns.rows(), columns.rows());
  Eigen::ColPivHouseholderQR<MatrixXd> qr(columns);
  qr.setThreshold(1e-10);
  const MatrixXd q = qr.householderQ();
  return q.rightCols(columns.rows() - qr.rank());
}

VectorXd rowScales(const MatrixXd& matrix) {
  const VectorXd largest = matrix.cwiseAbs().rowwise().maxCoeff();
  return (largest.array() > 0).select(largest.cwiseInverse(), 1);
}

}  // namespace

SteadyCurve::SteadyCurve(const Family& family, double value, const VectorXd& unknowns)
    : family_(family), size_(unknowns.size()) {
  for (Index i = 0; i < size_; ++i) {
    if (unknowns[i] > 0) support_.push_back(i);
  }
  seed_.resize(std::ssize(support_) + 1);
  seed_ << unknowns(support_).array().log().matrix(), family.positionOf(value);
  findConserved();
  trulyConserved_ = conserved_.rows();
  totals_ = conserved_ * unknowns(support_);
}

void SteadyCurve::holdNodesFixed() {
  const auto count = std::ssize(support_);
  for (Index i = 0; i < count && support_[i] < std::ssize(family_.scenario().model.states); ++i) {
    MatrixXd more(conserved_.rows() + 1, count);
    more << conserved_, VectorXd::Unit(count, i).transpose();
    if (orthogonalTo(MatrixXd(rowScales(more).asDiagonal() * more).transpose()).cols() + more.rows() == count)
      conserved_ = more;
  }
  totals_ = conserved_ * seed_.head(count).array().exp().matrix();
}

VectorXd SteadyCurve::unknownsAt(const VectorXd& where) const {
  VectorXd unknowns = VectorXd::Zero(size_);
  unknowns(support_) = where.head(support_.size()).array().exp();
  return unknowns;
}

/// A conserved sum is orthogonal to the derivative everywhere, so to that at many scattered places.
void SteadyCurve::findConserved() {
  const auto count = std::ssize(support_);
  std::mt19937_64 generator(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the answer must not vary
  std::uniform_real_distribution<double> scatter(-1, 1);
  MatrixXd slopes(count, 4 * count);
  for (Index j = 0; j < slopes.cols(); ++j) {
    const VectorXd where = seed_.unaryExpr([&](double coordinate) { return coordinate + scatter(generator); });
    slopes.col(j) = family_.at(j % 2 == 0 ? family_.values().front() : family_.values().back())
                        .derivative(unknownsAt(where))(support_);
  }
  const VectorXd scales = rowScales(slopes);
  const MatrixXd basis = orthogonalTo(scales.asDiagonal() * slopes);
  conserved_ = (basis.array().abs() < 1e-12).select(0, basis).transpose() * scales.asDiagonal();
}

MatrixXd SteadyCurve::linearise(const VectorXd& where) const {
  constexpr double nudge = 1e-5;
  const auto count = std::ssize(support_);
  const auto slopesAt = [&](const OdeSystem& system, const VectorXd& there) -> VectorXd {
    return system.derivative(unknownsAt(there))(support_);
  };
  const OdeSystem system = family_.at(family_.valueAt(where[count]));
  MatrixXd result(count, count + 2);
  for (Index j = 0; j < count; ++j) {
    const VectorXd shift = nudge * VectorXd::Unit(count + 1, j);
    result.col(j) = (slopesAt(system, where + shift) - slopesAt(system, where - shift)) / (2 * nudge);
  }
  result.col(count + 1) = slopesAt(system, where);
  // One-sided, since a range may end where the model does. Rates are mostly linear in the parameter's value.
  const double value = family_.valueAt(where[count]);
  const double change =
      std::exp(where[count]) * (2 * value > family_.values().front() + family_.values().back() ? -1e-6 : 1e-6);
  result.col(count) =
      (slopesAt(family_.at(value + change), where) - result.col(count + 1)) / change * std::exp(where[count]);
  return result;
}

/// Gauss-Newton on the equations, the conserved sums and the plane through `where`. The rows are more than the
/// unknowns, but agree.
std::optional<SteadyCurve::Place> SteadyCurve::correct(VectorXd where, const VectorXd& normal) const {
  const auto count = std::ssize(support_);
  const Index rows = count + conserved_.rows() + 1;
  for (int round = 0; round < 12; ++round) {
    MatrixXd system = MatrixXd::Zero(rows, count + 2);
    try {
      system.topRows(count) = linearise(where);
    } catch (const std::runtime_error&) {
      return std::nullopt;  // outside the values that the model or the closure allows
    }
    const VectorXd sizes = where.head(count).array().exp();
    const MatrixXd jacobian = sizes.cwiseInverse().asDiagonal() * system.topLeftCorner(count, count);
    system.block(count, 0, conserved_.rows(), count) = conserved_ * sizes.asDiagonal();
    system.col(count + 1).segment(count, conserved_.rows()) = conserved_ * sizes - totals_;
    system.row(rows - 1).head(count + 1) = normal;
    system = rowScales(system.leftCols(count + 1)).asDiagonal() * system;
    if (!system.allFinite()) return std::nullopt;

    // Plain matrices and vectors, since Eigen compiles a decomposition anew for each kind of expression.
    const MatrixXd left = system.leftCols(count + 1);
    Eigen::ColPivHouseholderQR<MatrixXd> qr(left);
    qr.setThreshold(1e-8);
    const auto solve = [&](const VectorXd& right) -> VectorXd { return qr.solve(right); };
    const bool isolated = qr.rank() == count + 1;
    if (!isolated) return Place{where, normal, {}, false};
    const VectorXd change = solve(system.col(count + 1));
    where -= change;
    if (change.norm() > 2) break;
    if (change.norm() > 1e-9) continue;
    const Index held = conserved_.rows() - trulyConserved_;
    if (held > 0 && system.col(count + 1).norm() > 1e-7) break;  // no steady state has those nodes
    const MatrixXd free = orthogonalTo(system.block(count, 0, trulyConserved_, count).transpose());
    const VectorXd tangent = solve(VectorXd::Unit(rows, rows - 1));
    if (free.cols() == 0) return Place{where, tangent.normalized(), Eigen::VectorXcd::Zero(1), false};
    const MatrixXd reduced = MatrixXd(free.transpose()) * MatrixXd(jacobian * free);
    Eigen::VectorXcd eigenvalues = Eigen::EigenSolver<MatrixXd>(reduced, false).eigenvalues();
    if (held >= eigenvalues.size()) return Place{where, tangent.normalized(), Eigen::VectorXcd::Zero(1), false};
    // Along the continuum they are 0.
    if (held > 0)
      std::sort(eigenvalues.begin(), eigenvalues.end(), [](auto a, auto b) { return std::abs(a) > std::abs(b); });
    return Place{where, tangent.normalized(), eigenvalues.head(eigenvalues.size() - held), true};
  }
  return std::nullopt;
}

std::optional<SteadyCurve::Place> SteadyCurve::start() const {
  return correct(seed_, VectorXd::Unit(seed_.size(), seed_.size() - 1));
}

std::optional<SteadyCurve::Place> SteadyCurve::step(const Place& from, double length) const {
  std::optional<Place> next = correct(from.where + length * from.tangent, from.tangent);
  return next && next->isolated ? next : std::nullopt;
}

}  // namespace coevo
