#include "support/master_equation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace coevo::test {
namespace {

using Outcomes = std::vector<SmallGraph>;

std::vector<int> nodesOf(const SmallGraph& graph) {
  std::vector<int> nodes(graph.size());
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

/// Orders the nodes by their surroundings, which merges most copies of a network. Those left only cost time.
SmallGraph sorted(const SmallGraph& graph) {
  std::vector<std::uint64_t> colours(graph.states.begin(), graph.states.end());
  for (int round = 0; round < 3; ++round) {
    const auto before = colours;
    for (int a = 0; a < graph.size(); ++a) {
      for (int b = 0; b < graph.size(); ++b)
        colours[a] += graph.linked(a, b) ? (before[b] + 7) * (before[b] + 11) * 31 : 0;
    }
  }
  std::vector<int> order = nodesOf(graph);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return colours[a] < colours[b]; });
  return graph.only(order);
}

Outcomes births(const SmallGraph& graph, const Rule& rule) {
  Outcomes outcomes;
  for (unsigned partners = 0; partners < 1U << graph.size(); ++partners) {
    if (std::popcount(partners) != std::min<int>(static_cast<int>(rule.links), graph.size())) continue;
    SmallGraph& next = outcomes.emplace_back(graph);
    const int newborn = next.add(rule.result);
    for (int node = 0; node < newborn; ++node) {
      if ((partners >> node) % 2 == 1) next.toggle(newborn, node);
    }
  }
  return outcomes;
}

/// The equally likely results of a rule at one node or one ordered link.
Outcomes outcomesAt(const SmallGraph& graph, const Rule& rule, int actor, int partner) {
  if (rule.kind == RuleKind::Death) {
    std::vector<int> survivors = nodesOf(graph);
    std::erase(survivors, actor);
    return {graph.only(survivors)};
  }
  Outcomes outcomes;
  if (rule.kind == RuleKind::Cut || rule.kind == RuleKind::Create) {
    outcomes.emplace_back(graph).toggle(actor, partner);
    return outcomes;
  }
  if (rule.kind != RuleKind::Rewire) outcomes.emplace_back(graph).states[actor] = rule.result;
  for (int target = 0; rule.kind == RuleKind::Rewire && target < graph.size(); ++target) {
    if (!rule.targets.has(graph.states[target]) || target == actor || graph.linked(actor, target)) continue;
    outcomes.emplace_back(graph).toggle(actor, partner);
    outcomes.back().toggle(actor, target);
  }
  return outcomes;
}

/// Every graph with the scenario's number of links, or its one network, with no states yet.
Outcomes startingGraphs(const Scenario& scenario) {
  SmallGraph empty;
  for (int node = 0; node < scenario.nodes; ++node) empty.add(0);
  if (scenario.network) {
    for (const Link link : scenario.network->links)
      empty.toggle(static_cast<int>(link.first), static_cast<int>(link.second));
    return {empty};
  }
  Outcomes graphs;
  for (unsigned chosen = 0; chosen < 1U << (scenario.nodes * (scenario.nodes - 1) / 2); ++chosen) {
    if (std::popcount(chosen) != scenario.links) continue;
    SmallGraph& graph = graphs.emplace_back(empty);
    for (int a = 0, pair = 0; a < graph.size(); ++a) {
      for (int b = 0; b < a; ++b) {
        if ((chosen >> pair++) % 2 == 1) graph.toggle(a, b);
      }
    }
  }
  return graphs;
}

}  // namespace

MasterEquation::MasterEquation(const Scenario& scenario) : rules_(scenario.rules) {
  std::vector<State> states;
  for (State state = 0; state < scenario.nodesInState.size(); ++state) {
    states.insert(states.end(), scenario.nodesInState[state], state);
  }
  double starts = 0;
  for (SmallGraph graph : startingGraphs(scenario)) {
    graph.states = states;
    do {
      const std::size_t index = indexOf(graph);
      ++probabilities_[index];
      ++starts;
    } while (std::next_permutation(graph.states.begin(), graph.states.end()));
  }
  for (double& probability : probabilities_) probability /= starts;
}

std::size_t MasterEquation::indexOf(const SmallGraph& graph) {
  const auto [entry, isNew] = indices_.try_emplace(sorted(graph), graphs_.size());
  if (isNew) {
    graphs_.push_back(entry->first);
    exits_.emplace_back();
    probabilities_.push_back(0);
  }
  return entry->second;
}

std::vector<MasterEquation::Exit> MasterEquation::exitsOf(const SmallGraph& graph) {
  std::vector<Exit> exits;
  for (const Rule& rule : rules_) {
    const auto inShare =
        static_cast<double>(std::ranges::count_if(graph.states, [&](State state) { return rule.scaledBy.has(state); }));
    const double rate = rule.scaledBy.empty() ? rule.rate : rule.rate * inShare / std::max(graph.size(), 1);
    if (rate == 0) continue;
    const auto add = [&](const Outcomes& outcomes) {
      for (const SmallGraph& next : outcomes)
        exits.push_back({indexOf(next), rate / static_cast<double>(outcomes.size())});
    };
    if (rule.kind == RuleKind::Birth) add(births(graph, rule));
    for (int actor = 0; actor < graph.size(); ++actor) {
      if (graph.states[actor] != rule.actor) continue;
      if (rule.partner == vacant) add(outcomesAt(graph, rule, actor, actor));
      for (int partner = 0; partner < graph.size(); ++partner) {
        if (partner != actor && graph.linked(actor, partner) == rule.actsOnLink() &&
            graph.states[partner] == rule.partner)
          add(outcomesAt(graph, rule, actor, partner));
      }
    }
  }
  return exits;
}

std::vector<double> MasterEquation::slope(const std::vector<double>& probabilities) const {
  std::vector<double> change(probabilities.size());
  for (std::size_t from = 0; from < exits_.size(); ++from) {
    if (!exits_[from]) continue;
    for (const Exit& exit : *exits_[from]) {
      change[from] -= exit.rate * probabilities[from];
      change[exit.to] += exit.rate * probabilities[from];
    }
  }
  return change;
}

/// Steps of the matrix exponential's series, to fourth order.
void MasterEquation::advanceTo(double time) {
  constexpr double worthExpanding = 1e-8;
  while (time_ < time) {
    // The first steps are short, while most of the networks that will matter are still unknown.
    const double step = std::min({time - time_, 1e-5 + time_ / 8, 0.004});
    for (std::size_t i = 0; i < graphs_.size(); ++i) {
      if (exits_[i] || probabilities_[i] < worthExpanding) continue;
      std::vector<Exit> exits = exitsOf(SmallGraph(graphs_[i]));
      exits_[i] = std::move(exits);
    }
    std::vector<double> term = probabilities_;
    for (int order = 1; order <= 4; ++order) {
      term = slope(term);
      for (std::size_t i = 0; i < term.size(); ++i) probabilities_[i] += term[i] *= step / order;
    }
    time_ += step;
  }
}

MasterEquation::Moments MasterEquation::moments(const Chain& chain) const {
  Moments result;
  std::vector<double> counts;
  for (std::size_t i = 0; i < graphs_.size(); ++i) {
    counts.push_back(static_cast<double>(graphs_[i].walks(chain)));
    result.mean += probabilities_[i] * counts[i];
  }
  for (std::size_t i = 0; i < graphs_.size(); ++i) {
    result.variance += probabilities_[i] * std::pow(counts[i] - result.mean, 2);
    result.fourth += probabilities_[i] * std::pow(counts[i] - result.mean, 4);
  }
  return result;
}

double MasterEquation::neglected() const {
  double total = 0;
  for (std::size_t i = 0; i < graphs_.size(); ++i) total += exits_[i] ? 0 : probabilities_[i];
  return total;
}

}  // namespace coevo::test
