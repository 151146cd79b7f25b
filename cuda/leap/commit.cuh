// Makes the changes of a window's candidates, all at once.
#pragma once

#include "leap/numbering.cuh"

namespace coevo::gpu {

template <class Window>
class Commit {
 public:
  /// Of the candidates before `end`.
  __device__ Commit(const Window& window, u32 end) : window_(window), tables_(window.tables), end_(end) {}

  /// Gives the events that this lane has made. The caller syncs.
  __device__ u32 run(const BlockTeam& team, const LinkWork& work) {
    // The last lanes have the fewest candidates.
    const u32 fromLast = team.size() - 1 - team.rank();
    COEVO_NOT_UNROLLED
    for (u32 i = fromLast; i < work.searches + work.newLinks; i += team.size()) {
      i < work.searches ? rewire(team, i) : addLink(team, i - work.searches);
    }
    Selection contested = window_.noCandidates();  // by other edits of the same node, of which the last counts
    window_.select(end_, Outcome::Changes | Outcome::GivesBirth).forEach([&](u32 candidate) {
      const Outcome outcome = tables_.outcome(candidate);
      const u32 node = tables_.key(outcome.site(), candidate);
      count(outcome);
      tables_.mayHaveEdits(node, true) != 0 ? contested.add(candidate) : change(node, outcome);
    });
    contested.forEach([&](u32 candidate) {
      const Outcome outcome = tables_.outcome(candidate);
      const u32 node = tables_.key(outcome.site(), candidate);
      if (!window_.isEdited(node, {candidate + 1, end_})) change(node, outcome);
    });
    if (window_.control().cuts) window_.select(end_, Outcome::Cuts).forEach([&](u32 candidate) { cut(candidate); });
    u32 shortlisted = 0;
    work.shortlisted.forEach([&](u32 candidate) {
      if (candidate >= end_) return;
      window_.r.listings()[tables_.key(tables_.outcome(candidate).site(), candidate)] = 1;
      shortlisted += 1;
    });

    Status& status = window_.status();
    addTo(status.shortlistSize, shortlisted);
    addTo(status.targetNodes, targetGain_);
    addTo(status.searches, u64{searches_});
    addTo(status.setEntries, setEntries_);
    addTo(status.liveNodes, births_ - deaths_);
    if (window_.control().addsLinks) {
      addTo(status.nodeSlots, births_);
      addTo(status.linkSlots, newLinks_);
      addTo(status.leap.creations, 0 - creations_);
    }
    return events_ + searches_ + creations_;
  }

 private:
  template <class T>
  static __device__ void addTo(T& total, T own) {
    if (own != 0) BlockTeam::add(total, own);
  }

  __device__ void count(Outcome change) {
    events_ += 1;
    targetGain_ += (change.has(Outcome::IsTarget) ? 1 : 0) - (change.has(Outcome::WasTarget) ? 1 : 0);
    births_ += change.has(Outcome::GivesBirth) ? 1 : 0;
    deaths_ += change.result() == window_.states.codeOf(vacant) ? 1 : 0;
  }

  __device__ void change(u32 node, Outcome outcome) const {
    const State state = window_.states.stateOf(outcome.result());
    window_.r.states[node] = state;
    window_.states.copy(node, state);
  }

  /// As Leap::voidLink(), whose first end may be any node.
  __device__ void cut(u32 candidate) {
    const u32 slot = slotOfKey(tables_.key(LinkSlot, candidate));
    window_.r.links()[slot] = {slot % window_.nodeSlots, window_.status().sentinel};
    events_ += 1;
  }

  __device__ void rewire(const BlockTeam& team, u32 search) {
    const u32 candidate = tables_.searches()[search].candidate;
    if (candidate >= end_) return;
    const Link link{tables_.key(tables_.outcome(candidate).actor(), candidate), tables_.targets()[search]};
    const u32 slot = slotOfKey(tables_.key(LinkSlot, candidate));
    window_.r.links()[slot] = link;
    enter(team, link, slot);
    searches_ += 1;
  }

  __device__ void addLink(const BlockTeam& team, u32 number) {
    const u32 candidate = tables_.makersOfLinks()[number];
    const u32 slot = window_.linkSlots + number;
    if (candidate >= end_) {
      const u32 nodeEnd = window_.status().leap.nodeEnd;
      window_.r.links()[slot] = {nodeEnd, nodeEnd};  // as Leap::begin() left it
      return;
    }
    if (window_.control().needsLinkSet) enter(team, window_.r.links()[slot], slot);
    newLinks_ += 1;
    creations_ += tables_.outcome(candidate).has(Outcome::Creates) ? 1 : 0;
  }

  __device__ void enter(const BlockTeam& team, Link link, u32 slot) {
    LinkSet(window_.r).insert(team, link, slot);
    setEntries_ += 1;
  }

  const Window& window_;
  const decltype(Window::tables)& tables_;
  u32 end_;
  // By this lane. Losses wrap round.
  u32 events_ = 0, targetGain_ = 0, births_ = 0, deaths_ = 0;
  u32 searches_ = 0, newLinks_ = 0, creations_ = 0, setEntries_ = 0;
};

}  // namespace coevo::gpu
