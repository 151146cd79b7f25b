#include "cpu/kept_network.hpp"

#include <algorithm>

#include "coevo/engine/pools/build.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

void KeptNetwork::keepLinks(const Realization& r, const Start& start) {
  sinceStart_.close();
  hasLinks_ = start.givenLinks != nullptr && r.rules->bands.birthRate == 0;
}

void KeptNetwork::discard() {
  hasLinks_ = false;
  sinceStart_.close();
}

[[gnu::flatten]] bool KeptNetwork::rewind(const Realization& r, const Start& start, ListJournal& other) {
  if (!hasLinks_) return false;
  if (hasRows()) {
    undoEdits(r, other);
  } else {
    other.close();
  }
  SoloTeam team;
  Portion whole(team, {}, none);
  *r.status = startingStatus(start);
  assignStates(team, whole, r, start);
  return true;
}

void KeptNetwork::undoEdits(const Realization& r, ListJournal& other) {
  const Pools pools(r);
  const NeighbourRows& rows = pools.rows();
  PoolTable& table = r.poolTable();
  for (u32 index = 0; index < table.count; ++index) {
    Pool& pool = table.pools[index];
    for (const PoolEntry entry : std::span(pools.entries(pool), pool.size)) rows.holdNoRows(entry.node);
    pool.size = 0;
  }
  for (const ListJournal::Copy& copy : sinceStart_.copies()) {
    other.beforeEditing(r, copy.node);
    rows.record(copy.node) = copy.record;
    u32* list = rows.cells() + copy.record.start;
    std::fill(std::ranges::copy(sinceStart_.neighboursIn(copy), list).out, list + copy.record.room, none);
  }
  sinceStart_.open(r.layout->capacity);
}

[[gnu::flatten]] void KeptNetwork::buildRows(const Realization& r) {
  Status& status = *r.status;
  const bool canBeKept = hasLinks_ && status.poolPlan.isForQuietRun && status.draws == 0;
  if (canBeKept && hasRows()) {
    describePools(*r.rules, status.poolPlan, status.nodeSlots, r.poolTable());
    status.arenaUsed = wordsOfRows_;
    status.liveLinks = status.linkSlots;
    status.index = WorkArea::Rows;
    return;
  }
  SoloTeam team;
  engine::buildRows(team, r, none);
  wordsOfRows_ = status.arenaUsed;
  // With owners, inert links will be written to the link array.
  if (!status.poolPlan.owners.empty() || status.outgrown) return discard();
  if (canBeKept) {
    sinceStart_.open(r.layout->capacity);
  } else {
    sinceStart_.close();
  }
}

}  // namespace coevo::cpu
