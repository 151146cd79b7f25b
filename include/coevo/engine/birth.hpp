// Whom a newborn links to, for every method.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

/// Uniform node slots. A chosen node is flagged in its state byte, so that it is not chosen twice.
struct PartnerSource {
  static constexpr State chosen = 0x80;

  const Realization& r;
  u64 event;
  u32 newborn;
  Link* links;

  COEVO_FN Block counter(u64 block) const {
    return r.random.counter(Purpose::BirthPartner, event, static_cast<u32>(block));
  }
  COEVO_FN u32 item(u64 bits) const { return below(bits, newborn); }
  static COEVO_FN u32 key(u32 node) { return node; }
  COEVO_FN void prefetch(u32 node) const { coevo::prefetch(r.states + node); }
  COEVO_FN bool available(u32 node) const { return r.states[node] < vacant; }
  template <class Team>
  COEVO_FN void take(const Team& /*team*/, u32 node, u32 ordinal) const {
    r.states[node] |= chosen;
    links[ordinal] = {newborn, node};
    if (r.status->workArea == WorkArea::Pools) coevo::prefetch(r.records() + u64{node} * r.poolTable().recordWords);
  }
  /// The same with no branch. Gives 1 if it took the node.
  COEVO_FN u32 takeIfAvailable(u32 node, u32 ordinal) const {
    const u32 takes = available(node) ? 1 : 0;
    r.states[node] |= takes * chosen;
    links[ordinal] = {newborn, node};
    return takes;
  }
};

/// Writes the links of the newborn in the last slot: to `count` distinct uniform nodes that are not flagged yet. The
/// caller syncs before the partners' states are read by other lanes.
template <class Team>
COEVO_FN void choosePartners(Team& team, const Realization& r, u32 newborn, u32 count, u64 event, Link* links) {
  team.takeFirst(r.random.seed, PartnerSource{r, event, newborn, links}, {0, count}, 0);
  forEach(team, count, [&](u32 i) { r.states[links[i].second] ^= PartnerSource::chosen; });
}

}  // namespace coevo::engine
