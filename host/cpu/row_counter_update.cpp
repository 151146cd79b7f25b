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

  for (const std::vector<Column>& ofPass : columns_) {
    if (!handOnDifferences(r, ofPass)) return false;
    for (const u32 node : affected_.first(changedCount_)) {
      for (const Column& column : ofPass) {
        if (column.receivers.has(r.states[node])) gather(r, rows, column, node);
      }
    }
  }
  otherChains_.add(r, affected_);
  for (ChainOfFour& chain : chainsOfFour_) updateChainOfFour(r, chain);

  r.census() = census_;
  for (const u32 node : affected_.first(changedCount_)) states_[node] = r.states[node];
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
  roomForAffected_.resize(r.layout->capacity.nodes + 1);
  affected_ = {roomForAffected_.data(), 0};
  earlierWalks_.clear();

  for (const ListJournal::Copy& copy : sinceCount_.copies()) mark(copy.node);
  for (const u32 node : sinceCount_.changedNodes()) {
    if (states_[node] != r.states[node]) mark(node);
  }
  for (u32 base = 0; !sinceCount_.knowsChanges() && base < nodes; base += block) {
    if (base + block <= nodes && std::memcmp(&states_[base], r.states + base, block) == 0) continue;
    for (u32 node = base; node < std::min(base + block, nodes); ++node) {
      if (states_[node] != r.states[node]) mark(node);
    }
    if (affected_.size() > mostCellsWritten(r) / 16) return false;
  }
  changedCount_ = affected_.size();
  takeOutFrom(r, 0);
  return true;
}

/// With no branch.
inline void RowCounter::mark(u32 node) {
  affected_.data()[affected_.size()] = node;
  affected_ = {affected_.data(), affected_.size() + 1 - std::exchange(isAffected_[node], 1)};
}

/// Before the walks of the newly affected nodes change.
void RowCounter::takeOutFrom(const Realization& r, std::size_t first) {
  otherChains_.takeOut(r, affected_.subspan(first), states_.data());
  if (columns_.size() <= 1) return;
  for (const u32 node : affected_.subspan(first))
    earlierWalks_.insert(earlierWalks_.end(), walksAt(r, node), walksAt(r, node) + plan_.columns);
}

/// To each of its neighbours, by the node at that place among the affected.
u64 RowCounter::differenceGiven(const Realization& r, const Column& column, std::size_t affected) const {
  const u32 node = affected_[affected];
  const u64* earlier = column.parent == none ? nullptr : &earlierWalks_[affected * plan_.columns];
  return column.givenBy(r.states[node], walksAt(r, node)) - column.givenBy(states_[node], earlier);
}

/// For the columns of one pass. A changed node's own columns are not kept right here, since it gathers them anew.
bool RowCounter::handOnDifferences(const Realization& r, std::span<const Column> columns) {
  const NeighbourRows rows(r);
  const std::size_t givers = affected_.size();
  std::size_t cells = 0;
  for (std::size_t i = 0; i < givers; ++i) {
    if (std::ranges::all_of(columns, [&](const Column& one) { return differenceGiven(r, one, i) == 0; })) continue;
    cells += rows.record(affected_[i]).size;
    if (cells > mostCellsWritten(r)) return false;
    for (const u32 other : listOf(rows, affected_[i])) mark(other);
  }
  takeOutFrom(r, givers);

  u64* walks = r.walks();
  const u64 columnsOfANode = plan_.columns;
  for (std::size_t i = 0; i < givers; ++i) {
    for (const Column column : columns) {
      const u64 difference = differenceGiven(r, column, i);
      const NodeRecord list = difference == 0 ? NodeRecord{} : rows.record(affected_[i]);
      for (u32 cell = list.start; cell < list.start + list.size; ++cell) {
        if (column.kinds == everyKind || hasKind(column.kinds, rows.kinds()[cell]))
          walks[rows.cells()[cell] * columnsOfANode + column.column] += difference;
      }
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
      const u32 otherHasChanged = u32{sinceCount_.has(other)} | u32{states_[other] != r.states[other]};
      const bool isOthersToCount = (otherHasChanged & u32{other < node}) != 0;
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
  for (std::size_t i = 0; i < changedCount_; ++i) chain.takeOut(affected_[i], earlierListOf(rows, i));
  forEachList(rows, affected_,
              [&](u32 node) { chain.set(node, r.states[node], walksAt(r, node), listOf(rows, node)); });
}

}  // namespace coevo::cpu
