// Holds a whole realization against the engine's invariants. It is slow, and for tests. Host code only.
#pragma once

#include <algorithm>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "coevo/engine/link_set.hpp"
#include "coevo/engine/neighbours.hpp"
#include "coevo/engine/pools/pools.hpp"
#include "coevo/engine/rate_trees.hpp"

namespace coevo::engine {

class Verifier {
 public:
  /// With the lower node first.
  using Links = std::set<std::pair<u32, u32>>;

  explicit Verifier(const Realization& realization) : r_(realization), status_(*realization.status) {}

  Links run() const {
    checkNodes();
    const Links links = readLinks();
    require(!status_.linksCurrent || links == inArray(0, status_.linkSlots), "the link array and the lists agree");
    for (const auto& [a, b] : inArray(0, isUnderDirect() ? 0 : status_.inertLinks)) {
      require(r_.rules->bands.inert[r_.typeOf({a, b})], "the links that were set aside are inert");
    }
    switch (status_.index) {
      case WorkArea::LinkSet:
        checkLinkSet();
        break;
      case WorkArea::Neighbours:
        checkRateTrees(links);
        break;
      case WorkArea::Pools:
        for (u32 pool = 0; pool < r_.poolTable().count; ++pool) checkPool(pool);
        checkArena();
        break;
      case WorkArea::Rows:
      case WorkArea::LinkSetDue:
      case WorkArea::Nothing:
      case WorkArea::GeneralLists:  // which assert their own invariants at each edit
        break;
    }
    return links;
  }

 private:
  static void require(bool holds, const char* invariant) {
    if (!holds) throw std::logic_error(std::string("it does not hold that ") + invariant);
  }

  bool isLive(u32 node) const { return r_.states[node] != vacant; }

  /// Its lists stay whole when their arena is full and they are due to be built anew.
  bool isUnderDirect() const {
    return status_.index == WorkArea::Neighbours || (status_.index == WorkArea::Nothing && !status_.linksCurrent);
  }

  void checkNodes() const {
    require(status_.nodeSlots <= r_.layout->capacity.nodes, "the nodes fit their slots");
    u32 live = 0;
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      require(r_.states[node] < r_.rules->states || !isLive(node), "each node is in a state of the model");
      live += isLive(node) ? 1 : 0;
    }
    require(live == status_.liveNodes, "the live nodes are counted");
  }

  void add(Links& links, u32 a, u32 b) const {
    require(a != b && greater(a, b) < status_.nodeSlots, "a link joins two nodes");
    require(links.insert(std::minmax(a, b)).second, "no two links join the same nodes");
  }

  Links inArray(u32 begin, u32 end) const {
    Links links;
    for (u32 slot = begin; slot < end; ++slot) {
      if (const Link link = r_.links()[slot]; !r_.isVoid(link)) add(links, link.first, link.second);
    }
    return links;
  }

  /// From wherever the method keeps them.
  Links readLinks() const {
    if (isUnderDirect()) return inNeighbourLists();
    if (status_.index == WorkArea::Rows || status_.index == WorkArea::Pools) return inRows();
    require(status_.linksCurrent, "the links are kept somewhere");
    return inArray(0, status_.linkSlots);
  }

  Links inNeighbourLists() const {
    const Neighbours lists(r_);
    Links links;
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      if (!isLive(node)) continue;
      const u32* list = lists.of(node);
      require(std::is_sorted(list, list + lists.size(node)), "the lists of `direct` are sorted");
      for (u32 i = 0; i < lists.size(node); ++i) {
        if (!isLive(list[i])) continue;
        require(lists.linked(list[i], node), "both ends list a link");
        if (list[i] <= node) add(links, node, list[i]);
      }
    }
    require(links.size() == status_.liveLinks, "the links are counted");
    return links;
  }

  Links inRows() const {
    const NeighbourRows rows(r_);
    Links links = inArray(0, status_.inertLinks);
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      const NodeRecord list = rows.record(node);
      require(list.size <= list.room && list.room % r_.poolTable().plan.width() == 0, "a list is whole rows");
      for (u32 i = 0; i < list.room; ++i) {
        const u32 other = rows.cells()[list.start + i];
        require(i < list.size ? other < status_.nodeSlots : other == none, "just the cells past a list are empty");
        if (i >= list.size || !isLive(node) || !rows.isLink(r_.states[node], r_.states[other])) continue;
        require(rows.owns(node) || rows.find(other, node) != none, "both ends list a link that neither owns");
        if (rows.owns(node) || other <= node) add(links, node, other);
      }
    }
    require(rows.isOneSided() || r_.rules->hasDeaths || links.size() == status_.liveLinks, "the links are counted");
    return links;
  }

  void checkLinkSet() const {
    if (!r_.rules->needsLinkSet) return;
    for (const auto& [a, b] : inArray(status_.inertLinks, status_.linkSlots)) {
      require(LinkSet(r_).contains({a, b}), "the link set holds every link that is not inert");
    }
  }

  void checkRateTrees(const Links& links) const {
    std::array<u32, linkTypes> weights{};  // by (centre, tracked)
    for (u32 node = 0; node < status_.nodeSlots; ++node) ++weights[linkType(r_.states[node], vacant)];
    for (const auto& [a, b] : links) {
      ++weights[r_.typeOf({a, b})];
      ++weights[r_.typeOf({b, a})];
    }
    for (u32 index = 0; index < r_.rules->channels.count; ++index) {
      const Channel channel = r_.rules->channels.list[index];
      require(RateTrees(r_).total(index) == weights[linkType(channel.centre, channel.tracked)],
              "a rate tree sums its channel");
    }
  }

  void checkPool(u32 index) const {
    const Pools pools(r_);
    const NeighbourRows& rows = pools.rows();
    const Pool& pool = r_.poolTable().pools[index];
    require(greater(pool.size, pool.room) <= pool.capacity, "a pool fits its places");
    std::vector<std::vector<u32>> rowsHeld(status_.nodeSlots);
    for (u32 place = 0; place < greater(pool.size, pool.room); ++place) {
      const PoolEntry entry = pools.entries(pool)[place];
      require((entry.node == none) == (place >= pool.size), "just a pool's reserved places are blank");
      if (entry.node == none) continue;
      const u32 offset = pool.ofLinks ? entry.firstCell - rows.record(entry.node).start : 0;
      if (!pool.ofLinks || offset < rows.record(entry.node).room) {
        rowsHeld[entry.node].push_back(offset >> rows.widthBits());
        continue;
      }
      for (u32 i = 0; i < r_.poolTable().plan.width(); ++i) {
        require(rows.cells()[entry.firstCell + i] == none, "a row that a list has left is empty");
      }
    }
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      std::vector<u32>& held = rowsHeld[node];
      std::ranges::sort(held);
      for (u32 i = 0; i < held.size(); ++i) require(held[i] == i, "a node holds its first rows, once each");
      require(held.size() == pools.entriesHeld(node, index), "a node's entries are counted");
      require(r_.states[node] != pool.state || pools.shortfall(index, node, rows.record(node).size) == 0,
              "a pool holds all of its state's nodes or links");
    }
  }

  void checkArena() const {
    std::vector<std::pair<u32, u32>> stretches = {{emptyRow, emptyRowCells}};  // the first word, and how many
    const NeighbourRows rows(r_);
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      if (rows.record(node).room > 0) stretches.emplace_back(rows.record(node).start, rows.record(node).room);
    }
    for (u32 index = 0; index < r_.poolTable().count; ++index) {
      const Pool& pool = r_.poolTable().pools[index];
      stretches.emplace_back(2 * pool.start, 2 * pool.capacity);
    }
    std::ranges::sort(stretches);
    u32 end = 0;
    for (const auto& [first, words] : stretches) {
      require(first >= end, "lists and pools do not overlap");
      end = first + words;
    }
    require(end <= status_.arenaUsed && status_.arenaUsed <= r_.layout->workWords, "they lie within the arena");
  }

  const Realization& r_;
  const Status& status_;
};

/// Between two tasks. Gives the network's links, or throws std::logic_error with the first invariant that fails.
inline Verifier::Links verify(const Realization& r) { return Verifier(r).run(); }

}  // namespace coevo::engine
