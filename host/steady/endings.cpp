#include "steady/endings.hpp"

#include <algorithm>
#include <cmath>

namespace coevo {
namespace {

std::span<const Rule> listOf(const Rules& rules) { return {rules.list.data(), rules.count}; }

/// Whether a node can stay in it for good, in a realization that has stopped.
bool isRestful(const Rules& rules, State state) {
  return std::ranges::none_of(listOf(rules), [&](const Rule& rule) {
    const bool isSure = rule.kind == RuleKind::General ? rule.outline.isUnconditional : rule.scaledBy.empty();
    return rule.actor == state && rule.ratePer() == RatePer::Node && isSure;
  });
}

/// Whether a link between these states can stay for good.
bool isRestful(const Rules& rules, State a, State b) {
  return std::ranges::none_of(listOf(rules), [&](const Rule& rule) {
    const bool joinsThem = std::minmax(rule.actor, rule.partner) == std::minmax(a, b);
    return rule.kind == RuleKind::Contact && joinsThem && rule.scaledBy.empty();
  });
}

bool canDiffer(const Rules& rules, const Chain& chain) {
  const auto changesItsState = [&](const Rule& rule) {
    return rule.changesNode() && (rule.kind == RuleKind::General || rule.actor == chain[0] || rule.result == chain[0]);
  };
  if (chain.length() == 1 && std::ranges::none_of(listOf(rules), changesItsState)) return false;
  for (std::size_t i = 0; i < chain.length(); ++i) {
    if (!isRestful(rules, chain[i]) || (i > 0 && !isRestful(rules, chain[i - 1], chain[i]))) return false;
  }
  return true;
}

}  // namespace

bool diesOutInManyWays(const Rules& rules) {
  u32 restfulStates = 0;
  for (State state = 0; state < rules.states; ++state) {
    restfulStates += isRestful(rules, state) && hasDiedOut(rules, StateSet::of(state)) ? 1 : 0;
  }
  return restfulStates > (rules.hasDeaths ? 0U : 1U);
}

Eigen::VectorXd errorsOfUnseenEnds(const Rules& rules, const Measurements& measurements, const Eigen::VectorXd& means,
                                   double runs) {
  const double nodes = means.head(rules.states).sum();
  double linkEnds = 0;
  const bool hasLinks = means.size() > rules.states;  // or else no error depends on them
  for (u32 a = 0; hasLinks && a < rules.states; ++a) {
    for (u32 b = 0; b < rules.states; ++b) linkEnds += means[placeOfLinkCount(a, b, rules.states)];
  }
  const double unseenShare = 1 - std::pow(0.05, 1 / runs);
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(means.size());
  for (Eigen::Index i = 0; i < means.size(); ++i) {
    const Chain& chain = measurements.chains[i];
    if (nodes == 0 || !canDiffer(rules, chain)) continue;
    // All walks of that length, as many as a random graph has. Each step after the first has k + 1 ways to go.
    const double laterSteps = static_cast<double>(chain.length()) - 2;
    const double most = chain.length() == 1 ? nodes : linkEnds * std::pow(linkEnds / nodes + 1, laterSteps);
    errors[i] = unseenShare * std::max(means[i], most - means[i]) / 1.96;
  }
  return errors;
}

}  // namespace coevo
