#include "cpu/list_journal.hpp"

#include <algorithm>

namespace coevo::cpu {

void ListJournal::open(Capacity capacity) {
  for (const Copy& old : copies_) isCopied_[old.node] = false;
  if (isCopied_.size() != capacity.nodes) isCopied_.resize(capacity.nodes);
  copies_.clear();
  neighbours_.clear();
  traits_.clear();
  changed_.clear();
  mostChanges_ = capacity.nodes / 64;  // past which it is quicker to go through all states
  mostWords_ = (std::size_t{capacity.nodes} + capacity.links) / 8 + 256;
  isOpen_ = knowsChanges_ = true;
}

void ListJournal::copy(const Realization& r, u32 node) {
  const NeighbourRows rows(r);
  // A newborn has no record yet.
  const NodeRecord record = node < r.status->nodeSlots ? rows.record(node) : NodeRecord{emptyRow, 0, 0};
  if (copies_.size() * sizeof(Copy) / sizeof(u32) + neighbours_.size() + record.size > mostWords_) return close();
  isCopied_[node] = true;
  copies_.push_back({node, record, static_cast<u32>(neighbours_.size())});
  neighbours_.insert(neighbours_.end(), rows.cells() + record.start, rows.cells() + record.start + record.size);
  for (u32 i = 0; rows.haveTraits() && i < record.size; ++i) traits_.push_back(rows.traitsAt(record.start + i));
}

void ListJournal::restore(const NeighbourRows& rows, const Copy& copy) const {
  const NodeRecord record = rows.record(copy.node) = copy.record;
  u32* list = rows.cells() + record.start;
  std::fill(std::ranges::copy(neighboursIn(copy), list).out, list + record.room, none);
  if (!rows.haveTraits()) return;
  for (u32 i = 0; i < record.size; ++i) rows.setTraits(record.start + i, traits_[copy.firstNeighbour + i]);
  rows.addUpLengths(copy.node, record.start);
}

}  // namespace coevo::cpu
