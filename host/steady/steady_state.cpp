#include "steady/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "model/rule_tables.hpp"
#include "statistics/time_series.hpp"
#include "steady/endings.hpp"
#include "steady/quasi_stationary.hpp"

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

  /// Whether every count is the same throughout each realization, from block `first` on.
  bool standStill(Index first) const {
    return std::ranges::all_of(all_, [&](const Eigen::MatrixXd& one) {
      const auto later = one.rightCols(size() - first);
      return later.rowwise().maxCoeff() == later.rowwise().minCoeff();
    });
  }

  std::vector<Eigen::MatrixXd> from(Index first) const {
    std::vector<Eigen::MatrixXd> later;
    later.reserve(all_.size());
    for (const Eigen::MatrixXd& one : all_) later.emplace_back(one.rightCols(size() - first));
    return later;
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
      case RuleKind::General:  // whose rate does not follow from the counts
        break;
    }
  }
  return std::max(nodeLoss > 0 ? nodes / nodeLoss : 0, linkLoss > 0 ? links / linkLoss : 0);
}

/// Watches several quantities for drift, with the noise of each judged from block `tail` on.
class DriftWatch {
 public:
  DriftWatch(const Blocks& blocks, const Measurements& measurements, Index tail) {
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
  const std::vector<Eigen::MatrixXd> own = blocks.from(first);
  for (const Closure& closure : judge.measurements.closures) {
    for (const Relation& relation : closure.relations) {
      state.scores.push_back(scoreRelation(relation, parameters, judge.measurements, state.means, errorOf));
      BoundRelation bound(relation, parameters, judge.measurements);
      state.scoresWithin.push_back(scoreWithinRuns(bound, own));
    }
  }
}

/// Gives the first block after the burn-in, and marks the state as settled or oscillating.
Index judgeDrift(SteadyState& state, const SteadyJudge& judge, const Blocks& blocks, double blockTime,
                 const std::vector<Rule>& rules) {
  const Index size = blocks.size();
  const auto blockAt = [&](double time) {
    return static_cast<Index>(std::min(std::ceil(time / blockTime - 1e-9), 1e9));
  };
  Index first = judge.burnIn ? std::min(blockAt(*judge.burnIn), size - 1) : size / 2;
  const Index tail = std::max(first, size / 2);
  const DriftWatch watch(blocks, judge.measurements, tail);
  const std::size_t states = judge.model.states.size();
  const Index least = blockAt(leastTurnovers * turnoverTime(rules, judge.measurements, states, blocks.means(tail)));
  for (Index chain = 0; chain < static_cast<Index>(states); ++chain) {
    state.oscillating = state.oscillating || oscillates(blocks.traces(blocks.only(chain), tail));
  }
  if (judge.burnIn) {
    state.settled = least <= first && watch.isSteadyFrom(first);
  } else if (const std::optional<Index> found = watch.findBurnIn(size); found && least <= first) {
    state.settled = true;
    first = std::max(*found, least);
  }
  return first;
}

/// How the realizations of a point stand at their last sample.
struct Standing {
  Standing(const Rules& rules, const std::vector<Series>& realizations) {
    const bool nodesEverChange = std::any_of(rules.list.begin(), rules.list.begin() + rules.count,
                                             [](const Rule& rule) { return rule.changesNode(); });
    for (const Series& series : realizations) {
      if (diedOut(rules, series)) continue;
      survivors.push_back(&series);
      const bool nodesHaveStopped = hasStopped(rules, series.latest());
      frozen += nodesHaveStopped && nodesEverChange ? 1 : 0;
      anyNodeCanChange = anyNodeCanChange || !nodesHaveStopped;
      anyRuleCanFire = anyRuleCanFire || anyCanFire(rules, ~RuleSet{0}, series.latest());
    }
  }

  std::vector<const Series*> survivors;
  double frozen = 0;
  bool anyNodeCanChange = false, anyRuleCanFire = false;  ///< in a survivor
};

}  // namespace

double SteadyState::relativeError() const {
  if (errors.hasNaN()) return HUGE_VAL;
  return (means.array() > 0).select(errors.array() / means.array(), 0).maxCoeff();
}

SteadyState SteadyJudge::operator()(const std::vector<Series>& realizations, const Values& parameters) const {
  const std::vector<Rule> bound = model.bind(parameters);
  const std::shared_ptr<Rules> rules = listRules(model.states.size(), bound, model.active);
  rules->hasTimeline = model.isGeneral();
  rules->hasDeaths = rules->hasDeaths || (rules->hasTimeline && std::ranges::any_of(model.rules, &RuleSpec::kills));
  const Standing standing(*rules, realizations);
  std::vector<const Series*> averaged = standing.survivors;
  for (std::size_t i = 0; standing.survivors.empty() && i < realizations.size(); ++i)
    averaged.push_back(&realizations[i]);

  SteadyState state;
  state.surviving = static_cast<double>(standing.survivors.size()) / static_cast<double>(realizations.size());
  state.frozen = standing.frozen / static_cast<double>(realizations.size());
  const Index chains = std::ssize(measurements.chains);
  const bool isOver = standing.survivors.empty() || (standing.frozen > 0 && !standing.anyRuleCanFire);
  Blocks blocks;
  for (const Series* series : averaged) {
    const Eigen::MatrixXd own = isOver ? Eigen::MatrixXd(series->latest()) : series->blocks();
    blocks.add(own.topRows(chains));
  }
  const double blockTime = averaged.front()->width() * dt;
  const Index first = isOver ? 0 : judgeDrift(state, *this, blocks, blockTime, bound);
  state.burnIn = isOver ? std::nan("") : static_cast<double>(first) * blockTime;
  // Counts that have never been seen to change show no drift, but nor do they show where they are going.
  const bool isTooSlow = standing.anyNodeCanChange && blocks.standStill(first);
  state.settled = isOver || (state.settled && !isTooSlow);
  average(state, *this, blocks, first, parameters);

  if (standing.survivors.empty() ? diesOutInManyWays(*rules) : standing.frozen > 0) {
    state.endedByChance = isOver;
    const Eigen::VectorXd unseen =
        errorsOfUnseenEnds(*rules, measurements, state.means, static_cast<double>(averaged.size()));
    for (Index chain = 0; chain < chains; ++chain) {
      if (averaged.size() >= enoughEndings && state.errors[chain] > 0) continue;
      state.errors[chain] = std::hypot(state.errors[chain], unseen[chain]);
    }
  }
  if (!isOver && averaged.front()->latest().size() > chains) describeRestarts(state, averaged, first, *this);
  // --precision is not to wait for counts that nobody sees.
  state.means.conservativeResize(measurements.shownChains);
  state.errors.conservativeResize(measurements.shownChains);
  return state;
}

}  // namespace coevo
