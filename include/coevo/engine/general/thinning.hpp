// The method for general rules. Candidates come one at a time, at a total rate that bounds the true one. Each falls on
// a uniform site and one rule there, picks that rule's nodes, and fires with the chance rate / bound.
#pragma once

#include "coevo/engine/general/candidates.hpp"
#include "coevo/engine/general/freezing.hpp"
#include "coevo/engine/witness.hpp"

namespace coevo::engine {

/// For one lane. A back end gives it a helper, which changes no result:
///
///   expect(rates, count)                told each new set of rates, and about how many candidates are still to come
///   candidate(number, network)          the GeneralCandidate. The helper may fetch ahead what later ones will need.
///   shortcut(network)                   a Shortcut for that candidate
///   rateAt(network, index, nodes)       as the function of that name gives it for a rule. The helper may remember it.
///   see(network, index, deed)           told each effect, or else
///   seeChange(network, node)            that of a shortcut
class GeneralThinning {
 public:
  COEVO_FN explicit GeneralThinning(const Realization& r)
      : r_(r), status_(*r.status), rules_(r.rules->general), network_(r) {}

  /// Runs until the time `until`, until the planner is needed, or for so many candidates. Where it stops changes
  /// nothing.
  template <class Helper>
  COEVO_FN void run(Helper& helper, double until, u32 candidates) {
    if (status_.index != WorkArea::GeneralLists || status_.time >= until || !canGoOn()) return;
    takeRates(helper, until);
    for (; candidates > 0 && !status_.frozen && !status_.hasFault; --candidates) {
      if (status_.budget <= 0) review();
      if (status_.frozen) return;
      const u64 number = status_.draws++;
      const GeneralCandidate candidate = helper.candidate(number, network_);
      const double next = status_.time + candidate.wait * rates_.meanWait();
      status_.budget -= 1;
      // Waiting times have no memory, so a candidate for after `until` is simply dropped.
      if (!(next < until)) return reach(until);
      status_.time = next;
      const Shortcut shortcut = helper.shortcut(network_);
      if (shortcut.kind == Shortcut::Nothing) continue;
      if (shortcut.kind == Shortcut::Change) {
        helper.seeChange(network_, shortcut.node);
        network_.setState(shortcut.node, shortcut.state);
        afterEvent(shortcut.rule);
        continue;
      }
      const u32 fired = shortcut.kind == Shortcut::Move
                            ? moveToAStranger(helper, shortcut, {r_.random, number, candidate.firstPick})
                            : take(helper, candidate, number);
      if (status_.outgrown) return;
      if (fired == none) continue;
      afterEvent(fired);
      if (!canGoOn()) return;
      if (ratesAreOutdated()) takeRates(helper, until);
    }
  }

 private:
  struct Attempt {
    u32 rule;
    double height;     ///< of the candidate; once it has a rule, within that rule's bound
    double below = 0;  ///< the bounds of the rules that it has passed
  };

  COEVO_FN bool canGoOn() const {
    if (!network_.hasRoomForAnEvent()) status_.index = WorkArea::Nothing;  // so the planner has the lists built anew
    return status_.index == WorkArea::GeneralLists && !tooManyVacant(status_) && !status_.outgrown;
  }

  COEVO_FN bool ratesAreOutdated() const {
    return nodeSlots_ != status_.nodeSlots || links_ != status_.liveLinks || topClass_ != r_.population().topClass;
  }

  template <class Helper>
  COEVO_FN void takeRates(Helper& helper, double until) {
    nodeSlots_ = status_.nodeSlots;
    links_ = status_.liveLinks;
    topClass_ = r_.population().topClass;
    rates_.update(network_, rules_.candidateRates[topClass_]);
    helper.expect(rates_, rates_.total() * (until - status_.time));
    if (rates_.total() == 0) freeze();
    // With more, a wait is too short to move the clock, and the run would take years.
    constexpr double mostCandidates = 1e16;
    if (rates_.total() * (until < unbounded ? until : status_.time + 1) < mostCandidates) return;
    u32 highest = 0;
    const auto sizeOf = [&](u32 rule) { return boundOf(rule).atAnyDegree + boundOf(rule).forEachLink; };
    for (u32 rule = 0; rule < r_.rules->count; ++rule) highest = sizeOf(rule) > sizeOf(highest) ? rule : highest;
    noteFault(Fault::NoBound, highest, sizeOf(highest));
  }

  COEVO_FN const RateBound& boundOf(u32 rule) const { return rules_.bounds[topClass_][rule]; }

  /// Gives the rule that fired, or `none`.
  template <class Helper>
  COEVO_RARELY u32 take(Helper& helper, const GeneralCandidate& candidate, u64 number) {
    PickBits bits(r_.random, number, candidate.firstPick);
    const Attempt attempt = findSite(candidate, bits);
    if (attempt.rule == none) return none;
    const GeneralRule& rule = rules_.list[attempt.rule];
    for (u32 named = rule.siteNodes();; ++named) {
      if (named == rule.earlyNodes && !rule.hasConstantRate() && !accepts(helper, attempt)) return none;
      if (named == rule.nodes) break;
      const u32 node = nodes_[named] = Picking(network_, rule.picks[named], nodes_).draw(bits);
      if (node == none || !rule.picks[named].mustBe.has(network_.state(node))) return none;
      network_.prefetchNode(node);
    }
    nodes_[rule.nodes] = status_.nodeSlots;
    const Effects effects(network_, rule, nodes_);
    if (!effects.changeSomething()) return none;
    status_.outgrown = !effects.fitIn(r_.layout->capacity);
    if (status_.outgrown) return none;
    effects.apply(bits, [&](const Deed& deed) { helper.see(network_, attempt.rule, deed); });
    return attempt.rule;
  }

  /// What take() would do with such a candidate.
  template <class Helper>
  COEVO_FN u32 moveToAStranger(Helper& helper, const Shortcut& shortcut, PickBits bits) {
    const GeneralRule& rule = rules_.list[shortcut.rule];
    if (rule.per == RatePer::Node) bits.next();  // which picked the partner
    nodes_[0] = shortcut.node;
    const u32 target = Picking(network_, rule.picks[2], nodes_).draw(bits);
    if (target == none) return none;
    network_.move(shortcut.node, shortcut.partner, target);
    const State state = network_.state(shortcut.node);
    helper.see(network_, shortcut.rule, {Effect::Move, shortcut.node, shortcut.partner, target, state, state});
    return shortcut.rule;
  }

  /// Names the site's nodes.
  COEVO_FN Attempt findSite(const GeneralCandidate& candidate, PickBits& bits) {
    const Sites kind = rates_.sitesOf(candidate.level);
    Attempt attempt{none, rates_.heightOf(candidate.level, kind)};
    switch (kind) {
      case OnNodes:
        nodes_[0] = below(candidate.site, nodeSlots_);
        climb(attempt, RatePer::Node, network_.state(nodes_[0]), &RateBound::atAnyDegree);
        break;
      case OnLinks: {
        const Link link = network_.linkAt(below(candidate.site, links_));
        if (!climbAt(attempt, RatePer::Link, link.first, link.second))
          climbAt(attempt, RatePer::Link, link.second, link.first);
        break;
      }
      case OnLinkEnds:
        nodes_[0] = network_.nodeAtEnd(below(candidate.site, 2 * links_));
        if (!climb(attempt, RatePer::Node, network_.state(nodes_[0]), &RateBound::forEachLink)) break;
        // These candidates stand for the part of the rate above the constant bound.
        attempt.height = boundOf(attempt.rule).atAnyDegree + attempt.height * network_.degree(nodes_[0]);
        break;
      case OnPairs: {
        const u32 first = below(candidate.site, nodeSlots_);
        const u32 second = below(bits.next(), nodeSlots_);
        if (first != second) climbAt(attempt, RatePer::Pair, first, second);
        break;
      }
      case OnNetwork:
        climb(attempt, RatePer::Network, vacant, &RateBound::atAnyDegree);
        break;
      case KindsOfSites:
        COEVO_UNREACHABLE();
    }
    return attempt;
  }

  /// The bounds of the rules that apply at a site are stacked. Gives whether one of these is at the attempt's height.
  COEVO_FN bool climb(Attempt& attempt, RatePer per, State actor, double RateBound::*part,
                      State partner = vacant) const {
    for (u64 left = rules_.rulesOf(per, actor); left != 0; left &= left - 1) {
      const u32 rule = lowestBit(left);
      if (partner != vacant && !rules_.list[rule].picks[1].mustBe.has(partner)) continue;
      if (attempt.height < attempt.below + boundOf(rule).*part) {
        attempt = {rule, attempt.height - attempt.below};
        return true;
      }
      attempt.below += boundOf(rule).*part;
    }
    return false;
  }

  COEVO_FN bool climbAt(Attempt& attempt, RatePer per, u32 first, u32 second) {
    nodes_[0] = first;
    nodes_[1] = second;
    const State partner = network_.state(second);
    return partner != vacant && climb(attempt, per, network_.state(first), &RateBound::atAnyDegree, partner);
  }

  template <class Helper>
  COEVO_FN bool accepts(Helper& helper, const Attempt& attempt) const {
    const GeneralRule& rule = rules_.list[attempt.rule];
    const double rate = helper.rateAt(network_, attempt.rule, nodes_);
    const RateBound& bound = boundOf(attempt.rule);
    const double most =
        bound.atAnyDegree + (bound.forEachLink > 0 ? bound.forEachLink * network_.degree(nodes_[0]) : 0);
    if (rate >= 0 && rate <= most) return attempt.height < rate;

    noteFault(rate > most && rate < unbounded ? Fault::AboveBound : Fault::OfRate, attempt.rule, rate);
    for (u32 i = 0; i < rule.conditionLength + rule.rateLength; ++i) {
      const Instruction& step = rule.program[i];
      r_.population().fault.quantities[i] = step.isQuantity() ? quantityAt(network_, nodes_, step) : 0;
    }
    return false;
  }

  COEVO_FN void noteFault(Fault::Kind kind, u32 rule, double value) const {
    Fault& fault = r_.population().fault;
    fault.kind = kind;
    fault.rule = rule;
    fault.value = value;
    status_.hasFault = true;
  }

  COEVO_FN void afterEvent(u32 rule) {
    status_.events += 1;
    status_.directEvents += 1;
    renewBudget();
    if (!r_.layout->watch.seesEvents) return;
    Witness(r_).afterGeneralEvent(rule, status_.time, r_.population().inState);
    if (r_.layout->watch.endsAtStop && r_.tally().rulesThatMatter == 0) freeze();
  }

  COEVO_FN void renewBudget() { status_.budget = 16 * (i64{status_.nodeSlots} + status_.liveLinks + 4); }

  /// After many candidates in a row have come to nothing.
  COEVO_RARELY void review() {
    renewBudget();
    if (isFrozen(network_, r_)) freeze();
  }

  COEVO_RARELY void reach(double until) {
    status_.time = until;
    if (r_.layout->watch.seesEvents && isFrozen(network_, r_)) freeze();  // which an outcome must know
  }

  COEVO_FN void freeze() {
    status_.frozen = true;
    if (r_.layout->watch.seesEvents) r_.counters()[r_.rules->count] = 1;
  }

  const Realization& r_;
  Status& status_;
  const GeneralRules& rules_;
  ListedNetwork network_;
  CandidateRates rates_;
  u32 nodeSlots_ = 0, links_ = 0, topClass_ = 0;  ///< for which the rates were taken
  NamedNodes nodes_{};
};

/// Carries out Task::General, or a portion of it, with a team of one lane.
template <class Team, class Helper>
COEVO_FN void runGeneralRules(Team& team, Helper& helper, const Realization& r, double until, u32 steps) {
  if (r.status->index == WorkArea::Neighbours) ListedNetwork(r).complete(team, steps);
  GeneralThinning(r).run(helper, until, steps);
}

}  // namespace coevo::engine
