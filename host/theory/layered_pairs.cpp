#include "theory/layered_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/core/stopping.hpp"
#include "theory/pair_equations.hpp"

namespace coevo {
namespace {

/// Empty if there is none.
std::string obstacleToLayers(const GeneralSpec& spec) {
  std::string foreign;
  spec.forEachPart([&](const Expression& part) {
    if (part.top.isQuantity() && part.top.op != Op::Share) foreign = part.word;
  });
  if (!foreign.empty()) return "depends on " + foreign;
  const GeneralRule& form = spec.form;
  const Effect& effect = form.effects[0];
  if (effect.kind == Effect::Birth || form.effects[1].kind == Effect::Birth) return "gives birth";
  const NodePick& target = form.picks[2];
  const bool movesToAStranger = effect.kind == Effect::Move && form.nodes == 3 && effect.target == 2 &&
                                !target.byDegree && target.among == NodePick::Strangers && target.of == effect.node &&
                                target.mustBe == target.states;
  const bool joins = effect.kind == Effect::Join;
  const bool switchesNewLink = joins && form.effectCount == 2 && form.effects[1].kind == Effect::Switch;
  if (form.effectCount > 1 && !switchesNewLink) return "has several effects";
  const bool hasTerms = joins || effect.dropsLink() || effect.kind == Effect::Change || effect.kind == Effect::Switch ||
                        effect.kind == Effect::Death;
  const bool staysAtItsSite = hasTerms && form.nodes == form.siteNodes() && joins == (form.per == RatePer::Pair);
  return staysAtItsSite || (movesToAStranger && form.per == RatePer::Link)
             ? ""
             : "acts beyond its own node or link, other than by moving that to a uniform stranger";
}

/// With the states that are given, on a network that is given.
Eigen::VectorXd linksOfGivenStart(const Scenario& scenario, const LayeredPairs& equations) {
  const auto states = static_cast<u32>(scenario.model.states.size());
  std::map<std::tuple<State, State, LinkKind>, double> links;
  for (std::size_t slot = 0; slot < scenario.network.value().links.size(); ++slot) {
    const Link link = scenario.network->links[slot];
    ++links[{scenario.givenStates[link.first], scenario.givenStates[link.second],
             scenario.linkKinds.empty() ? LinkKind{0} : scenario.linkKinds[slot]}];
  }
  const double random =
      StateSet::first(states).sum([&](u32 state) { return static_cast<double>(scenario.randomInState[state]); });
  // Of the nodes whose states are random, `gone` are placed already, and `alike` of those in this state.
  const auto chanceOf = [&](u32 state, State given, double gone, double alike) {
    return given != vacant ? static_cast<double>(given == state)
                           : std::max(scenario.randomInState[state] - alike, 0.0) / (random - gone);
  };
  Eigen::VectorXd counts = Eigen::VectorXd::Zero(std::ssize(equations.unknowns()));
  for (const auto& [type, count] : links) {
    const auto [first, second, kind] = type;
    const double gone = first == vacant ? 1 : 0;
    for (u32 a = 0; a < states; ++a) {
      for (u32 b = 0; b < states; ++b) {
        const double chance = chanceOf(a, first, 0, 0) * chanceOf(b, second, gone, a == b ? gone : 0);
        counts[equations.linksBetween(a, b, kindSetOf(kind))[0]] += (a == b ? 2 : 1) * count * chance;
      }
    }
  }
  return counts;
}

Eigen::VectorXd layeredStart(const Scenario& scenario, const LayeredPairs& equations, const std::vector<u32>& nodes) {
  const auto states = static_cast<u32>(nodes.size());
  const bool hasGivenStates = !scenario.groups.empty() && nodes == scenario.nodesInState;
  Eigen::VectorXd counts =
      hasGivenStates ? linksOfGivenStart(scenario, equations) : Eigen::VectorXd::Zero(std::ssize(equations.unknowns()));
  for (u32 state = 0; state < states; ++state) counts[state] = nodes[state];
  const PairEquations plain(states, {});
  for (LinkKind kind = 0; !hasGivenStates && kind < scenario.model.linkKinds.size(); ++kind) {
    const auto links =
        scenario.linkKinds.empty() && kind == 0 ? scenario.links : std::ranges::count(scenario.linkKinds, kind);
    const Eigen::VectorXd ofKind = plain.expectedCounts({nodes.begin(), nodes.end()}, static_cast<double>(links));
    for (const Chain& chain : plain.chains()) {
      if (chain.length() == 2)
        counts[equations.linksBetween(chain[0], chain[1], kindSetOf(kind))[0]] = ofKind[plain.indexOf(chain)];
    }
  }
  return counts;
}

double sumOfUnknowns(const LayeredPairs::Sum& sum, const Eigen::Ref<const Eigen::VectorXd>& unknowns) {
  double total = 0;
  for (const Eigen::Index one : sum) total += unknowns[one];
  return total;
}

}  // namespace

LayeredPairs::LayeredPairs(const Model& model)
    : states_(static_cast<u32>(model.states.size())), kinds_(static_cast<u32>(model.linkKinds.size())) {
  for (const RuleSpec& spec : model.rules) {
    const std::string obstacle = obstacleToLayers(spec.general ? *spec.general : GeneralSpec::of(spec.shape, states_));
    if (!obstacle.empty())
      throw InputError(
          fmt::format("no equations can be derived, since links have kinds and {} {}", spec.title(), obstacle));
  }
  for (const Chain& chain : nodeAndLinkChains(states_)) {
    if (chain.length() == 1) unknowns_.push_back(chain);
    for (u32 kind = 0; chain.length() == 2 && kind < kinds_; ++kind)
      unknowns_.emplace_back(chain.states(), std::vector{kindSetOf(kind)});
  }
}

LayeredPairs::Sum LayeredPairs::linksBetween(u32 a, u32 b, KindSet kinds) const {
  Sum sum;
  for (u32 kind = 0; kind < kinds_; ++kind) {
    if (hasKind(kinds, kind)) sum.push_back(states_ + (placeOfLinkCount(a, b, states_) - states_) * kinds_ + kind);
  }
  return sum;
}

LayeredPairs::Sum LayeredPairs::nodesIn(StateSet states) const {
  Sum sum;
  for (u32 state = 0; state < states_; ++state) {
    if (states.has(state)) sum.push_back(state);
  }
  return sum;
}

void LayeredPairs::add(const GeneralRule& rule) {
  const Effect& effect = rule.effects[0];
  const bool changesNode = effect.kind == Effect::Change || effect.kind == Effect::Death;
  const StateSet seconds = rule.per == RatePer::Node ? StateSet::of(vacant) : rule.picks[1].mustBe;
  for (State first = 0; first < states_; ++first) {
    for (State second = 0; second <= vacant && rule.picks[0].mustBe.has(first); ++second) {
      if (!seconds.has(second)) continue;
      const auto [actor, partner] = effect.node == 0 ? std::pair(first, second) : std::pair(second, first);
      changesNode ? addChange(actor, effect.state, partner, rule.linkKinds) : addChangeOfLinks(rule, actor, partner);
    }
  }
  ++rules_;
}

void LayeredPairs::addLinks(u32 a, u32 b, u32 kind, double sign, const std::vector<Sum>& factors, const Sum& divisor) {
  // A link within a state is two walks.
  if (a != vacant)
    terms_.push_back({linksBetween(a, b, kindSetOf(kind))[0], a == b ? 2 * sign : sign, rules_, factors, divisor});
}

/// The node takes each of its links along. It dies if `to` is vacant, and needs no partner if that is.
void LayeredPairs::addChange(State from, State to, State partner, KindSet kinds) {
  const Sum causes = partner == vacant ? Sum{from} : linksBetween(from, partner, kinds);
  for (const auto& [state, sign] : {std::pair(from, -1.0), std::pair(to, 1.0)}) {
    if (state != vacant) terms_.push_back({state, sign, rules_, {causes}});
    for (u32 other = 0; other < states_; ++other) {
      for (u32 kind = 0; kind < kinds_; ++kind) {
        const Sum links = linksBetween(from, other, kindSetOf(kind));
        if (partner != vacant) addLinks(state, other, kind, sign, {causes, links}, {from});
        if (partner == vacant || (other == partner && hasKind(kinds, kind)))
          addLinks(state, other, kind, sign, {links});
      }
    }
  }
}

void LayeredPairs::addChangeOfLinks(const GeneralRule& rule, State actor, State partner) {
  const Effect& effect = rule.effects[0];
  if (effect.kind == Effect::Join) {  // for each ordered pair that has no link
    const u32 kind = rule.effectCount == 2 ? rule.effects[1].linkKind : 0;
    addLinks(actor, partner, kind, 1, {{actor}, {partner}});
    addLinks(actor, partner, kind, -1, {linksBetween(actor, partner, everyKind)});
    if (actor == partner) addLinks(actor, partner, kind, -1, {{actor}});
    return;
  }
  for (u32 kind = 0; kind < kinds_; ++kind) {
    if (!hasKind(rule.linkKinds, kind)) continue;
    const Sum links = linksBetween(actor, partner, kindSetOf(kind));
    if (effect.kind != Effect::Move) addLinks(actor, partner, kind, -1, {links});
    if (effect.kind == Effect::Switch) addLinks(actor, partner, effect.linkKind, 1, {links});
    if (effect.kind != Effect::Move) continue;
    const Sum targets = nodesIn(rule.picks[2].states);
    addLinks(actor, partner, kind, -1, {links, targets}, targets);  // while there are any
    for (const Eigen::Index target : targets)
      addLinks(actor, static_cast<u32>(target), kind, 1, {links, {target}}, targets);
  }
}

OdeSystem layeredSystem(const Scenario& scenario) {
  using Unknowns = Eigen::Ref<const Eigen::VectorXd>;
  const auto equations = std::make_shared<LayeredPairs>(scenario.model);
  for (const GeneralRule& rule : scenario.rulesInFull) equations->add(rule);
  const auto states = std::ssize(scenario.model.states);

  const auto derivative = [equations, rules = std::make_shared<const std::vector<GeneralRule>>(scenario.rulesInFull),
                           states](const Unknowns& unknowns) {
    const auto shareOf = [&](const Instruction& step) {
      return step.states.sum([&](u32 state) { return std::max(unknowns[state], 0.0); }) /
             (std::abs(unknowns.head(states).sum()) + nearlyNoNodes);
    };
    std::vector<double> rates;
    for (const GeneralRule& rule : *rules) {
      rates.push_back(
          rateOf(rule, [&](const Instruction* steps, u32 length) { return evaluate(steps, length, shareOf); }));
      if (!(rates.back() >= 0)) throw std::runtime_error(fmt::format("a rule has the rate {}", rates.back()));
    }
    Eigen::VectorXd slopes = Eigen::VectorXd::Zero(unknowns.size());
    for (const LayeredPairs::Term& term : equations->terms()) {
      double value = term.coefficient * rates[term.rule];
      for (const LayeredPairs::Sum& factor : term.factors) value *= sumOfUnknowns(factor, unknowns);
      slopes[term.unknown] +=
          term.divisor.empty() ? value : value / (std::abs(sumOfUnknowns(term.divisor, unknowns)) + nearlyNoNodes);
    }
    return slopes;
  };

  const auto observe = [equations, chains = scenario.model.theoryChains(),
                        counted = scenario.model.countedKinds](const Unknowns& unknowns) {
    const auto links = [&](u32 a, u32 b) { return sumOfUnknowns(equations->linksBetween(a, b, counted), unknowns); };
    Eigen::VectorXd counts(chains.size());
    for (Eigen::Index i = 0; i < counts.size(); ++i) {
      const Chain& chain = chains[i].chain;
      counts[i] = chain.length() == 1 ? unknowns[chain[0]] : links(chain[0], chain[1]);
      if (chain.length() == 3)
        counts[i] *= links(chain[1], chain[2]) / (unknowns[chain[1]] + nearlyNoNodes) + (chain[0] == chain[2] ? 1 : 0);
    }
    return counts;
  };

  return {equations->unknowns(), derivative, observe, nullptr,
          [equations, &scenario](const std::vector<u32>& nodes) { return layeredStart(scenario, *equations, nodes); }};
}

}  // namespace coevo
