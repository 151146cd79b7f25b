// Whole counts. row_counter_update.cpp has the updates.
#include "cpu/row_counter.hpp"

#include <algorithm>

#include "cpu/chain_counter.hpp"
#include "cpu/list_reading.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {
namespace {

inline void tallyNeighbours(const Realization& r, const NeighbourRows& rows, u32 node,
                            std::array<u32, stateCodes>& tally) {
  if (r.rules->states <= 4) {
    std::ranges::copy(neighboursInFirstStates(r, rows, node), tally.begin());
    return;
  }
  tally = {};
  for (const u32 other : listOf(rows, node)) ++tally[r.states[other]];
}

}  // namespace

RowCounter::RowCounter(const ChainTables& tables)
    : plan_(tables.plan()), gatherings_(plan_.passes), receivers_(plan_.passes), givers_(plan_.passes) {
  for (u32 pass = 0; pass < plan_.passes; ++pass) {
    for (u32 type = 0; type < linkTypes; ++type) {
      const u32 receiver = type / stateCodes;
      const auto giver = static_cast<State>(type % stateCodes);
      const u32* range = plan_.stepStarts + (pass * linkTypes + type);
      for (u32 step = range[0]; step < range[1]; ++step) {
        gatherings_[pass][receiver].push_back({giver, plan_.steps[step].column, plan_.steps[step].parent});
        receivers_[pass].add(StateSet::of(receiver));
        givers_[pass].add(StateSet::of(giver));
      }
    }
  }
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    if (plan_.recipes[chain].length <= 2) continue;
    chainsCentredOn_[plan_.recipes[chain].centre].push_back(chain);
    centres_.add(StateSet::of(plan_.recipes[chain].centre));
  }
  if (plan_.degreeBins > 0) centres_.add(receivers_[0]);
}

/// Where the number of links is known, those between nodes of the commonest state are what is left of it.
[[gnu::flatten]] void RowCounter::countLinks(const Realization& r, bool gathers) {
  const NeighbourRows rows(r);
  COEVO_EXPECT(!rows.isOneSided());
  const u32 states = r.rules->states;
  Census& census = r.census();
  countNodes(r);
  const u32 commonest = std::max_element(census.nodes.begin(), census.nodes.begin() + states) - census.nodes.begin();
  const bool skips = !r.rules->hasDeaths && !(gathers && receivers_[0].has(commonest));
  const StateSet visited{((1U << states) - 1) & ~(skips ? 1U << commonest : 0)};

  std::array<u64, linkTypes> ends{};
  NeighboursByState neighbours{};
  forEachNodeIn(r, visited, [&](u32 node) {
    tallyNeighbours(r, rows, node, neighbours);
    for (u32 other = 0; other < states; ++other) ends[linkType(r.states[node], other)] += neighbours[other];
    if (gathers) gatherFirst(r, node, neighbours);
  });

  u32 counted = 0;
  for (u32 a = 0; a < states; ++a) {
    for (u32 b = a; b < states; ++b) {
      const u64 links = a == b ? ends[linkType(a, a)] / 2 : std::max(ends[linkType(a, b)], ends[linkType(b, a)]);
      counted += census.links[linkType(a, b)] = static_cast<u32>(links);
    }
  }
  if (skips) census.links[linkType(commonest, commonest)] = r.status->liveLinks - counted;
}

void RowCounter::takeCensus(const Realization& r) { countLinks(r, false); }

inline void RowCounter::gatherFirst(const Realization& r, u32 node, const NeighboursByState& neighbours) const {
  u64* columns = r.walks() + u64{node} * plan_.columns;
  for (const Gathering& one : gatherings_[0][r.states[node]]) columns[one.column] = neighbours[one.giver];
}

void RowCounter::gather(const Realization& r, const NeighbourRows& rows, u32 pass, u32 node) const {
  if (pass == 0) {
    NeighboursByState neighbours{};
    tallyNeighbours(r, rows, node, neighbours);
    return gatherFirst(r, node, neighbours);
  }
  const NodeRecord list = rows.record(node);
  const u32* cell = rows.cells() + list.start;
  u64* walks = r.walks();
  const u64 columns = plan_.columns;
  for (const Gathering& one : gatherings_[pass][r.states[node]]) {
    __uint128_t sum = 0;
    for (u32 i = 0; i < list.size; ++i) {
      // Without a branch, and without a cache miss for a neighbour in another state.
      const u64 mask = r.states[cell[i]] == one.giver ? ~u64{0} : 0;
      sum += walks[(cell[i] & mask) * columns + one.parent] & mask;
    }
    if (sum >> 64 != 0) flagOverflow(SoloTeam(), r);
    walks[node * columns + one.column] = static_cast<u64>(sum);
  }
}

void RowCounter::addChainsThrough(const Realization& r, u32 node) const {
  for (const u32 chain : chainsCentredOn_[r.states[node]]) {
    addWalksThrough(SoloTeam(), r, plan_, plan_.recipes[chain], node, r.counts()[chain]);
  }
  if (plan_.degreeBins > 0) countDegree(SoloTeam(), r, plan_, node);
}

void RowCounter::finishCounts(const Realization& r) const {
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    const ChainRecipe& recipe = plan_.recipes[chain];
    if (recipe.length == 1 || recipe.length == 2) r.counts()[chain] = startingCount(r.census(), recipe);
  }
  if (r.status->countOverflowed != 0) refuseOverflowedCount();
}

[[gnu::flatten]] void RowCounter::count(const Realization& r) {
  const NeighbourRows rows(r);
  countLinks(r, plan_.passes > 0);
  for (u32 pass = 1; pass < plan_.passes; ++pass) {
    forEachNodeIn(r, receivers_[pass], [&](u32 node) { gather(r, rows, pass, node); });
  }
  std::fill_n(r.counts(), plan_.chains, 0);
  forEachNodeIn(r, centres_, [&](u32 node) { addChainsThrough(r, node); });
  finishCounts(r);
}

}  // namespace coevo::cpu
