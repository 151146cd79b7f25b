// Counts that are brought up to date, at a cost that follows what has changed.
#include <algorithm>
#include <cstring>

#include "cpu/list_reading.hpp"
#include "cpu/row_counter.hpp"

namespace coevo::cpu {
namespace {

/// An update's reads are scattered, so beyond this many a whole count is quicker.
std::size_t mostCellsRead(const Realization& r) {
  return (std::size_t{r.status->nodeSlots} + r.layout->capacity.links) / 8 + 256;
}

/// With the lower state first, so that a link has one place whichever end is asked.
u32& linksOfType(Census& census, State a, State b) { return census.links[linkType(std::min(a, b), std::max(a, b))]; }

}  // namespace

void RowCounter::remember(const Realization& r) {
  states_.assign(r.states, r.states + r.status->nodeSlots);
  census_ = {.nodes = r.census().nodes, .links = {}};
  for (State a = 0; a < r.rules->states; ++a) {
    for (State b = 0; b < r.rules->states; ++b) linksOfType(census_, a, b) += r.census().links[linkType(a, b)];
  }
  sinceCount_.open(r.layout->capacity);
}

bool RowCounter::update(const Realization& r) {
  if (!sinceCount_.isOpen()) return false;
  const NeighbourRows rows(r);
  COEVO_EXPECT(!rows.isOneSided());
  COEVO_EXPECT(states_.size() <= r.status->nodeSlots);
  states_.resize(r.status->nodeSlots, vacant);
  for (const u32 node : affected_) isAffected_[node] = false;
  isAffected_.resize(r.layout->capacity.nodes);
  affected_.clear();
  if (!findChangedStates(r) || !findAffected(r, rows)) return false;

  updateCensus(r, rows);
  for (const u32 node : affected_) removeChainsThrough(r, node);
  for (u32 pass = 0; pass < plan_.passes; ++pass) {
    for (const u32 node : std::span(affected_).first(affectedInPass_[pass])) {
      if (receivers_[pass].has(r.states[node])) gather(r, rows, pass, node);
    }
  }
  for (const u32 node : affected_) addChainsThrough(r, node);
  finishCounts(r);

  for (const u32 node : std::span(affected_).first(changedStates_)) states_[node] = r.states[node];
  sinceCount_.open(r.layout->capacity);
  return true;
}

void RowCounter::mark(u32 node) {
  if (isAffected_[node]) return;
  isAffected_[node] = true;
  affected_.push_back(node);
}

/// Comparing all states takes some 30 microseconds for a million nodes, and spares a leap's events any bookkeeping.
bool RowCounter::findChangedStates(const Realization& r) {
  constexpr std::size_t block = 1024;
  const std::size_t most = mostCellsRead(r) / 16;
  for (const u32 node : sinceCount_.changedNodes()) {
    if (states_[node] != r.states[node]) mark(node);
  }
  for (std::size_t base = 0; !sinceCount_.knowsChanges() && base < states_.size(); base += block) {
    const std::size_t size = std::min(block, states_.size() - base);
    if (std::memcmp(&states_[base], r.states + base, size) == 0) continue;
    for (std::size_t node = base; node < base + size; ++node) {
      if (states_[node] != r.states[node]) mark(static_cast<u32>(node));
    }
    if (affected_.size() > most) return false;
  }
  changedStates_ = affected_.size();
  return true;
}

/// A node's columns of the first pass change with its own state, its list and its neighbours' states. Those of a later
/// pass change with the columns of the neighbours that give to them too.
bool RowCounter::findAffected(const Realization& r, const NeighbourRows& rows) {
  for (const ListJournal::Copy& copy : sinceCount_.copies()) mark(copy.node);
  changedNodes_ = affected_.size();
  affectedInPass_.clear();
  std::size_t cellsRead = 0;
  for (u32 pass = 0; pass < plan_.passes; ++pass) {
    const std::size_t sources = pass == 0 ? changedStates_ : affected_.size();
    for (std::size_t i = 0; i < sources; ++i) {
      if (pass > 0 && !givers_[pass].has(r.states[affected_[i]])) continue;
      for (const u32 other : listOf(rows, affected_[i])) mark(other);
      if (affected_.size() > mostCellsRead(r) / 4) return false;
    }
    affectedInPass_.push_back(affected_.size());
    for (const u32 node : affected_) cellsRead += receivers_[pass].has(r.states[node]) ? rows.record(node).size : 0;
  }
  return cellsRead <= mostCellsRead(r);
}

/// Takes out the old links of the nodes that changed, and puts in their new ones.
void RowCounter::updateCensus(const Realization& r, const NeighbourRows& rows) {
  const auto addLinks = [&](u32 node, std::span<const u32> neighbours, const State* states, i32 sign) {
    if (states[node] == vacant) return;
    census_.nodes[states[node]] += sign;
    for (const u32 other : neighbours) {
      const bool otherChanged = sinceCount_.has(other) || states_[other] != r.states[other];
      if (states[other] == vacant || (otherChanged && other < node)) continue;
      linksOfType(census_, states[node], states[other]) += sign;
    }
  };
  for (const ListJournal::Copy& copy : sinceCount_.copies()) {
    addLinks(copy.node, sinceCount_.neighboursIn(copy), states_.data(), -1);
  }
  for (const u32 node : std::span(affected_).first(changedNodes_)) {
    if (!sinceCount_.has(node)) addLinks(node, listOf(rows, node), states_.data(), -1);
    addLinks(node, listOf(rows, node), r.states, 1);
  }
  r.census() = census_;
}

/// By its remembered state, and its columns as they still are.
void RowCounter::removeChainsThrough(const Realization& r, u32 node) const {
  const State state = states_[node];
  const u64* columns = r.walks() + u64{node} * plan_.columns;
  for (const u32 chain : chainsCentredOn_[state]) {
    r.counts()[chain] -= columns[plan_.recipes[chain].left] * columns[plan_.recipes[chain].right];
  }
  if (plan_.degreeBins > 0 && state != vacant) degreeBinOf(r, plan_, node, state) -= 1;
}

}  // namespace coevo::cpu
