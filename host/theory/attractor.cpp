#include "theory/attractor.hpp"

#include <fmt/format.h>

#include <memory>
#include <optional>

namespace coevo {
namespace {

constexpr int samples = 1024;

/// The mean over whole turns, if the component that swings most makes several and they do not die away.
std::optional<Eigen::VectorXd> meanOfCycle(const Eigen::MatrixXd& path) {
  Eigen::Index widest = 0;
  (path.rowwise().maxCoeff() - path.rowwise().minCoeff()).maxCoeff(&widest);
  const Eigen::ArrayXd swing = path.row(widest).array() - path.row(widest).mean();
  std::vector<Eigen::Index> rises;
  for (Eigen::Index i = 1; i < swing.size(); ++i) {
    if (swing[i - 1] < 0 && swing[i] >= 0) rises.push_back(i);
  }
  constexpr std::size_t fewestTurns = 8;
  if (rises.size() <= fewestTurns) return std::nullopt;
  const auto power = [&](std::size_t from, std::size_t to) {
    return swing.segment(rises[from], rises[to] - rises[from]).square().mean();
  };
  const std::size_t middle = rises.size() / 2;
  if (std::abs(power(middle, rises.size() - 1) / power(0, middle) - 1) > 0.02) return std::nullopt;
  return path.middleCols(rises.front(), rises.back() - rises.front()).rowwise().mean();
}

}  // namespace

Advance solutionOf(Derivative derivative, Eigen::VectorXd start, double absoluteTolerance, bool isTimeCourse) {
  return [derivative = std::move(derivative), now = std::make_shared<Eigen::VectorXd>(std::move(start)),
          absoluteTolerance, isTimeCourse](const std::vector<double>& times) {
    Eigen::MatrixXd path = integrate(derivative, *now, times, absoluteTolerance, isTimeCourse);
    *now = path.rightCols(1);
    return path;
  };
}

Attractor findAttractor(const Advance& advance, TimeScales scales, double tolerance) {
  constexpr double noise = 1e-17;  // a solver's, in a count that has vanished
  double span = 16 * scales.shortest;
  for (; span < 1e9 * scales.longest; span *= 4) {
    std::vector<double> times(samples);
    for (int i = 0; i < samples; ++i) times[i] = span * (i + 1) / samples;
    const Eigen::MatrixXd found = advance(times);
    const Eigen::MatrixXd path = found.array().isNaN().select(0, found);
    const Eigen::VectorXd now = path.rightCols(1);
    const Eigen::VectorXd gaps = 0 * found.rightCols(1);
    // A count that is small and shrinking is on its way to 0. One that is small and growing is an invasion.
    const Eigen::ArrayXd range = path.rowwise().maxCoeff() - path.rowwise().minCoeff();
    const double tiny = 1e-10 * now.cwiseAbs().maxCoeff() + noise;
    const auto vanishes =
        path.cwiseAbs().rowwise().maxCoeff().array() < tiny && now.array() <= (path.col(0).array() / 2).max(noise);
    if (span >= 16 * scales.longest && (vanishes || range <= tolerance * now.array().abs()).all()) {
      return {vanishes.select(0, now) + gaps, false};
    }
    if (range.maxCoeff() < 100 * tolerance * now.maxCoeff()) continue;  // the solver's own noise is no cycle
    if (const auto mean = meanOfCycle(path)) return {*mean + gaps, true};
  }
  throw std::runtime_error(fmt::format("they have not settled by t = {:.2g}", span / 3));
}

}  // namespace coevo
