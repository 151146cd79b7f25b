#include "cpu/kept_network.hpp"

#include <algorithm>

#include "cpu/serial_tasks.hpp"

namespace coevo::cpu {

void KeptNetwork::discard() {
  stage_ = Stage::None;
  sinceStart_.close();
}

void KeptNetwork::noteRows(const Realization& r, const Start& start) {
  const Status& status = *r.status;
  if (stage_ != Stage::Started || !r.rules->startsQuietly() || status.outgrown) return discard();
  stage_ = Stage::Listed;
  linkArrayIsNew_ = false;
  wordsOfRows_ = status.arenaUsed;
  mostDegree_ = mostCommon_ = none;
  sinceStart_.open(r.layout->capacity);
  sinceStart_.loseChanges();  // since the seeds have been placed

  const PoolTable& table = r.poolTable();
  StateSet activeStates{
      bitsWhere<u32>(r.rules->states, [&](u32 state) { return r.rules->general.timedOf[state] != 0; })};
  for (u32 pool = 0; pool < table.count; ++pool) activeStates.add(StateSet::of(table.pools[pool].state));
  commonest_ = commonestState(start, r.rules->states);
  unseeded_.assign(start.nodes, commonest_);
  alwaysActive_.clear();
  for (u32 node = 0; node < start.nodes; ++node) {
    if (start.givenStates != nullptr && start.givenStates[node] != vacant) unseeded_[node] = start.givenStates[node];
    if (activeStates.has(unseeded_[node])) alwaysActive_.push_back(node);
  }
}

void KeptNetwork::noteMeasures(const Status& status) {
  if (stage_ != Stage::Listed || status.draws > 1) return;
  mostDegree_ = status.mostDegree;
  mostCommon_ = status.mostCommon;
}

bool KeptNetwork::hasItsFirstLinks(const Realization& r) const {
  return sinceStart_.isOpen() && sinceStart_.copies().empty() && r.status->liveNodes == r.status->nodeSlots;
}

[[gnu::flatten]] bool KeptNetwork::rewind(const Realization& r, const Job& job, const JournalingTeam& team) {
  if (!sinceStart_.isOpen()) return false;
  undoChanges(r, job.start, *team.journals[1]);
  placeSeeds(r, job.start, team);

  startStatus(r, job.start);
  Status& status = *r.status;
  status.arenaUsed = wordsOfRows_;
  status.liveLinks = status.linkSlots;
  status.mostDegree = mostDegree_;
  status.mostCommon = mostCommon_;
  status.workArea = WorkArea::Rows;
  SoloTeam lane;
  if (std::exchange(linkArrayIsNew_, false)) {
    Portion whole(lane, {}, none);
    copyGivenLinks(whole, r, job.start, job.givens);
  }
  const SomeNodes active{static_cast<u32>(active_.size()), active_.data()};
  fillPools(lane, r, active, none);
  // Attributes may be drawn anew for all nodes, which the planner sees to.
  if (r.rules->hasTimeline && r.layout->traits.attributes == 0) keepTime(team, job, active);
  return true;
}

void KeptNetwork::undoChanges(const Realization& r, const Start& start, ListJournal& other) {
  const Pools pools(r);
  const NeighbourRows& rows = pools.rows();
  PoolTable& table = r.poolTable();
  for (u32 index = 0; index < table.count; ++index) {
    const Pool& pool = table.pools[index];
    for (const PoolEntry entry : std::span(pools.entries(pool), pool.size)) {
      if (pool.ofNodes()) r.listings()[entry.node] = 0;
      if (!pool.ofNodes()) rows.entriesHeld(entry.node, index) = 0;
    }
  }
  for (const ListJournal::Copy& copy : sinceStart_.copies()) {
    other.beforeEditing(r, copy.node);
    sinceStart_.restore(rows, copy);
  }
  if (sinceStart_.knowsChanges()) {
    for (const u32 node : sinceStart_.changedNodes()) {
      r.states[node] = start.givenStates == nullptr ? commonest_ : unseeded_[node];
      other.afterChanging(node);
    }
  } else {
    std::ranges::copy(unseeded_, r.states);
    other.loseChanges();
  }
  sinceStart_.open(r.layout->capacity);
  table.linkEdits = 0;
  table.leapMustEnd = table.isInTurn = false;
}

/// As assignStates() does.
void KeptNetwork::placeSeeds(const Realization& r, const Start& start, const JournalingTeam& team) {
  active_.assign(alwaysActive_.begin(), alwaysActive_.end());
  for (State state = 0; state < r.rules->states; ++state) {
    const StateSource source{r, start.nodes, state};
    Block bits{};
    for (u32 wanted = state == commonest_ ? 0 : start.nodesInState[state], draw = 0; wanted > 0; ++draw) {
      if (draw % 2 == 0) bits = philox(source.counter(draw / 2), r.random.seed);
      const u32 node = source.item(draw % 2 == 0 ? bits.front() : bits.back());
      prefetch(&NeighbourRows(r).record(node));
      if (r.states[node] != commonest_ || (start.givenStates != nullptr && start.givenStates[node] != vacant)) continue;
      r.states[node] = state;
      team.afterChanging(node);
      active_.push_back(node);
      wanted -= 1;
    }
  }
  if (active_.size() == 1) return;
  const auto seeds = active_.begin() + std::ssize(alwaysActive_);
  std::sort(seeds, active_.end());
  std::inplace_merge(active_.begin(), seeds, active_.end());
  active_.erase(std::unique(active_.begin(), active_.end()), active_.end());
}

}  // namespace coevo::cpu
