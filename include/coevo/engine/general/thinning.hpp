// The method for general rules. Candidates come one at a time, at a total rate that bounds the true one. Each falls on
// a uniform site and one rule there, picks that rule's nodes, and fires with the chance rate / bound. Between them
// come the things that are due at a known time: the ends of stays, and scheduled interventions.
#pragma once

#include "coevo/engine/general/attempt.hpp"
#include "coevo/engine/general/counting.hpp"
#include "coevo/engine/general/freezing.hpp"
#include "coevo/engine/general/interventions.hpp"
#include "coevo/engine/general/preparation.hpp"
#include "coevo/engine/witness.hpp"

namespace coevo::engine {

/// For one lane. A back end gives it a helper, which changes no result:
///
///   expect(rates, count)           told each new set of rates, and about how many candidates are still to come
///   sprint(network, stop, most)    may carry out candidates that come before `stop` and need nothing of this class,
///                                  and move the clock on. Gives a Sprint.
///   waitOf(number, network)        of a candidate. The helper may fetch ahead what later ones will need.
///   shortcut(network)              a Shortcut for that candidate
///   candidate(), pickBits()        all of it, and then its PickBits
///   rateAt(network, index, nodes)  as the function of that name gives it for a rule. The helper may remember it.
///   see(index, deed)               told each effect but those of shortcuts. The rule is `none` for an intervention.
template <class Helper>
class GeneralThinning {
 public:
  COEVO_FN GeneralThinning(ListedNetwork& network, Helper& helper, double until)
      : network_(network),
        helper_(helper),
        r_(network.realization()),
        status_(*r_.status),
        rules_(r_.rules->general),
        until_(until) {}

  /// Runs until the time `until`, until the planner is needed, or for so many candidates. Where it stops changes
  /// nothing. A sample comes after all that is due at its time.
  COEVO_FN void run(u32 candidates, bool isStart) {
    if (status_.hasFault || (!isStart && (status_.time >= until_ || !canGoOn()))) return;
    boundsAreOutdated_ = true;
    // Each large step is called from one place, which keeps the GPU's code small.
    COEVO_NOT_UNROLLED
    for (Next next = Next::WhatIsDue;; --candidates) {
      if (next >= Next::WhatIsDue) takeWhatIsDue();
      if (next == Next::Stop && status_.time == until_) seeIfFrozen();
      if (candidates == 0 || status_.time >= until_ || (next >= Next::Refresh && !refresh())) return;
      next = step(candidates);
    }
  }

 private:
  /// What a step leaves to do. Each includes those before it.
  enum class Next : u8 { Candidate, Refresh, WhatIsDue, Stop };

  /// Takes off the candidates of a sprint.
  COEVO_FN Next step(u32& candidates) {
    const double stop = lesser(lesser(until_, nextDue_), boundsEnd_);
    if (status_.budget <= 0 && isIdleOnReview()) return reach(stop);
    candidates -= sprint(stop, candidates - 1);
    const double time = status_.time + helper_.waitOf(status_.draws++, network_) * rates_.meanWait();
    status_.budget -= 1;
    if (!(time < stop)) return reach(stop);  // Waiting times have no memory, so the candidate is simply dropped.
    status_.time = time;
    const u64 events = status_.events;
    const bool mayBeOutdated = takeCandidate();
    if (rules_.schedule.triggeredCount > 0 && status_.events > events) return Next::WhatIsDue;
    return mayBeOutdated ? Next::Refresh : Next::Candidate;
  }

  COEVO_FN bool canGoOn() const {
    if (!network_.hasRoomForAnEvent()) status_.index = WorkArea::Nothing;  // so the planner has it built anew
    return status_.index == WorkArea::GeneralLists && !tooManyVacant(status_) && !status_.outgrown;
  }

  /// After anything that may have changed more than a node's state. Gives whether it can go on.
  COEVO_FN bool refresh() {
    if (!canGoOn() || isOver()) return false;
    const u32 top =
        greater(r_.population().topClass, r_.layout->traits.attributes > 0 ? r_.timeline().attributeClass : 0);
    boundsAreOutdated_ = boundsAreOutdated_ || top != topClass_;
    topClass_ = top;
    if (boundsAreOutdated_ || nodeSlots_ != status_.nodeSlots || links_ != status_.liveLinks) takeRates();
    if (rates_.total() == 0 && nextDue_ == unbounded) freeze();
    return !isOver();
  }

  COEVO_FN bool isOver() const { return status_.frozen || status_.hasFault; }

  COEVO_APART void takeRates() {
    if (boundsAreOutdated_) takeBounds();
    if (status_.hasFault) return;
    nodeSlots_ = status_.nodeSlots;
    links_ = status_.liveLinks;
    rates_.update(network_, forEachSite_);
    helper_.expect(rates_, rates_.total() * (lesser(until_, boundsEnd_) - status_.time));
    // With more, a wait is too short to move the clock, and the run would take years.
    constexpr double mostCandidates = 1e16;
    if (rates_.total() * (until_ < unbounded ? until_ : status_.time + 1) < mostCandidates) return;
    const RateBound* bounds = r_.population().bounds.data();
    u32 highest = 0;
    const auto sizeOf = [&](u32 rule) { return bounds[rule].atAnyDegree + bounds[rule].forEachLink; };
    for (u32 rule = 0; rule < r_.rules->count; ++rule) highest = sizeOf(rule) > sizeOf(highest) ? rule : highest;
    noteFault(network_, Fault::NoBound, highest, sizeOf(highest), {});
  }

  COEVO_FN void takeBounds() {
    RateBound* bounds = r_.population().bounds.data();
    for (u32 index = 0; index < r_.rules->count; ++index) {
      const GeneralRule& rule = rules_.list[index];
      bounds[index] = rules_.bounds[topClass_][index];
      if (rule.isTimed || rule.asks != GeneralRule::Variables) continue;
      const double rate = bounds[index].atAnyDegree = rateAt(network_, rule, {});
      if (!(rate >= 0)) noteFault(network_, Fault::OfRate, index, rate, {});
    }
    if (rules_.stretches.rules > 0) takeBoundsOfStretch(bounds);
    forEachSite_ = rules_.candidateRates(bounds, r_.rules->states);
    boundsAreOutdated_ = false;
  }

  COEVO_FN void takeBoundsOfStretch(RateBound* bounds) {
    const Stretches& stretches = rules_.stretches;
    const u32 stretch = stretches.at(status_.time);
    boundsEnd_ = stretch < stretches.count ? stretches.startOf(stretch + 1) : double{unbounded};
    for (u32 row = 0; stretch < stretches.count && row < stretches.rules; ++row)
      bounds[stretches.ruleOf[row]].atAnyDegree = stretches.bounds[row][stretch];
  }

  /// Gives how many candidates the helper took.
  COEVO_FN u32 sprint(double stop, u32 most) {
    const Sprint done = helper_.sprint(network_, stop, static_cast<u32>(lesser<i64>(most, status_.budget - 1)));
    status_.draws += done.candidates;
    status_.events += done.events;
    status_.directEvents += done.events;
    status_.budget = done.events > 0 ? fullBudget() - done.sinceLastEvent : status_.budget - done.candidates;
    return done.candidates;
  }

  /// Gives whether refresh() is needed.
  COEVO_FN bool takeCandidate() {
    const Shortcut shortcut = helper_.shortcut(network_);
    if (shortcut.kind == Shortcut::Nothing) return false;
    if (shortcut.kind == Shortcut::Change) {
      network_.setState(shortcut.node, shortcut.state);
      beginStay(shortcut.node);
      afterEvent(shortcut.rule);
      return boundsAreOutdated_ || isOver();
    }
    const GeneralCandidate candidate = helper_.candidate();
    PickBits bits = helper_.pickBits();
    const u32 fired = shortcut.kind == Shortcut::Move ? moveToAStranger(shortcut, bits) : follow(candidate, bits);
    if (fired != none) afterEvent(fired);
    return true;
  }

  /// Gives the rule that fired, or `none`.
  COEVO_APART u32 follow(const GeneralCandidate& candidate, PickBits& bits) {
    Attempt attempt(network_, rates_, bits);
    if (!attempt.succeeds(helper_, candidate)) return none;
    const Effects effects(network_, rules_.list[attempt.rule()], attempt.nodes());
    if (!effects.changeSomething()) return none;
    status_.outgrown = !effects.fitIn(r_.layout->capacity);
    if (status_.outgrown) return none;
    effects.apply(bits, [&](const Deed& deed) { afterDeed(attempt.rule(), deed); });
    return attempt.rule();
  }

  /// What follow() would do with such a candidate.
  COEVO_WHOLE u32 moveToAStranger(const Shortcut& shortcut, PickBits& bits) {
    const GeneralRule& rule = rules_.list[shortcut.rule];
    if (rule.per == RatePer::Node || rule.goesByWeight) bits.next();  // which picked the partner, or the link
    network_.standOn(shortcut.slot);
    const u32 target = Picking(network_, rule.picks[2], {shortcut.node}).draw(bits);
    if (target == none) return none;
    network_.move(shortcut.node, shortcut.partner, target);
    return shortcut.rule;
  }

  COEVO_FN void afterDeed(u32 rule, const Deed& deed) {
    helper_.see(rule, deed);
    if (deed.kind == Effect::Birth && r_.layout->traits.attributes > 0) giveAttributes(r_, deed.node);
    if (deed.kind == Effect::Change || deed.kind == Effect::Birth || deed.kind == Effect::Death) beginStay(deed.node);
  }

  COEVO_FN void beginStay(u32 node) {
    if (!r_.layout->traits.hasStays) return;
    Stays(network_).begin(node);
    findNextDue();
  }

  COEVO_FN void findNextDue() {
    nextDue_ = Interventions(network_).nextTime();
    if (r_.layout->traits.hasStays) nextDue_ = lesser(nextDue_, Stays(network_).nextEnd());
  }

  COEVO_FN void afterEvent(u32 rule) {
    count(rule);
    if (rules_.schedule.triggeredCount == 0) freezeIfStopped();  // which else waits for the triggers
  }

  /// The rule is `none` for an intervention.
  COEVO_FN void count(u32 rule) {
    status_.events += 1;
    status_.directEvents += 1;
    status_.budget = fullBudget();
    if (r_.layout->watch.seesEvents) Witness(r_).afterGeneralEvent(rule, status_.time, r_.population().inState);
  }

  COEVO_FN void freezeIfStopped() {
    if (r_.layout->watch.endsAtStop && r_.tally().rulesThatMatter == 0 && !Interventions(network_).mayRevive())
      freeze();
  }

  /// Of what is due at one time, triggers come first and then the ends of stays. The nodes that one measure moves may
  /// cross the level of another.
  COEVO_APART void takeWhatIsDue() {
    const Interventions interventions(network_);
    COEVO_NOT_UNROLLED
    for (u32 crossed = 0; !status_.hasFault; crossed &= crossed - 1) {
      if (crossed == 0) crossed = interventions.takeTriggered();
      findNextDue();
      if (crossed == 0 && nextDue_ > status_.time) break;
      if (crossed == 0 && r_.layout->traits.hasStays && Stays(network_).nextEnd() == nextDue_) {
        endStay();
      } else {
        carryOut(crossed != 0 ? rules_.schedule.triggered[lowestBit(crossed)].measure
                              : interventions.takeNextScheduled());
      }
    }
    freezeIfStopped();
  }

  COEVO_FN void endStay() {
    const u32 rule = Stays(network_).nextRule();
    change(rule, Stays(network_).nextNode(), rules_.list[rule].effects[0].state);
    count(rule);
  }

  /// It dies if the state is `vacant`.
  COEVO_APART void change(u32 rule, u32 node, State to) {
    const State from = network_.state(node);
    to == vacant ? network_.removeNode(node) : network_.setState(node, to);
    afterDeed(rule, {to == vacant ? Effect::Death : Effect::Change, node, none, none, from, to});
  }

  COEVO_APART void carryOut(const Measure& measure) {
    if (!measure.movesNodes()) {
      r_.timeline().variables[measure.variable] = measure.value;
      boundsAreOutdated_ = true;
    } else if (Interventions(network_).forEachMoved(measure, [&](u32 node) { change(none, node, measure.to); })) {
      count(none);
    }
  }

  COEVO_FN i64 fullBudget() const { return 16 * (i64{status_.nodeSlots} + status_.liveLinks + 4); }

  /// After many candidates in a row have come to nothing.
  COEVO_FN bool isIdleOnReview() {
    status_.budget = fullBudget();
    if (!noCandidateCanFire(network_)) return false;
    if (nextDue_ == unbounded) freeze();
    return true;
  }

  COEVO_FN Next reach(double stop) {
    if (status_.frozen) return Next::Refresh;
    status_.time = stop;
    boundsAreOutdated_ = boundsAreOutdated_ || stop == boundsEnd_;
    return Next::Stop;
  }

  /// An outcome asks for that at each sample.
  COEVO_FN void seeIfFrozen() {
    if (r_.layout->watch.seesEvents && nextDue_ == unbounded && noCandidateCanFire(network_)) freeze();
  }

  COEVO_FN void freeze() {
    status_.frozen = true;
    if (r_.layout->watch.seesEvents) r_.counters()[r_.rules->count] = 1;
  }

  ListedNetwork& network_;
  Helper& helper_;
  const Realization& r_;
  Status& status_;
  const GeneralRules& rules_;
  double until_;
  double nextDue_ = unbounded;
  double boundsEnd_ = unbounded;  ///< the time up to which they hold
  CandidateRates rates_;
  std::array<double, KindsOfSites> forEachSite_{};
  bool boundsAreOutdated_ = true;
  u32 nodeSlots_ = 0, links_ = 0, topClass_ = 0;  ///< for which the rates were taken
};

/// Carries out Task::General, or a portion of it, on one lane.
template <class Helper>
COEVO_FN void runGeneralRules(Helper& helper, const Realization& r, const Givens& givens, const ChainPlan& chains,
                              double until, u32 steps) {
  const Status& status = *r.status;
  ListedNetwork network(r, givens);
  const bool isStart = status.index != WorkArea::GeneralLists && prepareForGeneralRules(network, steps);
  const bool isReady = status.index == WorkArea::GeneralLists;
  if (isReady) GeneralThinning(network, helper, until).run(steps, isStart);
  if (status.hasFault) noteQuantitiesOfFault(network);
  const bool countsAreDue = status.time >= until && status.countsMark != status.events + 1;
  if (r.layout->traits.linkKinds > 0 && countsAreDue && status.index == WorkArea::GeneralLists)
    CountingByKind(network, chains).count(steps);
}

}  // namespace coevo::engine
