#include "theory/neighbourhoods.hpp"

#include <algorithm>

namespace coevo {
namespace {

double nodesIn(StateSet states, const LowMoments& moments) {
  return states.sum([&](u32 state) { return std::max(moments.nodes[state], 0.0); });
}

/// The actor changes or dies, and its neighbours see it. A neighbour's chance of contact is the mean over the
/// links of its kind: the paper leaves this term open.
void addChange(Neighbourhoods& rates, const Rule& rule, const LowMoments& moments) {
  rates.changes.push_back({rule.actor, rule.result, rule.partner, rule.rate});
  for (State centre = 0; centre < moments.nodes.size(); ++centre) {
    double rate = rule.rate;
    if (rule.kind == RuleKind::Contact) {
      rate *= moments.walks(centre, rule.actor, rule.partner) /
              (std::max(moments.links(rule.actor, centre), 0.0) + negligibleCount);
    }
    (rule.kind == RuleKind::Death ? rates.losses(rule.actor, centre)
                                  : rates.conversions[centre](rule.result, rule.actor)) += rate;
  }
}

void addRewiring(Neighbourhoods& rates, const Rule& rule, const LowMoments& moments) {
  const double toEach = rule.rate / (nodesIn(rule.targets, moments) + nearlyNoNodes);
  for (State target = 0; target < moments.nodes.size(); ++target) {
    if (!rule.targets.has(target)) continue;
    const double rate = toEach * std::max(moments.nodes[target], 0.0);
    if (target != rule.partner) rates.conversions[rule.actor](target, rule.partner) += rate;
    rates.losses(rule.actor, rule.partner) += rate;
    rates.gains(rule.actor, target) += toEach * moments.links(rule.partner, rule.actor);
  }
}

/// New links fall evenly on the nodes of a state, whatever their degrees.
void addCreation(Neighbourhoods& rates, const Rule& rule, const LowMoments& moments) {
  const double others = moments.nodes[rule.partner] - (rule.actor == rule.partner ? 1 : 0);
  const double flow =
      rule.rate * std::max(moments.nodes[rule.actor] * others - moments.links(rule.partner, rule.actor), 0.0);
  rates.gains(rule.partner, rule.actor) += flow / (std::max(moments.nodes[rule.actor], 0.0) + negligibleCount);
  rates.gains(rule.actor, rule.partner) += flow / (std::max(moments.nodes[rule.partner], 0.0) + negligibleCount);
}

}  // namespace

Neighbourhoods::Neighbourhoods(const std::vector<Rule>& rules, const LowMoments& moments) {
  const Eigen::Index states = moments.nodes.size();
  const double population = std::abs(moments.nodes.sum()) + nearlyNoNodes;
  losses = gains = Eigen::MatrixXd::Zero(states, states);
  conversions.assign(states, losses);
  shares = moments.nodes / population;
  for (Rule rule : rules) {
    if (!rule.scaledBy.empty()) rule.rate *= nodesIn(rule.scaledBy, moments) / population;
    switch (rule.kind) {
      case RuleKind::Rewire:
        addRewiring(*this, rule, moments);
        break;
      case RuleKind::Birth:
        births.push_back({rule.result, static_cast<double>(rule.links), rule.rate});
        gains.row(rule.result).array() += rule.rate * rule.links / population;
        break;
      case RuleKind::Cut:
        losses(rule.partner, rule.actor) += rule.rate;
        losses(rule.actor, rule.partner) += rule.rate;
        break;
      case RuleKind::Create:
        addCreation(*this, rule, moments);
        break;
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Death:
        addChange(*this, rule, moments);
        break;
      case RuleKind::General:  // which only the heterogeneous equations have, since it differs from cell to cell
        break;
    }
  }
}

}  // namespace coevo
