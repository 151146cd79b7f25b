// Whole counts. row_counter_update.cpp has the updates.
#include "cpu/row_counter.hpp"

#include <algorithm>

#include "cpu/chain_counter.hpp"
#include "cpu/list_reading.hpp"

namespace coevo::cpu {
namespace {

/// A node's neighbours by state, for any model.
struct WideTally {
  std::array<u32, stateCodes> counts{};

  WideTally(const State* states, std::span<const u32> list) {
    for (const u32 other : list) ++counts[states[other]];
  }
  u32 of(u32 state) const { return counts[state]; }
  static constexpr u32 mostStates = maxStates;
};

/// The same in the 16-bit fields of one register. That is quicker than counters in memory, which wait on each other.
struct PackedTally {
  u64 fields = 0;

  PackedTally(const State* states, std::span<const u32> list) {
    static constexpr std::array<u64, stateCodes> unitOf = {1, u64{1} << 16, u64{1} << 32, u64{1} << 48};
    for (const u32 other : list) fields += unitOf[states[other]];
  }
  u32 of(u32 state) const { return fields >> 16 * state & mostInAField; }
  static constexpr u32 mostStates = 4;
  static constexpr u32 mostInAField = 0xFFFF;
};

}  // namespace

RowCounter::RowCounter(const ChainTables& tables) : plan_(tables.plan()), columns_(std::max(plan_.passes, 1U)) {
  listColumns();
  std::vector<bool> isNeeded(plan_.columns);
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    const ChainRecipe& recipe = plan_.recipes[chain];
    if (!recipe.isOfWalks()) continue;
    if (recipe.length == 4 && !columns_[0].empty()) {
      const Column& left = *std::ranges::find(columns_[1], recipe.left, &Column::column);
      chainsOfFour_.push_back({chain, {left.giver, left.parent}, {recipe.centre, recipe.right}});
      continue;
    }
    otherChains_.include(chain);
    isNeeded[recipe.left] = true;
    if (recipe.right != none) isNeeded[recipe.right] = true;
  }

  // Drop the columns of the second pass that only chains of four would have used.
  if (chainsOfFour_.empty()) return;
  for (const WalkStep& step : tables.steps) {
    if (step.parent != none) isNeeded[step.parent] = true;
  }
  std::erase_if(columns_[1], [&](const Column& one) { return !isNeeded[one.column]; });
  if (columns_.back().empty()) columns_.pop_back();
}

void RowCounter::listColumns() {
  for (u32 place = 0; place < plan_.passes * linkTypes; ++place) {
    std::vector<Column>& ofPass = columns_[place / linkTypes];
    const u32 type = place % linkTypes;
    for (const WalkStep& step :
         std::span(plan_.steps + plan_.stepStarts[place], plan_.steps + plan_.stepStarts[place + 1])) {
      auto known = std::ranges::find(ofPass, step.column, &Column::column);
      if (known == ofPass.end()) known = ofPass.insert(known, {step, static_cast<State>(type % stateCodes), {}});
      known->receivers.add(StateSet::of(type / stateCodes));
    }
  }
}

bool RowCounter::canCount(const Realization& r) const {
  if (r.status->workArea != WorkArea::Pools) return false;
  if (!NeighbourRows(r).isOneSided()) return true;
  const auto mayBeInNoList = [&](u32 type) { return plan_.hasSteps(0, type) && r.rules->inert[type]; };
  return plan_.passes == 0 || (plan_.passes == 1 && !anyOf(linkTypes, mayBeInNoList));
}

void RowCounter::takeCensus(const Realization& r) const { countLinks(r, {}); }

void RowCounter::count(const Realization& r) {
  COEVO_EXPECT(canCount(r));
  if (!update(r)) countAnew(r);
  for (const ChainOfFour& chain : chainsOfFour_) r.counts()[chain.chain()] = chain.count();
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    if (plan_.recipes[chain].isOfCensus()) r.counts()[chain] = startingCount(r.census(), plan_.recipes[chain]);
  }
  if (r.status->countOverflowed != 0) refuseOverflowedCount();
}

[[gnu::flatten]] void RowCounter::countAnew(const Realization& r) {
  const NeighbourRows rows(r);
  countLinks(r, columns_[0]);
  for (const Column& column : columns_[0]) {
    if (r.poolTable().plan.owners.has(column.giver)) addOwners(r, column);
  }
  for (const std::vector<Column>& ofPass : std::span(columns_).subspan(1)) {
    for (const Column& column : ofPass)
      forEachListIn(r, column.receivers, [&](u32 node) { gather(r, rows, column, node); });
  }

  std::fill_n(r.counts(), plan_.chains, 0);
  otherChains_.addAll(r);
  for (ChainOfFour& chain : chainsOfFour_) {
    chain.clear(r.layout->capacity.nodes);
    forEachListIn(r, chain.states(),
                  [&](u32 node) { chain.set(node, r.states[node], walksAt(r, node), listOf(rows, node)); });
  }
  rows.isOneSided() ? sinceCount_.close() : remember(r);
}

/// Takes the census, and fills in these columns of the first pass.
void RowCounter::countLinks(const Realization& r, std::span<const Column> columns) const {
  const NeighbourRows rows(r);
  const StateSet owners = r.poolTable().plan.owners;
  const u32 states = r.rules->states;
  Census& census = r.census();
  countNodes(r);

  // Where the number of links is known, those between nodes of the commonest state are what is left of it.
  u32 passedOver = std::max_element(census.nodes.begin(), census.nodes.begin() + states) - census.nodes.begin();
  StateSet receivers;
  for (const Column& column : columns) receivers.add(column.receivers);
  if (rows.goesStale() || receivers.has(passedOver)) passedOver = none;

  std::array<ByState, maxStates> ends{};
  for (State own = 0; own < states; ++own) {
    if (own == passedOver || census.nodes[own] == 0) continue;
    ends[own] = tallyLists(r, own, columns.first(receivers.has(own) ? columns.size() : 0));
  }

  // A link is in its owner's list alone, or else in those of both ends.
  u32 counted = 0;
  for (u32 a = 0; a < states; ++a) {
    for (u32 b = 0; b < states; ++b) {
      u32& links = census.links[linkType(a, b)];
      if (owners.has(a)) links = ends[a][b];
      if (!owners.has(a) && !owners.has(b) && a <= b)
        links = a == b ? ends[a][a] / 2 : std::max(ends[a][b], ends[b][a]);
      counted += links;
    }
  }
  if (passedOver != none) census.links[linkType(passedOver, passedOver)] = r.status->liveLinks - counted;
  if (rows.isOneSided()) countLinksInArray(r, r.status->inertLinks);
}

/// Of the nodes in one state. Gives the sum.
[[gnu::noinline, gnu::flatten]] RowCounter::ByState RowCounter::tallyLists(const Realization& r, State own,
                                                                           std::span<const Column> columns) const {
  const NeighbourRows rows(r);
  const StateSet linked = rows.linkedStates(own);
  const bool areFewStates = r.rules->states <= PackedTally::mostStates;
  const State* states = r.states;
  u64* walks = r.walks();
  ByState sum{};
  const auto take = [&](u32 node, const auto& tally) {
#pragma GCC unroll 4
    for (u32 state = 0; state < tally.mostStates; ++state) sum[state] += tally.of(state);
    for (const Column& one : columns)
      walks[u64{node} * plan_.columns + one.column] = linked.has(one.giver) ? tally.of(one.giver) : 0;
  };
  forEachListIn(r, StateSet::of(own), [&](u32 node) {
    const std::span<const u32> list = listOf(rows, node);
    if (areFewStates && list.size() <= PackedTally::mostInAField) return take(node, PackedTally(states, list));
    take(node, WideTally(states, list));
  });
  return sum;
}

/// The neighbours that list a node, which does not list them.
void RowCounter::addOwners(const Realization& r, const Column& column) const {
  const NeighbourRows rows(r);
  u64* walks = r.walks() + column.column;
  forEachListIn(r, StateSet::of(column.giver), [&](u32 owner) {
    for (const u32 other : listOf(rows, owner)) walks[u64{other} * plan_.columns] += 1;
  });
}

void RowCounter::gather(const Realization& r, const NeighbourRows& rows, const Column& column, u32 node) const {
  const NodeRecord list = rows.record(node);
  __uint128_t sum = 0;
  const u64* parents = r.walks() + (column.parent == none ? 0 : column.parent);
  const bool asksKinds = column.kinds != everyKind;
  for (u32 cell = list.start; cell < list.start + list.size; ++cell) {
    const u32 other = rows.cells()[cell];
    // Without a branch, and without a cache miss for a neighbour that gives nothing.
    u64 gives = r.states[other] == column.giver ? ~u64{0} : 0;
    if (asksKinds) gives &= 0 - u64{hasKind(column.kinds, rows.kinds()[cell])};
    sum += gives & (column.parent == none ? 1 : parents[(other & gives) * plan_.columns]);
  }
  if (sum >> 64 != 0) flagOverflow(OneLane(), r);
  walksAt(r, node)[column.column] = static_cast<u64>(sum);
}

}  // namespace coevo::cpu
