// All that happens in an event of `pools` or `direct`: the attempt, its effects, and what follows from them.
#pragma once

#include "coevo/engine/network_view.hpp"
#include "coevo/engine/rules/attempt.hpp"
#include "coevo/engine/rules/effects.hpp"
#include "coevo/engine/timeline/stays.hpp"
#include "coevo/engine/witness.hpp"

namespace coevo::engine {

/// To a node of the start, or to a newborn. Those that are not `given` are drawn.
COEVO_APART void giveAttributes(const Realization& r, u32 node, const double* given = nullptr) {
  Timeline& timeline = r.timeline();
  Stream stream{r.random, Purpose::NodeAttribute, timeline.nodesEndowed++};
  COEVO_NOT_UNROLLED
  for (u32 column = 0; column < r.layout->traits.attributes; ++column) {
    const Attribute& attribute = r.rules->general.attributes[column];
    double& value = r.nodeValues(column)[node];
    value = given == nullptr ? undefined : given[u64{column} * r.status->nodeSlots + node];
    COEVO_ASSERT(isDefined(value) || attribute.isDrawn);
    if (!isDefined(value)) value = drawFrom(attribute.law, attribute.first, attribute.second, StreamDraws{stream});
    if (!attribute.hasNoMost() || value <= attribute.first) continue;
    while (value > attribute.first * timesTheMeanIn(timeline.attributeClass)) {
      timeline.attributeClass += 1;
      r.status->dueAt = 0;  // for new bounds
      r.poolTable().leapMustEnd = true;
    }
  }
}

/// For one lane. It sets `leapMustEnd` after an event that the candidates drawn so far do not allow for.
template <class Team>
class Events {
 public:
  COEVO_FN Events(const Realization& r, const Givens& givens, Team& team)
      : r_(r), status_(*r.status), network_(r, givens, team), isWitnessed_(r.isWitnessed()) {}

  COEVO_FN const Realization& realization() const { return r_; }
  COEVO_FN NetworkView<Team>& network() { return network_; }

  /// A candidate has fallen on a site that has its source's states. Gives whether it fires.
  COEVO_FN bool fire(const Source& source, Site site, CandidateBits& bits) {
    NamedNodes nodes{};
    if (!Attempt(network_, source, bits, nodes).succeedsAt(site)) return false;
    const Effects effects(network_, r_.rules->general.list[source.rule], nodes);
    if (!effects.wouldChange()) return false;
    effects.apply(bits, [&](const EffectRecord& effect) { afterEffect(source.rule, effect); });
    return true;
  }

  /// The node dies if the state is `vacant`. The rule is `none` for an intervention.
  COEVO_FN void change(u32 rule, u32 node, State to, u32 contact = none) {
    const State from = network_.state(node);
    to == vacant ? network_.removeNode(node) : network_.setState(node, to);
    afterEffect(rule, {to == vacant ? Effect::Death : Effect::Change, node, contact, none, from, to});
  }

  /// After a rule has fired.
  COEVO_FN void count(u32 rule, const EventTime& time) {
    countEvent();
    if (isWitnessed_ && Witness(r_).afterEvent(rule, time)) r_.poolTable().leapMustEnd = true;
  }

  COEVO_FN void countEvent() {
    status_.events += 1;
    if (status_.method == Method::Direct) status_.directEvents += 1;
    if (status_.method == Method::Pools) status_.poolEvents += 1;
  }

  /// Infinite if there is none.
  COEVO_FN double nextStayEnd() const {
    return Team::takesAnyRule && r_.layout->traits.hasStays ? Stays(r_).nextEnd() : double{unbounded};
  }

  /// Ends the earliest stay, whose time nextStayEnd() has just given, and moves the clock there.
  COEVO_WHOLE void endStay(double time) {
    const auto [node, rule] = Stays(r_).takeNext();
    status_.time = time;
    status_.budget -= 1;
    change(rule, node, r_.rules->general.list[rule].effects[0].state);
    count(rule, exactly(time));
    if (status_.budget <= 0) r_.poolTable().leapMustEnd = true;
  }

  /// Before the planner is asked: stays that end at this very moment come before a sample.
  COEVO_FN void leaveDueStaysToTheTimeline() const {
    if (r_.layout->traits.hasStays && status_.time < unbounded && nextStayEnd() <= status_.time) status_.dueAt = 0;
  }

 private:
  COEVO_FN void afterEffect(u32 rule, const EffectRecord& effect) {
    network_.team().afterEffect(rule, effect);
    if (!Team::takesAnyRule || (effect.kind != Effect::Change && effect.kind != Effect::Birth)) return;
    if (effect.kind == Effect::Birth && r_.layout->traits.attributes > 0) giveAttributes(r_, effect.node);
    if (r_.rules->general.timedOf[effect.to] != 0) Stays(r_).begin(network_, effect.node);
  }

  const Realization& r_;
  Status& status_;
  NetworkView<Team> network_;
  bool isWitnessed_;
};

}  // namespace coevo::engine
