#include "steady/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "statistics/time_series.hpp"

namespace coevo {
namespace {

using Eigen::Index;

/// The burn-in is at least this many times the time in which the nodes or the links are replaced. The degrees
/// relax no faster than that, and in a short series so slow a drift could pass for noise.
constexpr double leastTurnovers = 1.5;

/// For each realization, a row for each chain and a column for each block of time.
class Blocks {
 public:
  void add(Eigen::MatrixXd blocks) { all_.push_back(std::move(blocks)); }
  Index size() const { return all_.front().cols(); }
  Index chains() const { return all_.front().rows(); }

  /// The counts summed with these weights, from block `first` on.
  Traces traces(const Eigen::VectorXd& weights, Index first) const {
    Traces result(all_.size(), size() - first);
    for (Index i = 0; i < result.rows(); ++i) result.row(i) = weights.transpose() * all_[i].rightCols(result.cols());
    return result;
  }

  Eigen::VectorXd only(Index chain) const { return Eigen::VectorXd::Unit(chains(), chain); }

  Eigen::VectorXd means(Index first) const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(chains());
    for (const Eigen::MatrixXd& one : all_) sum += one.rightCols(size() - first).rowwise().mean();
    return sum / all_.size();
  }

 private:
  std::vector<Eigen::MatrixXd> all_;
};

/// Weights for every chain, and for the relative change in XYZ Y / (XY YZ) of each triple. Most of the noise
/// cancels in that ratio, so it shows a drift that the counts hide.
std::vector<Eigen::VectorXd> watchedQuantities(const Measurements& measurements, const Eigen::VectorXd& means) {
  std::vector<Eigen::VectorXd> watched;
  for (Index i = 0; i < means.size(); ++i) {
    watched.emplace_back(Eigen::VectorXd::Unit(means.size(), i));
    const Chain& triple = measurements.chains[i];
    if (triple.length() != 3 || means[i] == 0) continue;
    Eigen::VectorXd& ratio = watched.emplace_back(Eigen::VectorXd::Zero(means.size()));
    const auto multiply = [&](const Chain& chain, double power) {
      ratio[measurements.indexOf(chain)] += power / means[measurements.indexOf(chain)];
    };
    multiply(triple, 1);
    multiply({triple[1]}, 1);
    multiply({triple[0], triple[1]}, -1);
    multiply({triple[1], triple[2]}, -1);
  }
  return watched;
}

/// The longer of the times in which the nodes and the links are replaced. Those that never are count as 0.
double turnoverTime(const std::vector<Rule>& rules, const Measurements& measurements, std::size_t states,
                    const Eigen::VectorXd& means) {
  const auto endsAt = [&](State state) {
    double ends = 0;
    for (State other = 0; other < states; ++other) ends += means[measurements.indexOf({state, other})];
    return ends;
  };
  double links = 0;
  for (State state = 0; state < states; ++state) links += endsAt(state) / 2;
  const auto nodesIn = [&](StateSet set) { return set.sum([&](u32 state) { return means[state]; }); };
  const double nodes = means.head(states).sum();
  double nodeLoss = 0;
  double linkLoss = 0;
  for (const Rule& rule : rules) {
    const double rate = rule.scaledBy.empty() ? rule.rate : rule.rate * nodesIn(rule.scaledBy) / std::max(nodes, 1e-9);
    switch (rule.kind) {
      case RuleKind::Death:
        nodeLoss += rate * means[rule.actor];
        linkLoss += rate * endsAt(rule.actor);
        break;
      case RuleKind::Rewire:
        if (!(nodesIn(rule.targets) > 0)) break;
        [[fallthrough]];
      case RuleKind::Cut:
        linkLoss += rate * means[measurements.indexOf({rule.actor, rule.partner})];
        break;
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Birth:
      case RuleKind::Create:
        break;
    }
  }
  return std::max(nodeLoss > 0 ? nodes / nodeLoss : 0, linkLoss > 0 ? links / linkLoss : 0);
}

/// Watches several quantities for drift, with the noise of each judged from block `tail` on.
class Watch {
 public:
  Watch(const Blocks& blocks, const Measurements& measurements, Index tail) {
    for (const Eigen::VectorXd& weights : watchedQuantities(measurements, blocks.means(tail))) {
      Traces traces = blocks.traces(weights, 0);
      const DriftTest test(traces.rightCols(blocks.size() - tail));
      watched_.emplace_back(std::move(traces), test);
    }
  }

  bool isSteadyFrom(Index first) const {
    return std::ranges::all_of(watched_, [&](const auto& one) {
      return one.second.canJudge() && !one.second.drifts(one.first.rightCols(one.first.cols() - first));
    });
  }

  /// Three times the first time from which no drift shows, since the rest of a transient hides in the noise. It is
  /// at most half of the series, and at least an eighth.
  std::optional<Index> findBurnIn(Index size) const {
    for (Index steps = 2; steps <= 8; ++steps) {
      if (const Index first = (steps * size + 47) / 48; isSteadyFrom(first)) return std::min(3 * first, size / 2);
    }
    return std::nullopt;
  }

 private:
  std::vector<std::pair<Traces, DriftTest>> watched_;
};

void average(SteadyState& state, const SteadyJudge& judge, const Blocks& blocks, Index first,
             const Values& parameters) {
  state.means = blocks.means(first);
  state.errors.resize(blocks.chains());
  for (Index chain = 0; chain < blocks.chains(); ++chain) {
    state.errors[chain] = standardErrorOfMean(blocks.traces(blocks.only(chain), first));
  }
  const auto errorOf = [&](const Eigen::VectorXd& weights) {
    return standardErrorOfMean(blocks.traces(weights, first));
  };
  for (const Closure& closure : judge.model.closures) {
    for (const Relation& relation : closure.relations) {
      state.scores.push_back(scoreRelation(relation, parameters, judge.measurements, state.means, errorOf));
    }
  }
}

}  // namespace

double SteadyState::relativeError() const {
  if (errors.hasNaN()) return HUGE_VAL;
  return (means.array() > 0).select(errors.array() / means.array(), 0).maxCoeff();
}

bool SteadyJudge::diedOut(const Series& series) const {
  return !model.active.empty() &&
         std::ranges::all_of(model.active, [&](State state) { return series.latest()[state] == 0; });
}

SteadyState SteadyJudge::operator()(const std::vector<Series>& realizations, const Values& parameters) const {
  SteadyState state;
  Blocks blocks;
  double blockTime = 0;
  double survivors = 0;
  for (const Series& series : realizations) {
    if (diedOut(series)) continue;
    blocks.add(series.blocks());
    blockTime = series.width() * dt;
    ++survivors;
  }
  state.surviving = survivors / static_cast<double>(realizations.size());
  if (survivors == 0) {
    for (const Series& series : realizations) blocks.add(series.latest());
    state.settled = true;
    state.burnIn = std::nan("");
    average(state, *this, blocks, 0, parameters);
    return state;
  }

  const Index size = blocks.size();
  const auto blockAt = [&](double time) {
    return static_cast<Index>(std::min(std::ceil(time / blockTime - 1e-9), 1e9));
  };
  Index first = burnIn ? std::min(blockAt(*burnIn), size - 1) : size / 2;
  const Index tail = std::max(first, size / 2);
  const Watch watch(blocks, measurements, tail);
  const Index least = blockAt(
      leastTurnovers * turnoverTime(model.bind(parameters), measurements, model.states.size(), blocks.means(tail)));
  for (Index chain = 0; chain < std::ssize(model.states); ++chain) {
    state.oscillating = state.oscillating || oscillates(blocks.traces(blocks.only(chain), tail));
  }
  if (burnIn) {
    state.settled = least <= first && watch.isSteadyFrom(first);
  } else if (const std::optional<Index> found = watch.findBurnIn(size); found && least <= first) {
    state.settled = true;
    first = std::max(*found, least);
  }
  state.burnIn = static_cast<double>(first) * blockTime;
  average(state, *this, blocks, first, parameters);
  return state;
}

}  // namespace coevo
