// Works out a candidate of `pools` in a window. engine/network_view.hpp says what each does; this says it as edits.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/screening.hpp"
#include "coevo/engine/targets.hpp"
#include "pools/birth.cuh"

namespace coevo::gpu {

/// It first decides what happens, and then changes the nodes in one loop. So the lanes of a warp, whatever their
/// events, copy and edit their lists together.
class PoolAttempt {
 public:
  __device__ PoolAttempt(const Realization& realization, const TeamShape& shape, Attempt& attempt)
      : r_(realization),
        table_(realization.poolTable()),
        attempt_(attempt),
        nodes_(realization, shape, attempt),
        index_(realization.status->leap.next + attempt.candidate()) {}

  /// Gives the birth that is left for the warp to work out. Its newborn is `none` if there is none.
  __device__ Birth run() {
    const u32 changes = decide();
    if (changes > 0 && attempt_.reserveEdits(changes)) {
      const NodeEditor editor(r_, nodes_, rule_);
      COEVO_NOT_UNROLLED
      for (u32 i = 0, cells = 0; i < changes && !attempt_.hasGivenUp(); ++i) {
        attempt_.findTablesAnew();
        const NodeEdit edit = editor.edit(change(i));
        if (!attempt_.hasGivenUp()) editor.file(edit, cells);
        cells += edit.arenaCells();
      }
    }
    return {attempt_.candidate(), rule_, newborn_};
  }

 private:
  enum class Step : u8 { Change, Forget, Retire, Cut, Rewire, Create };

  __device__ const Rule& rule() const { return r_.rules->list[rule_]; }
  /// A rule that can leap has one, with the rule's own number.
  __device__ const Source& source() const { return table_.sources[rule_]; }
  __device__ bool partnerDrives() const { return source().otherActs; }
  __device__ bool isOneSided() const { return !table_.plan.owners.empty(); }
  __device__ NodeView actor() const { return partnerDrives() ? other_ : node_; }

  /// Gives that no node changes.
  __device__ u32 giveUp() const {
    attempt_.giveUp();
    return 0;
  }

  /// Finds the site, and what the rule does there.
  __device__ Verdict visitSite() {
    const PoolCandidates candidates(r_);
    const Candidate candidate = candidates.draw(index_);
    rule_ = candidate.band;
    if (rule().actor == vacant) return Verdict::Fits;

    const u32 pool = table_.ofSource[rule_];
    const u32 bits = candidates.cellBits(rule_);
    const PoolEntry entry =
        pool == noPool ? PoolEntry{candidate.slot, emptyRow} : nodes_.entryAt(pool, candidate.slot >> bits);
    if (entry.node == none) return Verdict::Nothing;
    node_ = nodes_.view(entry.node);
    if (rule().actsOnLink()) {
      cell_ = entry.firstCell + candidate.slot % (1U << bits);
      const u32 other = nodes_.neighbourIn(node_, cell_);
      if (other == none || node_.state != table_.pools[pool].state) return Verdict::Nothing;
      other_ = nodes_.view(other);
    }
    return verdictOf(*r_.rules, table_.plan, source(), node_.state, other_.state);
  }

  /// Gives the number of nodes that change.
  __device__ u32 decide() {
    switch (visitSite()) {
      case Verdict::Nothing:
        return 0;
      case Verdict::Forgets:
        step_ = Step::Forget;
        return 1;
      case Verdict::Retires:
        step_ = Step::Retire;
        return 1;
      case Verdict::Fits:
        break;
    }
    if (!rule().scaledBy.empty()) {
      if (!surelyHasEnoughNodes(r_, attempt_.candidate(), rule())) return giveUp();
      if (!passesShare(r_, index_, rule(), [&](u32 node) { return nodes_.view(node).state; })) return 0;
    }
    switch (rule().kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
      case RuleKind::Death:
        step_ = Step::Change;
        return 1;
      case RuleKind::Cut:
        step_ = Step::Cut;
        return endsThatKeepTheLink();
      case RuleKind::Rewire:
        step_ = Step::Rewire;
        return decideNewLink();
      case RuleKind::Create:
        step_ = Step::Create;
        return decideNewLink();
      case RuleKind::Birth:
        return decideBirth();
      case RuleKind::General:  // which cannot leap
        break;
    }
    COEVO_UNREACHABLE();
  }

  __device__ u32 endsThatKeepTheLink() const { return isOneSided() ? 1 : 2; }

  /// A new link has one try at its other end. A rewiring has its opening probe, and then a short search.
  __device__ NodeView findNewEnd() const {
    const bool creates = step_ == Step::Create;
    const StateSet states = creates ? StateSet::of(rule().partner) : rule().targets;
    const NodesOfStates targets(r_, states);
    const Probes probes = targets.probesFor(index_);
    Block bits{};
    COEVO_NOT_UNROLLED
    for (u32 probe = 0; probe < (creates ? 1 : 1 + 4 * shortSearch) && probes.pool.count > 0; ++probe) {
      attempt_.findTablesAnew();
      if (probe == 0 || probe % 4 == 1) {
        const Block opening = r_.random.counter(Purpose::OpeningProbe, index_ / 4);
        bits = philox(probe == 0 ? opening : probes.counter(probe / 4), r_.random.seed);
      }
      const u32 word = bits.word(probe == 0 ? index_ % 4 : (probe - 1) % 4);
      if (!creates && !probes.isFair(word)) continue;
      const u32 place = creates ? screeningDraw(r_, index_, 0, probes.pool.count) : probes.slot(word);
      const NodeView found = nodes_.nodeAmong(states, place);
      if (found.node != none && found.node != actor().node && !nodes_.areLinked(actor(), found)) return found;
    }
    return {none, none, vacant};
  }

  __device__ u32 decideNewLink() {
    target_ = findNewEnd();
    if (target_.node == none) return step_ == Step::Rewire ? giveUp() : 0;
    // The two ends of a new link take room in the arena in one order, and in their pools in the other.
    if (step_ == Step::Create && nodes_.isFull(node_) && nodes_.isFull(target_)) return giveUp();
    grows_ = NeighbourRows::keepersIf(nodes_.owns(actor()), nodes_.owns(target_));
    // A keeper whose list held the old link has the new one in its place.
    if (step_ == Step::Rewire && (!isOneSided() || !partnerDrives())) grows_ = {false, !isOneSided()};
    return (step_ == Step::Rewire ? endsThatKeepTheLink() : 0) + (grows_.first ? 1 : 0) + (grows_.second ? 1 : 0);
  }

  __device__ u32 decideBirth() {
    if (rule().links > mostPartners || !surelyHasEnoughNodes(r_, attempt_.candidate(), rule())) return giveUp();
    const PoolCounters counters(table_);
    if (attempt_.postpones()) {
      const Claims claims{
          {Claim::of(counters.arena, nodes_.rows().startingRoom(rule().links)), Claim::of(counters.births)}};
      if (!attempt_.reserveEdits(rule().links + 1)) return 0;
      for (u32 i = 0; i <= rule().links; ++i)
        attempt_.edits().file({none, rule_}, i < rule().links ? Claims() : claims);
      return 0;
    }
    const u32 newborn = r_.status->nodeSlots + attempt_.claimedBefore(counters.births);
    if (newborn >= r_.status->leap.nodeEnd) return giveUp();
    newborn_ = newborn;
    return 0;
  }

  /// Number `i` of an event other than a birth, in the order in which the engine enters nodes in their pools.
  __device__ NodeChange change(u32 i) const {
    if (step_ == Step::Change) {
      const u8 flags = Version::Fires | (rule().result == vacant ? Version::Dies | Version::EditsLinks : 0);
      return {NodeChange::Becomes, rule().result, flags, actor(), 0, none};
    }
    const u8 flags = i > 0 ? 0 : flagsOfLinkEvent();
    const u32 oldEnds = step_ == Step::Create ? 0 : step_ == Step::Forget ? 1 : endsThatKeepTheLink();
    if (i < oldEnds) {
      const NodeView end = i == 0 ? node_ : other_;
      const u32 place = i == 0 ? cell_ - nodes_.listOf(node_).record.start : nodes_.find(other_, node_.node);
      if (step_ == Step::Retire) return {NodeChange::Retires, vacant, flags, end, place, other_.node};
      const bool keeps = step_ == Step::Rewire && end.node == actor().node;
      return {keeps ? NodeChange::Replaces : NodeChange::Erases, vacant, flags, end, place, target_.node};
    }
    const bool isTarget = step_ == Step::Create ? i == 0 && grows_.second : i > oldEnds || !grows_.first;
    if (isTarget) return {NodeChange::Appends, vacant, flags, target_, 0, actor().node};
    return {step_ == Step::Create ? NodeChange::Appends : NodeChange::Keeps, vacant, flags, actor(), 0, target_.node};
  }

  __device__ u8 flagsOfLinkEvent() const {
    if (step_ == Step::Cut) return Version::EditsLinks | Version::Fires | Version::CutsLink;
    if (step_ == Step::Create) return Version::EditsLinks | Version::Fires | Version::AddsLink;
    if (step_ == Step::Rewire) return Version::EditsLinks | Version::Fires | Version::Searches;
    return Version::EditsLinks;
  }

  const Realization& r_;
  const PoolTable& table_;
  Attempt& attempt_;
  NodeVersions nodes_;
  u64 index_;

  u32 rule_ = 0;
  u32 cell_ = 0;
  u32 newborn_ = none;
  NodeView node_{none, none, stateOfNone};
  NodeView other_{none, none, stateOfNone};
  NodeView target_{none, none, stateOfNone};
  NeighbourRows::Keepers grows_{};
  Step step_ = Step::Change;
};

}  // namespace coevo::gpu
