// Takes hundreds of the candidates of `pools` at once, with the result of taking them one by one.
#pragma once

#include "pools/lane_event.cuh"
#include "team/stop.cuh"
#include "team/window_witness.cuh"

namespace coevo::gpu {

/// Each lane has one item of the Lineup, and the order of the lanes is that of their times.
///
///  1. It attempts its candidate against the network as it is, and notes what it reads (Scout).
///  2. If that fires, it claims the nodes that it would change (Footprint).
///  3. The window ends at the first lane that has read what an earlier one claims. Each lane before that has found just
///     what it would have found by itself, and no two of them claim one node.
///  4. Those lanes apply their events in place (Committer).
///
/// As with shared birthdays, a window among N nodes holds about sqrt(N) candidates. The others come again in the next.
class PoolWindow {
 public:
  __device__ PoolWindow(BlockTeam& team, const Realization& realization, const Givens& givens)
      : team_(team), r_(realization), givens_(givens) {}

  struct Ending {
    u32 stop;   ///< the word of a Stop
    Item item;  ///< of this lane
  };

  /// With at most so many lanes. The claims must be clear, and are left so. The caller syncs.
  __device__ __forceinline__ Ending take(u32 size) const {
    const Item item = Lineup(team_, r_).itemAmong(size);
    Readings readings;
    NamedNodes nodes{};
    NodeNumbers nodesByState;
    NewStays stays;
    NewbornLinks links;
    ManyAmounts amounts;

    Scout scout(r_, readings, nodesByState, item.time);
    NetworkView network(r_, givens_, scout);
    LaneEvent event(r_, item, nodes);
    bool mustWait = !attempt(event, network, nodesByState) || item.kind == Item::Nothing;

    Amounts throughLane{0};  // the births, stays and retirements up to this lane, and with it
    if (unanimous(needsSerialNumbers())) {
      const Amounts before{team_.scanOf(event.numbered().word).before};
      throughLane = {before.word + event.numbered().word};
      const double earliest = event.drawAhead(network, before, stays);
      if (unanimous(hasStays())) {
        if (throughLane[LaneEvent::StaysBegun] > LooseStays(team_, r_).roomLeft()) scout.giveUp();
        // A stay that begins and ends within the window cuts it.
        mustWait = item.time >= LooseStays::earliestOf(team_, earliest) || mustWait;
      }
    }

    claim(event, network, links, amounts);
    const bool isOutOfDate = mustWait || hasReadAClaim(scout, amounts);
    const bool goesAlone = scout.hasGivenUp() || item.kind == Item::EndOfLeap;
    u32 stop = team_.min(Stop::wordOf(team_.rank(), isOutOfDate, goesAlone, team_.size()));
    Claims(team_.space()).clear(team_);
    event.dropFrom(Stop::endOf(stop));
    if (unanimous(Workspace::ofBlock().isWitnessed)) stop = WindowWitness(team_, r_, event).noteUpTo(stop);

    const u32 end = Stop::endOf(stop);
    scout.forEachSearch([&](StateSet states) {
      if (team_.rank() < end) NodesOfStates(r_, states).noteSearch(team_);
    });
    Enrolments enrolments;  // from here on, `amounts` holds the entries that are really made
    Committer committer(r_, links, enrolments, amounts);
    NetworkView changed(r_, givens_, committer);
    changed.standOn(network.site());
    if (event.editsAnything()) event.apply(changed);
    if (hasStays() && team_.rank() < end) updateStays(event, item, stays);
    countEvents(event, item);
    if (team_.rank() + 1 == end) movePast(item, throughLane);
    committer.fillPools(team_);
    return {stop, item};
  }

 private:
  __device__ bool hasStays() const { return r_.layout->traits.hasStays; }
  __device__ bool needsSerialNumbers() const {
    return r_.rules->hasBirths || hasStays() || !r_.poolTable().plan.owners.empty();
  }

  // These amounts follow those of the pools.
  __device__ u32 ofArena() const { return r_.poolTable().count; }
  __device__ u32 ofEdits() const { return r_.poolTable().count + 1; }

  /// A share depends on every earlier event, but one node more or less seldom decides. So the first attempt uses the
  /// counts at the window's start. A lane that has read one attempts again, with the counts after the earlier lanes'
  /// events. Gives false if its changes of state then differ.
  __device__ __forceinline__ bool attempt(LaneEvent& event, NetworkView<Scout>& network,
                                          NodeNumbers& nodesByState) const {
    Scout& scout = network.team();
    const bool asksShares = r_.rules->general.asksShares;
    COEVO_NOT_UNROLLED
    for (u32 state = 0; asksShares && state < r_.rules->states; ++state)
      nodesByState[state] = r_.population().inState[state];
    COEVO_NOT_UNROLLED
    for (bool isFirst = true;; isFirst = false) {
      const u64 changes = event.changes();
      if (isFirst || scout.hasReadNumbers()) {
        scout.forget();
        event.attempt(network);
      }
      if (unanimous(!isFirst || !asksShares)) return isFirst || event.changes() == changes;
      WindowWitness(team_, r_, event).forEachNumber([&](u32 state, u32 nodes) { nodesByState[state] = nodes; });
    }
  }

  /// Leaves in `amounts` the most that the lanes before this one can take of each pool. An event that might use up the
  /// room of a pool or the arena would end the leap, and so must be taken by itself.
  __device__ __forceinline__ void claim(const LaneEvent& event, const NetworkView<Scout>& network, NewbornLinks& links,
                                        ManyAmounts& amounts) const {
    Scout& scout = network.team();
    amounts.clear(ofEdits() + 1);
    Footprint footprint(network, Claims(team_.space()), amounts);
    if (event.editsAnything() && !scout.hasGivenUp()) event.addTo(footprint, links);
    if (event.editsAnything() && !scout.hasGivenUp()) {
      amounts.add(ofArena(), footprint.arenaVectors());
      amounts.add(ofEdits(), 1);
    }
    amounts.scan(team_, ofEdits() + 1, [&](u32 which, u32 before, u32 own) {
      if (before + own > roomFor(which)) scout.giveUp();
    });
  }

  __device__ u32 roomFor(u32 which) const {
    const PoolTable& table = r_.poolTable();
    if (which < table.count) return table.pools[which].room - table.pools[which].size;
    constexpr u32 unlimited = none;
    constexpr u32 wordsOfAVector = 4;
    const u32 arenaEnd = lesser(table.arenaLimit, r_.layout->workWords);
    return which == ofArena() ? (arenaEnd - lesser(arenaEnd, r_.status->arenaUsed)) / wordsOfAVector : unlimited;
  }

  __device__ bool hasReadAClaim(const Scout& scout, const ManyAmounts& before) const {
    if (before[ofEdits()] == 0) return false;
    if (scout.hasReadEverything()) return true;
    const Claims claims(team_.space());
    const NeighbourRows rows(r_);
    return anyOf(scout.readingCount(), [&](u32 i) {
      const Reading reading = scout.reading(i);
      if (reading.isOfBlank()) return reading.place() < before[reading.pool()];
      if (claims.isClaimedEarlier(reading.node(), reading.aspects())) return true;
      // Where each node has counts of its neighbours, a change of state claims those.
      if ((reading.aspects() & StatesOfNeighbours) == 0 || r_.status->hasNeighbourCounts) return false;
      const NodeRecord list = rows.record(reading.node());
      return anyOf(list.size,
                   [&](u32 cell) { return claims.isClaimedEarlier(rows.cells()[list.start + cell], ItsState); });
    });
  }

  __device__ void updateStays(const LaneEvent& event, const Item& item, const NewStays& stays) const {
    const LooseStays queue(team_, r_);
    if (item.kind == Item::EndOfStay) LooseStays::strikeOut(r_, item.place);
    event.forEachNewStay(stays, [&](u32 node, Stays::Stay stay) {
      Stays(r_).keep(node, stay);
      queue.add({stay.end, node});
    });
  }

  __device__ void countEvents(const LaneEvent& event, const Item& item) const {
    const u64 events = __popc(__ballot_sync(allLanes, event.fires()));
    const u64 stayEnds = __popc(__ballot_sync(allLanes, event.fires() && item.kind == Item::EndOfStay));
    if (laneInWarp() != 0 || events == 0) return;
    BlockTeam::add(r_.status->events, events);
    BlockTeam::add(r_.status->poolEvents, events);
    if (stayEnds > 0) BlockTeam::add(reinterpret_cast<u64&>(r_.status->budget), 0 - stayEnds);
  }

  /// By the window's last lane.
  __device__ void movePast(const Item& item, Amounts throughLane) const {
    Status& status = *r_.status;
    const u32 candidates = item.candidatesBefore + (item.kind == Item::Candidate ? 1 : 0);
    status.leap.next += candidates;
    status.rounds += 1;
    status.roundCandidates += candidates;
    status.inertLinks += throughLane[LaneEvent::Retirements];
    if (r_.layout->traits.attributes > 0) r_.timeline().nodesEndowed += throughLane[LaneEvent::Births];
    if (hasStays()) r_.timeline().drawsForStays += u64{throughLane[LaneEvent::StaysBegun]} * Stays::drawsOfEach;
    if (!r_.rules->needsTimes) return;
    status.time = item.time;
    if (candidates > 0) status.leap.ticks = Lineup(team_, r_).ticks()[candidates - 1];
  }

  BlockTeam& team_;
  const Realization& r_;
  const Givens& givens_;
};

}  // namespace coevo::gpu
