// Counts that are brought up to date, at a cost that follows what has changed.
#include <algorithm>
#include <cstring>

#include "cpu/list_reading.hpp"
#include "cpu/row_counter.hpp"

namespace coevo::cpu {
namespace {

/// An update's writes are scattered, so beyond this many a whole count is quicker.
std::size_t mostCellsWritten(const Realization& r) {
  return (std::size_t{r.status->nodeSlots} + r.layout->capacity.links) / 8 + 256;
}

/// With the lower state first, so that a link has one place whichever end is asked.
u32& linksOfType(Census& census, State a, State b) { return census.links[linkType(std::min(a, b), std::max(a, b))]; }

}  // namespace

void RowCounter::remember(const Realization& r) {
  states_.assign(r.states, r.states + r.status->nodeSlots);
  census_ = r.census();
  sinceCount_.open(r.layout->capacity);
}

[[gnu::flatten]] bool RowCounter::update(const Realization& r) {
  // Only walks of up to three links are sure not to overflow.
  if (!sinceCount_.isOpen() || plan_.passes > 3 || !findChangedNodes(r)) return false;
  const NeighbourRows rows(r);
  COEVO_ASSERT(!rows.isOneSided());
  updateCensus(r);

  std::size_t cellsLeft = mostCellsWritten(r);
  for (const std::vector<Column>& ofPass : columns_) {
    const std::size_t givers = affected_.size();
    for (const Column& column : ofPass) {
      if (!handOnDifferences(r, column, givers, cellsLeft)) return false;
      for (const u32 node : std::span(affected_).first(changedNodes_)) {
        if (column.receivers.has(r.states[node])) gather(r, rows, column, node);
      }
    }
  }
  for (const u32 node : affected_) addChainsThrough(r, node);
  for (ChainOfFour& chain : chainsOfFour_) updateChainOfFour(r, chain);

  r.census() = census_;
  for (const u32 node : std::span(affected_).first(changedNodes_)) states_[node] = r.states[node];
  sinceCount_.open(r.layout->capacity);
  return true;
}

/// Comparing all states takes some 30 microseconds for a million nodes, and spares a leap's events any bookkeeping.
bool RowCounter::findChangedNodes(const Realization& r) {
  constexpr u32 block = 32;
  const u32 nodes = r.status->nodeSlots;
  COEVO_EXPECT(states_.size() <= nodes);
  states_.resize(nodes, vacant);
  for (const u32 node : affected_) isAffected_[node] = 0;
  isAffected_.resize(r.layout->capacity.nodes);
  affected_.clear();
  earlierWalks_.clear();

  for (const ListJournal::Copy& copy : sinceCount_.copies()) takeOut(r, copy.node);
  for (const u32 node : sinceCount_.changedNodes()) {
    if (states_[node] != r.states[node]) takeOut(r, node);
  }
  for (u32 base = 0; !sinceCount_.knowsChanges() && base < nodes; base += block) {
    if (base + block <= nodes && std::memcmp(&states_[base], r.states + base, block) == 0) continue;
    for (u32 node = base; node < std::min(base + block, nodes); ++node) {
      if (states_[node] != r.states[node]) takeOut(r, node);
    }
    if (affected_.size() > mostCellsWritten(r) / 16) return false;
  }
  changedNodes_ = affected_.size();
  return true;
}

/// Before a node's walks first change: takes the chains through it out of the counts.
void RowCounter::takeOut(const Realization& r, u32 node) {
  if (isAffected_[node] != 0) return;
  isAffected_[node] = 1;
  affected_.push_back(node);
  const State state = states_[node];
  const u64* walks = walksAt(r, node);
  if (columns_.size() > 1) earlierWalks_.insert(earlierWalks_.end(), walks, walks + plan_.columns);
  for (const u32 chain : chainsCentredOn_[state])
    r.counts()[chain] -= walks[plan_.recipes[chain].left] * plan_.recipes[chain].rightIn(walks);
  if (plan_.degreeBins > 0 && state != vacant) degreeBinOf(r, plan_, node, state) -= 1;
}

/// From the first so many affected nodes. What reaches a changed node is wrong, so that one must gather afterwards.
bool RowCounter::handOnDifferences(const Realization& r, const Column& column, std::size_t givers, std::size_t& cellsLeft) {
  const NeighbourRows rows(r);
  for (std::size_t i = 0; i < givers; ++i) {
    const u32 node = affected_[i];
    const u64* earlier = column.parent == none ? nullptr : &earlierWalks_[i * plan_.columns];
    const u64 difference = column.givenBy(r.states[node], walksAt(r, node)) - column.givenBy(states_[node], earlier);
    if (difference == 0) continue;
    const NodeRecord list = rows.record(node);
    if (list.size > cellsLeft) return false;
    cellsLeft -= list.size;
    for (u32 cell = list.start; cell < list.start + list.size; ++cell) {
      if (!hasKind(column.kinds, rows.kindAt(cell))) continue;
      takeOut(r, rows.cells()[cell]);
      walksAt(r, rows.cells()[cell])[column.column] += difference;
    }
  }
  return true;
}

/// Of the changed node at that place among the affected.
std::span<const u32> RowCounter::earlierListOf(const NeighbourRows& rows, std::size_t changed) const {
  const std::span<const ListJournal::Copy> edited = sinceCount_.copies();
  return changed < edited.size() ? sinceCount_.neighboursIn(edited[changed]) : listOf(rows, affected_[changed]);
}

/// Takes out the old links of the nodes that changed, and puts in their new ones. It fetches their neighbours' walks.
void RowCounter::updateCensus(const Realization& r) {
  const NeighbourRows rows(r);
  const auto addLinks = [&](u32 node, std::span<const u32> neighbours, const State* states, i32 sign) {
    if (states[node] == vacant) return;
    census_.nodes[states[node]] += sign;
    for (const u32 other : neighbours) {
      prefetch(walksAt(r, other));
      const bool isOthersToCount = (isAffected_[other] != 0) & (other < node);
      linksOfType(census_, states[node], states[other]) += isOthersToCount ? 0 : sign;
    }
  };
  std::size_t changed = 0;
  forEachList(rows, affected_, [&](u32 node) {
    addLinks(node, earlierListOf(rows, changed++), states_.data(), -1);
    addLinks(node, listOf(rows, node), r.states, 1);
  });
}

void RowCounter::updateChainOfFour(const Realization& r, ChainOfFour& chain) const {
  const NeighbourRows rows(r);
  for (std::size_t i = 0; i < changedNodes_; ++i) chain.set(affected_[i], vacant, nullptr, earlierListOf(rows, i));
  forEachList(rows, affected_, [&](u32 node) { chain.set(node, r.states[node], walksAt(r, node), listOf(rows, node)); });
}

}  // namespace coevo::cpu
