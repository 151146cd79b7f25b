// A team's turn at a leap: thousands of candidates at once, with the result of taking them one by one.
#pragma once

#include "leap/commit.cuh"
#include "leap/drawing.cuh"
#include "leap/linking.cuh"
#include "leap/own_events.cuh"
#include "leap/settling.cuh"

namespace coevo::gpu {

/// The candidates are taken in windows. The realization stays as it is while a window is worked out, in stages:
///
///   drawing    what each candidate reads, and what it would do if it came first
///   settling   what it does in its turn
///   numbering  the place of each search and new link in the serial order
///   linking    the new ends of links
///   witness    peaks, firings and triggers, if the job has any
///   commit     all changes are made
///
/// engine/leap.hpp says what a candidate does. These stages say the same, for many at once.
class LeapTurn {
 public:
  __device__ LeapTurn(BlockTeam& team, const Realization& realization) : team_(team), r_(realization) {}

  /// It also stops when the link set must be rebuilt. The next turn goes on from there.
  __device__ __forceinline__ void take(u32 mostWindows) {
    const Workspace& space = team_.space();
    const bool isShared = space.shape().leap.isShared;
    if (isShared) {
      prepareTables(team_, r_, LeapTables<true>(space, 0));
    } else {
      prepareTables(team_, r_, LeapTables<false>(space, 0));
      LeapTables<false>(space, 0).clear(team_);
    }
    Leap(r_).begin(team_);
    for (; windows_ < mostWindows && isUnderWay() && setHasRoom(); ++windows_) {
      const bool needsTeam = isShared ? takeWindow<true>() : takeWindow<false>();
      if (needsTeam) takeTogether();
    }
    const u64 events = team_.sum(events_);
    if (team_.leads()) {
      if (isUnderWay() && !setHasRoom()) r_.status->workArea = WorkArea::LinkSetDue;
      r_.status->events += events;
    }
  }

 private:
  static constexpr u32 leastSize = 16;

  __device__ bool isUnderWay() const { return r_.status->leap.next < r_.status->leap.end; }
  __device__ bool setHasRoom() const {
    return !Workspace::ofBlock().needsLinkSet || LinkSet(r_).hasRoom(LinkSet(r_).roundEntries());
  }

  /// Gives whether the candidate after it needs the whole team.
  template <bool InSharedMemory>
  __device__ __forceinline__ bool takeWindow() {
    using Window = LeapWindow<InSharedMemory>;
    const Window window(r_, team_.space(), windows_ % 2, Workspace::ofBlock().window);
    LeapControl& control = window.control();
    if (team_.leads()) {
      control.stop = control.stopAtLinks = 2 * window.all.end;
      control.refiled = 0;
      control.firstRevised = {};
    }
    // In global memory it clears the next window's tables, which saves a barrier between blocks.
    LeapTables<InSharedMemory>(team_.space(), (windows_ + 1) % 2).clear(team_);
    drawCandidates(window);
    if constexpr (InSharedMemory) {
      team_.sync();
    } else {
      BlockTeam::syncWarp();
    }

    u32 stop = Settling<Window>(window).run(team_);
    LinkWork work{.shortlisted = window.noCandidates()};
    if (control.makesLinks) {
      work = Numbering<Window>(window, Stop::endOf(stop)).run(team_);
      team_.sync();
      stop = control.stop;
      Linking<Window>(window, Stop::endOf(stop)).run(work);
      team_.sync();
      stop = lesser(stop, control.stopAtLinks);
    }

    if (unanimous(Workspace::ofBlock().isWitnessed)) stop = showToWitness(window, stop);

    const u32 end = Stop::endOf(stop);
    events_ += Commit<Window>(window, end).run(team_, work);
    if (team_.leads()) {
      window.status().leap.next = window.base + end;
      window.status().rounds += 1;
      window.status().roundCandidates += end - window.all.begin;
    }
    if (BlockTeam::leadsBlock()) adaptSize(window.all.end, end);
    team_.sync();
    return Stop::needsTeam(stop) || end == window.all.begin;
  }

  /// The work on candidates past a window's end is lost, so windows that end early grow shorter.
  __device__ void adaptSize(u32 size, u32 end) const {
    u32& next = Workspace::ofBlock().window;
    next = end < size ? (next + lesser(next, 3 * end)) / 2 : next + next / 4 + 4;
    next = lesser(greater(next / 4 * 4, u32{leastSize}), team_.space().shape().leap.window);
  }

  /// Gives the word of the Stop, moved to the first turning point if there is one.
  template <class Window>
  __device__ __forceinline__ u32 showToWitness(const Window& window, u32 stop) {
    const u32 end = Stop::endOf(stop);
    OwnEvents own(window.base, window.own.begin);
    window.select(end, Outcome::anyEvent).forEach([&](u32 candidate) {
      const Outcome outcome = window.tables.outcome(candidate);
      own.add(candidate, outcome.rule(), outcome.has(Outcome::Changes | Outcome::GivesBirth));
    });
    return WindowWitness(team_, r_, own).noteUpTo(stop);
  }

  /// The leap's next candidate, by the engine's own code.
  __device__ __forceinline__ void takeTogether() {
    const FlatCandidates candidates(r_);
    const Leap leap(r_);
    const u64 index = r_.status->leap.next;
    const Candidate candidate = candidates.draw(index);
    const Link ends = candidates.ends(candidate);
    const Action action = candidates.action(candidate.band, ends);
    const u32 actor = leap.actor(ends, action);
    const bool applies = action.kind != Action::Nothing && leap.passesScreen(index, actor, r_.rules->list[action.rule]);
    team_.sync();
    const bool fired = applies && leap.fireTogether(team_, index, candidate.slot, actor, action);
    if (team_.leads()) {
      r_.status->leap.next += 1;
      events_ += fired ? 1 : 0;
      const u32 changed = action.kind == Action::Birth ? r_.status->nodeSlots - 1 : actor;
      if (fired) PackedStates(r_, team_.space().shape()).copy(changed, r_.states[changed]);
      LeapPlan& plan = r_.status->leap;
      const bool mustEnd =
          fired && Workspace::ofBlock().isWitnessed && Witness(r_).afterCandidate(plan.next - 1, action.rule);
      if (mustEnd && plan.gapsDropped == 0) stopLeapAt(plan, plan.next - 1);
    }
    team_.sync();
  }

  BlockTeam& team_;
  const Realization& r_;
  u32 windows_ = 0;  ///< that it has taken. They use two sets of tables in turn.
  u32 events_ = 0;   ///< that this lane has made
};

}  // namespace coevo::gpu
