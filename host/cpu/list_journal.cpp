#include "cpu/list_journal.hpp"

namespace coevo::cpu {

void ListJournal::open(Capacity capacity) {
  for (const Copy& old : copies_) isCopied_[old.node] = false;
  isCopied_.resize(capacity.nodes);
  copies_.clear();
  neighbours_.clear();
  mostWords_ = (std::size_t{capacity.nodes} + capacity.links) / 8 + 256;
  isOpen_ = true;
}

void ListJournal::copy(const Realization& r, u32 node) {
  const NeighbourRows rows(r);
  // A newborn has no record yet.
  const NodeRecord record = node < r.status->nodeSlots ? rows.record(node) : NodeRecord{emptyRow, 0, 0};
  if (copies_.size() * sizeof(Copy) / sizeof(u32) + neighbours_.size() + record.size > mostWords_) return close();
  isCopied_[node] = true;
  copies_.push_back({node, record, static_cast<u32>(neighbours_.size())});
  neighbours_.insert(neighbours_.end(), rows.cells() + record.start, rows.cells() + record.start + record.size);
}

}  // namespace coevo::cpu
