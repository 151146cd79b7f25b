// The set that refuses duplicate links under `leap`.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// An open-addressed table. A cell holds a link's slot and, in its spare bits, some of the link's hash.
/// A match is confirmed in the link array, so nothing is ever erased: the entry of a link that has moved
/// just stops matching, and the table is built anew when it fills. That never changes an answer.
class LinkSet {
 public:
  COEVO_FN explicit LinkSet(const Realization& realization) : r_(realization) {}

  /// One lane.
  COEVO_FN bool contains(Link link) const {
    const u64 hash = hashOf(link);
    const u32 mask = r_.layout->slotMask;
    for (u32 cell = home(hash);; cell = after(cell)) {
      const u32 entry = r_.work()[cell];
      if (entry == 0) return false;
      if (((entry ^ static_cast<u32>(hash)) & ~mask) != 0) continue;
      if (keyOf(r_.links()[(entry & mask) - 1]) == keyOf(link)) return true;
    }
  }

  /// One lane: enters the link that `slot` holds, or is about to. The caller counts the entries.
  template <class Team>
  COEVO_FN void insert(const Team& team, Link link, u32 slot) const {
    const u64 hash = hashOf(link);
    const u32 entry = (static_cast<u32>(hash) & ~r_.layout->slotMask) | (slot + 1);
    for (u32 cell = home(hash); !team.fillIfZero(r_.work()[cell], entry);) cell = after(cell);
  }

  COEVO_FN void prefetchFor(Link link) const { prefetch(r_.work() + home(hashOf(link))); }

  /// Empties the set, sized for `links` links that the caller then inserts, and `spare` more.
  template <class Team>
  COEVO_FN void reset(Team& team, u32 links, u32 spare) const {
    const u32 cells = setCellsPerLink * (links + spare + 1);
    u32* table = r_.work();
    forEach(team, cells, [&](u32 cell) { table[cell] = 0; });
    if (team.leads()) {
      r_.status->setCells = cells;
      r_.status->setEntries = links;
      r_.status->index = Index::LinkSet;
    }
    team.sync();
  }

  /// Makes the set ready for `more` entries, while keeping it at most two thirds full.
  template <class Team>
  COEVO_FN void reserve(Team& team, u32 more) const {
    const Status& status = *r_.status;
    if (status.index == Index::LinkSet && status.setEntries + more <= status.setCells / 3 * 2) return;
    rebuild(team, more);
  }

 private:
  template <class Team>
  COEVO_FN void rebuild(Team& team, u32 spare) const {
    constexpr u32 lookAhead = 24;
    team.sync();
    const u32 first = r_.status->inertLinks;
    const u32 count = r_.status->linkSlots - first;
    const Link* links = r_.links() + first;
    reset(team, count, spare);
    forEach(team, count, [&](u32 i) {
      if (i + lookAhead < count) prefetchFor(links[i + lookAhead]);
      insert(team, links[i], first + i);
    });
    team.sync();
  }

  static COEVO_FN u64 keyOf(Link link) {
    return u64{lesser(link.first, link.second)} << 32 | greater(link.first, link.second);
  }
  static COEVO_FN u64 hashOf(Link link) {
    const u64 mixed = keyOf(link) * 0x9E3779B97F4A7C15;
    return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93;
  }
  COEVO_FN u32 home(u64 hash) const { return static_cast<u32>((hash >> 32) * r_.status->setCells >> 32); }
  COEVO_FN u32 after(u32 cell) const { return cell + 1 == r_.status->setCells ? 0 : cell + 1; }

  const Realization& r_;
};

}  // namespace coevo::engine
