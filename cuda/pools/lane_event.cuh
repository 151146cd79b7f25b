// What one lane's item in a window comes to. The engine's own Attempt and Effects say what happens.
#pragma once

#include "pools/footprint.cuh"
#include "pools/lineup.cuh"

namespace coevo::gpu {

/// By effect, where it begins one.
using NewStays = std::array<Stays::Stay, maxEffects>;

class LaneEvent {
 public:
  /// Of the things that are numbered in the order of the events.
  enum Numbered : u32 { Births, StaysBegun, Retirements };

  __device__ LaneEvent(const Realization& realization, const Item& item, NamedNodes& nodes)
      : r_(realization), item_(item), nodes_(nodes), bits_(realization.random, 0) {}

  /// As if no event of the window came before it.
  template <class Team>
  __device__ __forceinline__ void attempt(NetworkView<Team>& network) {
    formerStates_ = 0;
    if (item_.kind == Item::Candidate) attemptCandidate(network);
    if (item_.kind == Item::EndOfStay) attemptEndOfStay(network);
    if (!fires()) return;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < form().effectCount; ++i) {
      const Effect effect = form().effects[i];
      if (!effect.setsState() && effect.kind != Effect::Birth) continue;
      const State from = effect.kind == Effect::Birth ? State{vacant} : r_.states[nodes_[effect.node]];
      if (from != effect.state) formerStates_ |= u64{from + 1U} << 8 * i;
    }
  }

  __device__ bool fires() const { return verdict_ == Verdict::Fits; }
  __device__ bool editsAnything() const { return verdict_ != Verdict::Nothing; }

  /// The same for two attempts that change the numbers of nodes alike.
  __device__ u64 changes() const { return formerStates_; }

  /// How many it has of each.
  __device__ Amounts numbered() const {
    Amounts own{0};
    if (verdict_ == Verdict::Retires) own.add(Retirements, 1);
    forEachChange([&](u32 /*effect*/, State from, State to) {
      if (from == vacant) own.add(Births, 1);
      if (beginsStay(to)) own.add(StaysBegun, 1);
    });
    return own;
  }

  /// Draws the attributes and stays that its nodes get, and gives the end of the earliest new stay. `before` counts the
  /// births, stays and retirements of the earlier lanes.
  __device__ __forceinline__ double drawAhead(const NetworkView<Scout>& network, Amounts before, NewStays& stays) {
    double earliest = unbounded;
    u32 staysBefore = before[StaysBegun];
    retiredAt_ = r_.status->inertLinks + before[Retirements];
    if (verdict_ == Verdict::Retires && retiredAt_ >= r_.layout->linkRoom) network.team().giveUp();
    // The end of a stay counts against the budget, and the last of that ends the leap.
    if (item_.kind == Item::EndOfStay && fires() && r_.status->budget <= BlockTeam::rank() + 1) network.team().giveUp();
    forEachChange([&](u32 effect, State from, State to) {
      if (from == vacant) prepareBirth(network.team(), before[Births]);
      if (!beginsStay(to) || network.team().hasGivenUp()) return;
      if (!canForeseeStay(effect, from, to)) return network.team().giveUp();
      const u64 firstDraw = r_.timeline().drawsForStays + u64{staysBefore++} * Stays::drawsOfEach;
      const Stays::Stay stay = stays[effect] = Stays(r_).draw(network, nodeOf(effect), to, firstDraw);
      if (!isDefined(stay.end)) return network.team().giveUp();
      earliest = lesser(earliest, stay.end);
    });
    return earliest;
  }

  __device__ __forceinline__ void addTo(Footprint& footprint, NewbornLinks& links) const {
    fires() ? footprint.add(form(), nodes_, bits_, links) : footprint.addDrop();
  }

  __device__ __forceinline__ void apply(NetworkView<Committer>& network) {
    if (fires()) return Effects(network, form(), nodes_).apply(bits_, [](const EffectRecord& /*effect*/) {});
    if (verdict_ == Verdict::Retires) r_.links()[retiredAt_] = {network.site().node, network.site().other};
    network.eraseAt(network.site());
  }

  /// After apply(). Calls visit(node, its stay).
  template <class Visit>
  __device__ void forEachNewStay(const NewStays& stays, const Visit& visit) const {
    forEachChange([&](u32 effect, State /*from*/, State to) {
      if (beginsStay(to)) visit(nodeOf(effect), stays[effect]);
    });
  }

  /// In place of drawAhead(), addTo() and apply(), with no other lane at once: the rest of LeapEvents::takeNext().
  __device__ __forceinline__ void applyAlone(Events<OneLane>& events) {
    LeapPlan& leap = r_.status->leap;
    if (item_.kind == Item::EndOfStay) LooseStays::strikeOut(r_, item_.place);
    if (fires()) events.happen(rule_, nodes_, bits_);
    if (editsAnything() && !fires()) events.network().dropFromList(events.network().site());
    if (item_.kind == Item::Candidate) {
      if (fires()) events.count(rule_, LeapEvents(events).timeOf(leap.next));
      PoolLeap(r_).stopIfNeeded(leap.next++);
      return;
    }
    if (fires()) events.countEndOfStay(rule_);
    if (item_.kind == Item::EndOfLeap || r_.poolTable().leapMustEnd) leap.end = leap.next;
  }

  // For a WindowWitness, which knows an event by its lane.

  static constexpr u32 mostChanges = maxNamedNodes, mostOfALane = mostChanges;
  static constexpr bool countsItsNodes = true;

  __device__ void dropFrom(u32 lane) {
    if (BlockTeam::rank() < lane) return;
    verdict_ = Verdict::Nothing;
    formerStates_ = 0;
  }
  template <class Visit>
  __device__ void inOrder(const Visit& visit) const {
    if (fires()) visit(BlockTeam::rank(), rule_);
  }
  static __device__ u32 ruleOf(u32 event) { return event; }
  template <class Visit>
  __device__ void forEachChangeBy(const Realization& /*r*/, u32 /*event*/, const Visit& visit) const {
    forEachChange([&](u32 /*effect*/, State from, State to) { visit(from, to); });
  }
  __device__ EventTime timeOf(const Realization& r, u32 /*lane*/) const {
    return r.rules->needsTimes ? exactly(item_.time) : placeInLeap(*r.status, bits_.candidate());
  }

 private:
  __device__ const GeneralRule& form() const { return r_.rules->general.list[rule_]; }
  __device__ u32 nodeOf(u32 effect) const { return nodes_[form().effects[effect].node]; }
  __device__ bool beginsStay(State state) const {
    return r_.layout->traits.hasStays && r_.rules->general.timedOf[state] != 0;
  }

  /// Calls visit(effect, from, to) for each node that changes its state, is born or dies.
  template <class Visit>
  __device__ void forEachChange(const Visit& visit) const {
    u32 effect = 0;
    COEVO_NOT_UNROLLED
    for (u64 left = formerStates_; left != 0; left >>= 8, ++effect) {
      if (left % 256 != 0) visit(effect, static_cast<State>(left % 256 - 1), form().effects[effect].state);
    }
  }

  /// As LeapEvents::takeNext(), up to the effects.
  template <class Team>
  __device__ __forceinline__ void attemptCandidate(NetworkView<Team>& network) {
    Team& scout = network.team();
    const u64 index = r_.status->leap.next + item_.candidatesBefore;
    const PoolCandidates candidates(r_);
    const Candidate candidate = candidates.draw(index);
    const Source source = r_.poolTable().sources[candidate.band];
    const Site site = candidates.siteOf(scout, candidate);
    network.standOn(site);
    verdict_ = candidates.verdictAt(candidate.band, site);
    if (!fires()) return;

    rule_ = source.rule;
    bits_ = CandidateBits(r_.random, index, r_.rules->canLeap ? 0 : r_.random.block(Purpose::Arrival, index).back());
    const Rule& rule = r_.rules->list[rule_];
    if (!rule.scaledBy.empty() && r_.status->liveNodes == 0) scout.readsEverything();
    const bool isLetThrough = passesShare(r_, index, rule, [&](u32 node) { return network.state(node); });
    if (!isLetThrough || !wouldFire(network, source, site, bits_, nodes_)) verdict_ = Verdict::Nothing;
  }

  template <class Team>
  __device__ void attemptEndOfStay(NetworkView<Team>& network) {
    network.team().reads(item_.node, ItsState);
    if (!Stays(r_).isPending({item_.time, item_.node})) return;
    verdict_ = Verdict::Fits;
    rule_ = Stays(r_).endingRuleOf(item_.node);
    nodes_[0] = item_.node;
    nodes_[1] = none;
  }

  /// The newborn's slot is blank until then, so its attributes may be written in vain.
  __device__ void prepareBirth(Scout& scout, u32 birthsBefore) const {
    const u32 newborn = nodes_[form().nodes] = r_.status->nodeSlots + birthsBefore;
    if (newborn + 1 >= r_.status->leap.nodeEnd) return scout.giveUp();  // the last of the reserve ends the leap
    if (r_.layout->traits.attributes == 0) return;
    const Timeline& timeline = r_.timeline();
    if (giveAttributes(r_, newborn, timeline.nodesEndowed + birthsBefore) > timeline.attributeClass) scout.giveUp();
  }

  /// Whether the laws of a stay ask only about what the event has not changed by the time that the stay begins.
  __device__ bool canForeseeStay(u32 effect, State from, State to) const {
    const bool hasItsNeighbours = effect == 0 && from != vacant;
    for (u64 left = r_.rules->general.timedOf[to]; left != 0; left &= left - 1) {
      const GeneralRule& rule = r_.rules->general.list[lowestBit(left)];
      const auto mayChange = [&](u32 i) {
        const Instruction& step = rule.program[i];
        return step.op == Op::Share || step.op == Op::IsIn || (step.countsNeighbours() && !hasItsNeighbours);
      };
      if (rule.asks == GeneralRule::Network && anyOf(rule.conditionLength + rule.rateLength, mayChange)) return false;
    }
    return true;
  }

  const Realization& r_;
  const Item& item_;
  NamedNodes& nodes_;
  CandidateBits bits_;
  Verdict verdict_ = Verdict::Nothing;  ///< `Fits` once it is known to fire
  u32 rule_ = 0;
  u32 retiredAt_ = 0;
  u64 formerStates_ = 0;  ///< a byte for each effect: 1 more than the state that its node leaves, or 0
};

}  // namespace coevo::gpu
