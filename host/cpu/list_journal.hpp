// What the lists of `pools` held at some earlier moment, for as long as few of them have changed.
#pragma once

#include <span>
#include <vector>

#include "coevo/engine/pools/rows.hpp"

namespace coevo::cpu {

using namespace engine;

/// A list is copied before its first edit. When the copies grow too many, the journal closes.
class ListJournal {
 public:
  struct Copy {
    u32 node;
    NodeRecord record;
    u32 firstNeighbour;
  };

  /// Begins at this moment, with nothing changed.
  void open(Capacity capacity);
  void close() { isOpen_ = false; }
  bool isOpen() const { return isOpen_; }

  void beforeEditing(const Realization& r, u32 node) {
    if (isOpen_ && !isCopied_[node]) copy(r, node);
  }

  bool has(u32 node) const { return isCopied_[node]; }
  std::span<const Copy> copies() const { return copies_; }
  std::span<const u32> neighboursIn(const Copy& copy) const {
    return std::span(neighbours_).subspan(copy.firstNeighbour, copy.record.size);
  }

 private:
  void copy(const Realization& r, u32 node);

  bool isOpen_ = false;
  std::size_t mostWords_ = 0;
  std::vector<bool> isCopied_;
  std::vector<Copy> copies_;
  std::vector<u32> neighbours_;
};

}  // namespace coevo::cpu
