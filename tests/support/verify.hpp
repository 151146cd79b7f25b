// Holds a whole realization against the engine's invariants.
#pragma once

#include <algorithm>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "coevo/engine/link_set.hpp"
#include "coevo/engine/pools/pools.hpp"
#include "coevo/engine/rate_trees.hpp"
#include "coevo/engine/timeline/stay_queue.hpp"

namespace coevo::engine {

class Verifier {
 public:
  /// With the lower node first.
  using Links = std::set<std::pair<u32, u32>>;

  explicit Verifier(const Realization& realization) : r_(realization), status_(*realization.status) {}

  Links run() const {
    checkNodes();
    if (r_.layout->traits.hasStays && status_.hasRates) checkStays();
    if (r_.rules->hasTimeline && status_.hasRates && status_.hasNodeCounts && !status_.timelineIsDue()) checkOutlook();
    const Links links = readLinks();
    require(!status_.linksCurrent || links == inArray(0, status_.linkSlots), "the link array and the lists agree");
    for (const auto& [a, b] : inArray(0, status_.inertLinks)) {
      require(r_.rules->inert[r_.typeOf({a, b})], "the links that were set aside are inert");
    }
    switch (status_.workArea) {
      case WorkArea::LinkSet:
        checkLinkSet();
        break;
      case WorkArea::Pools:
        for (u32 pool = 0; pool < r_.poolTable().count; ++pool) checkPool(pool);
        checkArena();
        if (status_.hasNeighbourCounts) checkNeighbourCounts(links);
        if (r_.layout->traits.ofLinks()) checkTraits(links);
        if (!r_.rules->arePlain) checkMeasures(links);
        break;
      case WorkArea::Rows:
      case WorkArea::LinkSetDue:
      case WorkArea::Nothing:
        break;
    }
    return links;
  }

 private:
  static void require(bool holds, const char* invariant) {
    if (!holds) throw std::logic_error(std::string("it does not hold that ") + invariant);
  }

  bool isLive(u32 node) const { return r_.states[node] != vacant; }

  void checkNodes() const {
    require(status_.nodeSlots <= r_.layout->capacity.nodes, "the nodes fit their slots");
    u32 live = 0;
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      require(r_.states[node] < r_.rules->states || !isLive(node), "each node is in a state of the model");
      live += isLive(node) ? 1 : 0;
    }
    require(live == status_.liveNodes, "the live nodes are counted");
    for (State state = 0; status_.hasNodeCounts && state < r_.rules->states; ++state) {
      require(std::count(r_.states, r_.states + status_.nodeSlots, state) == r_.population().inState[state],
              "the nodes of each state are counted");
    }
  }

  void checkStays() const {
    std::set<std::pair<double, u32>> queued;
    std::vector<std::byte> slab(r_.slab, r_.slab + r_.layout->linkKinds);  // a copy as far as the queue's end
    const Realization copy(*r_.rules, *r_.layout, r_.random, slab.data());
    for (const StayQueue queue(copy); !queue.isEmpty(); queue.dropFirst()) {
      const std::pair end(queue.first().time, queue.first().node);
      require(queued.empty() || *queued.rbegin() <= end, "stays leave the queue in the order of their ends");
      queued.insert(end);
    }
    require(copy.population().stays.waiting == 0, "no stay waits behind an empty queue");
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      if (r_.rules->general.timedOf[r_.states[node]] == 0) continue;
      const double end = r_.nodeValues(r_.layout->traits.attributes)[node];
      require(end >= status_.time, "no stay has outlasted its end");
      require(queued.contains({end, node}), "each stay is in the queue");
    }
  }

  void checkOutlook() const {
    const Outlook& outlook = r_.timeline().outlook;
    require(status_.frozen || status_.time <= outlook.until, "the clock is within the outlook");
    for (u32 state = 0; state < r_.rules->states; ++state)
      require(outlook.allows(state, r_.population().inState[state]), "each count is within its bracket");
  }

  void checkTraits(const Links& links) const {
    const NeighbourRows rows(r_);
    const Lengths& lengths = r_.rules->general.lengths;
    std::vector<double> sums(status_.nodeSlots);
    for (const auto& [a, b] : links) {
      const KindAndWeight atFirst = rows.traitsAt(rows.find(a, b));
      const KindAndWeight atSecond = rows.traitsAt(rows.find(b, a));
      require(atFirst.kind == atSecond.kind && atFirst.weight == atSecond.weight, "both ends agree on a link's traits");
      const double byKind = hasKind(lengths.kinds, atFirst.kind) ? 1 : 0;
      const double length = lengths.areWeights ? atFirst.weight : byKind;
      sums[a] += length;
      sums[b] += length;
    }
    for (u32 node = 0; r_.poolTable().addsUpLengths && node < status_.nodeSlots; ++node) {
      const double slack = rows.lengthOfLinks(node) * lengths.ofAnEntry - sums[node];
      require(slack >= 0 && slack <= 4e-7 * rows.record(node).size * sums[node], "a list's lengths are added up");
    }
  }

  void checkMeasures(const Links& links) const {
    const NeighbourRows rows(r_);
    u64 ends = 0;
    for (u32 node = 0; node < status_.nodeSlots; ++node) {
      require(rows.record(node).size <= status_.mostDegree, "no degree is above the largest");
      ends += rows.record(node).size;
    }
    require(ends == 2 * links.size(), "the lists hold only true neighbours");
    if (status_.mostCommon == none) return;
    for (const auto& [a, b] : links) {
      const u32* list = rows.cells() + rows.record(a).start;
      const auto isCommon = [&, other = b](u32 node) { return rows.linked(other, node); };
      require(std::count_if(list, list + rows.record(a).size, isCommon) <= status_.mostCommon,
              "no link is in more triangles than the most");
    }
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
    if (status_.workArea == WorkArea::Rows || status_.workArea == WorkArea::Pools) return inRows();
    require(status_.linksCurrent, "the links are kept somewhere");
    return inArray(0, status_.linkSlots);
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
    require(rows.goesStale() || links.size() == status_.liveLinks, "the links are counted");
    return links;
  }

  void checkLinkSet() const {
    if (!r_.rules->needsLinkSet) return;
    for (const auto& [a, b] : inArray(status_.inertLinks, status_.linkSlots)) {
      require(LinkSet(r_).contains({a, b}), "the link set holds every link that is not inert");
    }
  }

  void checkNeighbourCounts(const Links& links) const {
    const Channels& channels = r_.rules->channels;
    std::vector<std::vector<u32>> counts(channels.counts, std::vector<u32>(status_.nodeSlots));
    for (u32 count = 0; count < channels.counts; ++count) {
      for (const auto& [a, b] : links) {
        counts[count][a] += channels.counted[count].has(r_.states[b]) ? 1 : 0;
        counts[count][b] += channels.counted[count].has(r_.states[a]) ? 1 : 0;
      }
      for (u32 node = 0; node < status_.nodeSlots; ++node)
        require(!isLive(node) || r_.neighbourCounts(count)[node] == counts[count][node],
                "a node's neighbours are counted");
    }
    for (u32 index = 0; r_.poolTable().plan.hasTrees && index < channels.count; ++index) {
      const auto [centre, count] = channels.list[index];
      u32 total = 0;
      for (u32 node = 0; node < status_.nodeSlots; ++node) {
        if (r_.states[node] == centre) total += count == none ? 1 : counts[count][node];
      }
      require(RateTrees(r_).total(index) == total, "a rate tree sums its channel");
    }
  }

  void checkPool(u32 index) const {
    const Pools pools(r_);
    const NeighbourRows& rows = pools.rows();
    const Pool& pool = r_.poolTable().pools[index];
    require(greater(pool.size, pool.room) <= pool.capacity, "a pool fits its places");
    std::vector<std::vector<u32>> rowsHeld(status_.nodeSlots);
    const u32 places = r_.poolTable().isInTurn ? pool.size : greater(pool.size, pool.room);
    for (u32 place = 0; place < places; ++place) {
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
      for (u32 i = 0; !pool.ofLengths && i < held.size(); ++i)
        require(held[i] == i, "a node holds its first rows, once each");
      const bool isListed = (r_.listings()[node] & pool.bit) != 0;
      require(held.size() == (pool.ofNodes() ? u32{isListed} : rows.entriesHeld(node, index)),
              "a node's entries are counted");
      require(r_.states[node] != pool.state || held.size() >= pools.entriesNeeded(pool, node),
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
