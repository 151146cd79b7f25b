#include "theory/pair_approximation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "coevo/core/stopping.hpp"
#include "theory/neighbourhoods.hpp"

namespace coevo {
namespace {

using WeightedDegrees = std::vector<std::pair<u32, double>>;

constexpr double mostWays = 3e6;

[[noreturn]] void failForSize() { throw std::runtime_error("a node's neighbourhoods are too many to sum over"); }

/// Far enough into the tails that what is left out is below the solvers' tolerance.
WeightedDegrees poissonDegrees(double mean) {
  if (mean > mostWays) failForSize();
  const double spread = 7 * std::sqrt(mean);
  WeightedDegrees degrees;
  for (auto k = static_cast<u32>(std::max(0.0, mean - spread)); k <= mean + spread + 12; ++k) {
    degrees.emplace_back(k, std::exp(k * std::log(std::max(mean, 1e-300)) - mean - std::lgamma(k + 1.0)));
  }
  return degrees;
}

/// In proportion to theta^k times what they were, with theta found by bisection.
WeightedDegrees tiltedDegrees(const WeightedDegrees& given, double mean) {
  WeightedDegrees tilted = given;
  double low = -40;  // for ln theta
  double high = 40;
  for (int step = 0; step < (given.size() > 1 ? 64 : 1); ++step) {
    const double middle = (low + high) / 2;
    const double heaviest = middle > 0 ? given.back().first : given.front().first;
    double total = 0;
    double ends = 0;
    for (std::size_t i = 0; i < given.size(); ++i) {
      total += tilted[i].second = given[i].second * std::exp(middle * (given[i].first - heaviest));
      ends += given[i].first * tilted[i].second;
    }
    for (auto& [degree, chance] : tilted) chance /= total;
    (ends / total < mean ? low : high) = middle;
  }
  return tilted;
}

bool keepsItsNetwork(const Scenario& scenario) {
  const auto onlyChangesStates = [](const GeneralRule& rule) {
    return rule.effectCount == 1 && rule.effects[0].kind == Effect::Change;
  };
  return scenario.network && std::ranges::all_of(scenario.rulesInFull, onlyChangesStates);
}

}  // namespace

PairApproximation::PairApproximation(const Scenario& scenario)
    : states_(static_cast<u32>(scenario.model.states.size())) {
  for (const OwnRule& rule : ownRulesOf(scenario)) {
    Term term{rule, {}};
    std::map<std::vector<bool>, u32> groups;
    for (u32 state = 0; state < states_; ++state) {
      std::vector<bool> memberships;
      for (const StateSet set : rule.statesToldApart()) memberships.push_back(set.has(state));
      term.groupOf.push_back(groups.try_emplace(memberships, groups.size()).first->second);
    }
    term.groups = static_cast<u32>(groups.size());
    terms_.push_back(std::move(term));
  }
  if (!keepsItsNetwork(scenario)) return;
  const std::vector<double> nodes = degreeHistogram(*scenario.network);
  for (u32 degree = 0; degree < nodes.size(); ++degree) {
    if (nodes[degree] > 0) fixedDegrees_.emplace_back(degree, nodes[degree]);
  }
}

WeightedDegrees PairApproximation::degreesWithMean(double mean) const {
  return fixedDegrees_.empty() ? poissonDegrees(mean) : tiltedDegrees(fixedDegrees_, mean);
}

const PairApproximation::Ways& PairApproximation::waysOf(Term& term, u32 degree, const Eigen::VectorXd& shares) const {
  const bool isNew = !term.ways.contains(degree);
  if (isNew) {
    const double count =
        std::round(std::exp(std::lgamma(degree + term.groups) - std::lgamma(degree + 1) - std::lgamma(term.groups)));
    if (term.rows + count > mostWays) failForSize();
    term.rows += count;
    Ways& made = term.ways[degree];
    made.counts.resize(static_cast<Eigen::Index>(count), term.groups);
    made.logMultinomials.resize(made.counts.rows());
    // The next way moves a neighbour on from the first group that has one, and the rest of that group back to the
    // start.
    Eigen::RowVectorXd way = Eigen::RowVectorXd::Unit(term.groups, 0) * degree;
    for (Eigen::Index row = 0; row < made.counts.rows(); ++row) {
      made.counts.row(row) = way;
      made.logMultinomials[row] = std::lgamma(degree + 1.0);
      for (const double part : way) made.logMultinomials[row] -= std::lgamma(part + 1);
      if (row + 1 == made.counts.rows()) break;
      const Eigen::Index first =
          std::find_if(way.begin(), way.end(), [](double part) { return part > 0; }) - way.begin();
      way[0] = std::exchange(way[first], 0) - 1;
      way[first + 1] += 1;
    }
  }
  Ways& ways = term.ways.at(degree);
  if (ways.rates.size() > 0 && !term.rule.dependsOnShares()) return ways;
  Eigen::ArrayXd rates(ways.counts.rows());
  Eigen::RowVectorXd neighbours(states_);
  for (Eigen::Index row = 0; row < rates.size(); ++row) {
    neighbours.setZero();
    for (u32 group = 0; group < term.groups; ++group) {  // any state of a group can stand for all
      neighbours[std::ranges::find(term.groupOf, group) - term.groupOf.begin()] = ways.counts(row, group);
    }
    rates[row] = term.rule.rateAt(neighbours, shares);
  }
  ways.rates = rates;
  return ways;
}

PairApproximation::Means PairApproximation::meansOf(Term& term, const PairEquations::Counts& counts) const {
  const State actor = term.rule.actor;
  const Eigen::VectorXd nodes = counts.head(states_).cwiseMax(0);
  const Eigen::VectorXd shares = nodes / (nodes.sum() + nearlyNoNodes);
  Eigen::VectorXd ends(states_);
  Eigen::VectorXd endsOfGroups = Eigen::VectorXd::Constant(term.groups, 1e-300);
  for (u32 state = 0; state < states_; ++state) {
    ends[state] = std::max(counts[placeOfLinkCount(actor, state, states_)], 0.0);
    endsOfGroups[term.groupOf[state]] += ends[state];
  }
  const Eigen::VectorXd logChances = endsOfGroups.array().log() - std::log(endsOfGroups.sum());

  double rate = 0;
  Eigen::VectorXd withGroups = Eigen::VectorXd::Zero(term.groups);
  for (const auto& [degree, chance] : degreesWithMean(ends.sum() / (nodes[actor] + nearlyNoNodes))) {
    if (chance == 0) continue;
    const Ways& ways = waysOf(term, degree, shares);
    const Eigen::ArrayXd logs = ways.logMultinomials + ways.counts.lazyProduct(logChances).array();
    const Eigen::VectorXd weighted = chance * ways.rates * (logs < -500).select(0, logs.max(-500).exp());
    rate += weighted.sum();
    withGroups += ways.counts.transpose().lazyProduct(weighted);
  }
  Means means{rate, ends};
  for (u32 state = 0; state < states_; ++state) {
    means.withNeighbours[state] = withGroups[term.groupOf[state]] * (ends[state] / endsOfGroups[term.groupOf[state]]);
  }
  return means;
}

Eigen::VectorXd PairApproximation::derivative(const PairEquations::Counts& counts) const {
  Eigen::VectorXd slopes = Eigen::VectorXd::Zero(counts.size());
  const auto addLinks = [&](u32 a, u32 b, double flux) {
    slopes[placeOfLinkCount(a, b, states_)] += a == b ? 2 * flux : flux;
  };
  const auto nodesIn = [&](u32 state) { return std::max(counts[state], 0.0); };
  for (Term& term : terms_) {
    const OwnRule& rule = term.rule;
    const double actors = nodesIn(rule.actor);
    if (actors == 0) continue;
    const Means means = meansOf(term, counts);
    const double flux = actors * means.rate;
    if (rule.kind == Effect::Cut) addLinks(rule.actor, rule.partner, -flux);
    if (rule.kind == Effect::Change) {
      slopes[rule.actor] -= flux;
      slopes[rule.result] += flux;
    }
    for (u32 state = 0; state < states_; ++state) {
      if (rule.kind == Effect::Change) {
        addLinks(rule.actor, state, -actors * means.withNeighbours[state]);
        addLinks(rule.result, state, actors * means.withNeighbours[state]);
      } else if (rule.targets.has(state)) {
        const double moved = flux * nodesIn(state) / (rule.targets.sum(nodesIn) + nearlyNoNodes);
        addLinks(rule.actor, rule.partner, -moved);
        addLinks(rule.actor, state, moved);
      }
    }
  }
  return slopes;
}

}  // namespace coevo
