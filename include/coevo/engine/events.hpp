// All that happens in an event of `pools` or `direct`: the attempt, its effects, and what follows from them.
#pragma once

#include "coevo/engine/network_view.hpp"
#include "coevo/engine/rules/attempt.hpp"
#include "coevo/engine/rules/effects.hpp"
#include "coevo/engine/timeline/attributes.hpp"
#include "coevo/engine/timeline/stays.hpp"
#include "coevo/engine/witness.hpp"

namespace coevo::engine {

/// One lane: whether a candidate fires, on a site that has its source's states. It names the `nodes`, and changes none.
template <class View>
COEVO_FN bool wouldFire(View& network, const Source& source, Site site, CandidateBits& bits, NamedNodes& nodes) {
  if (!Attempt(network, source, bits, nodes).succeedsAt(site)) return false;
  return Effects(network, network.realization().rules->general.list[source.rule], nodes).wouldChange();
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
    if (!wouldFire(network_, source, site, bits, nodes)) return false;
    happen(source.rule, nodes, bits);
    return true;
  }

  /// A rule's effects, and what follows from them.
  COEVO_FN void happen(u32 rule, const NamedNodes& nodes, CandidateBits& bits) {
    const Effects effects(network_, r_.rules->general.list[rule], nodes);
    effects.apply(bits, [&](const EffectRecord& effect) { afterEffect(rule, effect); });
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
    const u32 node = Stays(r_).takeNext();
    const u32 rule = Stays(r_).endingRuleOf(node);
    status_.time = time;
    change(rule, node, r_.rules->general.list[rule].effects[0].state);
    countEndOfStay(rule);
  }

  /// It has no candidate to count against the budget.
  COEVO_FN void countEndOfStay(u32 rule) {
    count(rule, exactly(status_.time));
    if (--status_.budget <= 0) r_.poolTable().leapMustEnd = true;
  }

  COEVO_FN void leaveDueStaysToTheTimeline() const { status_.noteNextStayEnd(nextStayEnd()); }

 private:
  COEVO_FN void afterEffect(u32 rule, const EffectRecord& effect) {
    network_.team().afterEffect(rule, effect);
    if (!Team::takesAnyRule || (effect.kind != Effect::Change && effect.kind != Effect::Birth)) return;
    if (effect.kind == Effect::Birth && r_.layout->traits.attributes > 0) giveAttributesToNewborn(r_, effect.node);
    if (r_.rules->general.timedOf[effect.to] != 0) Stays(r_).begin(network_, effect.node);
  }

  const Realization& r_;
  Status& status_;
  NetworkView<Team> network_;
  bool isWitnessed_;
};

}  // namespace coevo::engine
