#include "theory/pair_equations.hpp"

#include <algorithm>
#include <numeric>

#include "theory/neighbourhoods.hpp"

namespace coevo {

PairEquations::PairEquations(std::size_t stateCount, const std::vector<Rule>& rules)
    : stateCount_(static_cast<State>(stateCount)), chains_(nodeAndLinkChains(stateCount)) {
  for (Rule rule : rules) {
    termsOfRule_.emplace_back();
    rule.rate = 1;
    addRule(rule);
  }
  takeRates(rules);
}

void PairEquations::takeRates(const std::vector<Rule>& rules) {
  COEVO_EXPECT(rules.size() == termsOfRule_.size());
  coefficients_.setZero(std::ssize(chains_), std::ssize(fluxes_));
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    for (const Term& term : termsOfRule_[rule]) coefficients_(term.row, term.column) += term.amount * rules[rule].rate;
  }
}

Eigen::Index PairEquations::indexOf(const Chain& chain) const {
  return chain.length() == 1 ? chain[0] : stateCount_ + chain[0] * (chain[0] + 1) / 2 + chain[1];
}

void PairEquations::addRule(const Rule& rule) {
  scaledBy_ = rule.scaledBy;
  switch (rule.kind) {
    case RuleKind::Spontaneous:
    case RuleKind::Death:
      return addChange(rule, {rule.actor});
    case RuleKind::Contact:
      return addChange(rule, {rule.actor, rule.partner});
    case RuleKind::Rewire:
      return addRewiring(rule);
    case RuleKind::Cut:
      return addLinks(rule.actor, rule.partner, -rule.rate, {Flux::Count, {rule.actor, rule.partner}});
    case RuleKind::Create:
      return addLinks(rule.actor, rule.partner, rule.rate, {Flux::Unlinked, {rule.actor, rule.partner}});
    case RuleKind::Birth:
      return addBirth(rule);
    case RuleKind::General:  // see PairApproximation
      return;
  }
}

void PairEquations::addRewiring(const Rule& rule) {
  const Chain link{rule.actor, rule.partner};
  addLinks(rule.actor, rule.partner, -rule.rate, {Flux::Rewiring, link, rule.targets, rule.targets});
  for (State target = 0; target < stateCount_; ++target) {
    if (rule.targets.has(target))
      addLinks(rule.actor, target, rule.rate, {Flux::Rewiring, link, {1U << target}, rule.targets});
  }
}

void PairEquations::addBirth(const Rule& rule) {
  addNodes(rule.result, rule.rate, {Flux::Constant, {rule.result}});
  for (State other = 0; other < stateCount_; ++other) {
    addLinks(rule.result, other, rule.rate * rule.links, {Flux::Share, {other}});
  }
}

/// The actor changes or dies, once for each chain `cause`, and takes each of its links along.
void PairEquations::addChange(const Rule& rule, std::vector<State> cause) {
  addNodes(rule.actor, -rule.rate, {Flux::Count, Chain(cause)});
  addNodes(rule.result, rule.rate, {Flux::Count, Chain(cause)});
  cause.insert(cause.begin(), 0);
  for (State other = 0; other < stateCount_; ++other) {
    cause[0] = other;
    addLinks(rule.actor, other, -rule.rate, {Flux::Count, Chain(cause)});
    addLinks(rule.result, other, rule.rate, {Flux::Count, Chain(cause)});
  }
}

void PairEquations::addNodes(State state, double rate, const Flux& flux) {
  if (state != vacant) add({state}, rate, flux);
}

void PairEquations::addLinks(State a, State b, double rate, const Flux& flux) {
  if (a != vacant) add({a, b}, a == b ? 2 * rate : rate, flux);  // a link within a state is two walks
}

void PairEquations::add(const Chain& chain, double rate, Flux flux) {
  flux.scaledBy = scaledBy_;
  const Eigen::Index column = std::find(fluxes_.begin(), fluxes_.end(), flux) - fluxes_.begin();
  if (column == std::ssize(fluxes_)) fluxes_.push_back(flux);
  termsOfRule_.back().push_back({indexOf(chain), column, rate});
}

std::vector<Chain> PairEquations::triples() const {
  std::vector<Chain> open;
  for (const Flux& flux : fluxes_) {
    if (flux.chain.length() == 3) open.push_back(flux.chain);
  }
  return open;
}

Eigen::VectorXd PairEquations::derivative(const Counts& counts,
                                          const std::function<double(const Chain&)>& triple) const {
  const double population = std::abs(counts.head(stateCount_).sum());
  const auto nodesIn = [&](StateSet states) {
    return states.sum([&](u32 state) { return std::max(counts[state], 0.0); });
  };
  Eigen::VectorXd values(coefficients_.cols());
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    const Flux& flux = fluxes_[i];
    values[i] = flux.chain.length() == 3 ? triple(flux.chain) : counts[indexOf(flux.chain)];
    if (flux.kind == Flux::Constant) values[i] = 1;
    if (flux.kind == Flux::Share) values[i] /= population + nearlyNoNodes;
    if (flux.kind == Flux::Rewiring) values[i] *= nodesIn(flux.target) / (nodesIn(flux.targets) + nearlyNoNodes);
    if (flux.kind == Flux::Unlinked) {
      const double others = counts[flux.chain[1]] - (flux.chain[0] == flux.chain[1] ? 1 : 0);
      values[i] = std::max(counts[flux.chain[0]] * others - values[i], 0.0);
    }
    if (!flux.scaledBy.empty()) values[i] *= nodesIn(flux.scaledBy) / (population + nearlyNoNodes);
  }
  return coefficients_ * values;
}

Eigen::VectorXd PairEquations::expectedCounts(const std::vector<double>& nodesInState, double links) const {
  const double nodes = std::accumulate(nodesInState.begin(), nodesInState.end(), 0.0);
  const double linkedShare = links == 0 ? 0 : 2 * links / (nodes * (nodes - 1));
  Eigen::VectorXd counts(chains_.size());
  for (const Chain& chain : chains_) {
    double count = nodesInState[chain[0]];
    if (chain.length() == 2)
      count *= linkedShare * std::max(nodesInState[chain[1]] - (chain[0] == chain[1] ? 1 : 0), 0.0);
    counts[indexOf(chain)] = count;
  }
  return counts;
}

}  // namespace coevo
