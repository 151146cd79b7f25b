#include "cpu/triple_counter.hpp"

#include <algorithm>

#include "cpu/chain_counter.hpp"
#include "cpu/list_reading.hpp"

namespace coevo::cpu {

TripleCounter::TripleCounter(const ChainTables& tables) : plan_(tables.plan()), stateOfColumn_(plan_.columns) {
  for (u32 type = 0; plan_.passes > 0 && type < linkTypes; ++type) {
    if (plan_.hasSteps(0, type)) stateOfColumn_[plan_.steps[plan_.stepStarts[type]].column] = type % stateCodes;
  }
  for (const ChainRecipe& recipe : tables.recipes) {
    if (recipe.length > 2) centres_.add(StateSet::of(recipe.centre));
  }
}

bool TripleCounter::suits(const Rules& rules) const {
  for (u32 type = 0; plan_.passes > 0 && type < linkTypes; ++type) {
    if (plan_.hasSteps(0, type) && rules.inert[type]) return false;  // such links may be in no list
  }
  return rules.states <= mostStates && plan_.passes <= 1 && plan_.degreeBins == 0;
}

[[gnu::flatten]] void TripleCounter::countFromOwners(const Realization& r, State state) {
  listedBy_[state].assign(r.status->nodeSlots, 0);
  u32* listedBy = listedBy_[state].data();
  const NeighbourRows rows(r);
  std::array<u64, stateCodes> ends{};
  forEachNodeIn(r, StateSet::of(state), [&](u32 owner) {
    for (const u32 other : listOf(rows, owner)) {
      ++listedBy[other];
      ++ends[r.states[other]];
    }
  });
  std::copy_n(ends.begin(), mostStates, ends_[state].begin());
}

[[gnu::flatten]] void TripleCounter::countAround(const Realization& r, State state) {
  const NeighbourRows rows(r);
  const StateSet owners = r.poolTable().plan.owners;
  const StateSet linked = rows.linkedStates(state);
  ByState ends{};
  std::array<ByState, mostStates> triples{};
  forEachNodeIn(r, StateSet::of(state), [&](u32 node) {
    const std::array<u32, mostStates> listed = neighboursInFirstStates(r, rows, node);
    ByState neighbours;
#pragma GCC unroll 4
    for (u32 a = 0; a < mostStates; ++a) {
      neighbours[a] = linked.has(a) ? listed[a] : 0;
      ends[a] += neighbours[a];
      if (owners.has(a)) neighbours[a] += listedBy_[a][node];
#pragma GCC unroll 4
      for (u32 b = 0; b <= a; ++b) triples[b][a] += neighbours[a] * neighbours[b];
    }
  });
  ends_[state] = ends;
  triples_[state] = triples;
}

/// A link is in its owner's list alone, or else in those of both ends.
void TripleCounter::fillCensus(const Realization& r) const {
  const StateSet owners = r.poolTable().plan.owners;
  countNodes(r);
  for (u32 a = 0; a < r.rules->states; ++a) {
    for (u32 b = owners.has(a) ? 0 : a; b < r.rules->states; ++b) {
      r.census().links[linkType(a, b)] = static_cast<u32>(ends_[a][b] / (a == b && !owners.has(a) ? 2 : 1));
    }
  }
  countInertLinks(r);
}

void TripleCounter::count(const Realization& r) {
  COEVO_EXPECT(r.status->index == WorkArea::Pools && suits(*r.rules));
  const StateSet owners = r.poolTable().plan.owners;
  for (State state = 0; state < r.rules->states; ++state) {
    if (owners.has(state)) countFromOwners(r, state);
  }
  for (State state = 0; state < r.rules->states; ++state) {
    if (!owners.has(state) || centres_.has(state)) countAround(r, state);
  }
  fillCensus(r);
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    const ChainRecipe& recipe = plan_.recipes[chain];
    if (recipe.length <= 2) {
      r.counts()[chain] = startingCount(r.census(), recipe);
      continue;
    }
    const auto [lower, higher] = std::minmax(stateOfColumn_[recipe.left], stateOfColumn_[recipe.right]);
    r.counts()[chain] = triples_[recipe.centre][lower][higher];
  }
}

}  // namespace coevo::cpu
