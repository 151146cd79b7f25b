// What the neighbour lists held at some earlier moment, and which states have changed since, for as long as few have.
#pragma once

#include <span>
#include <vector>

#include "coevo/engine/rows.hpp"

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
  void close() { isOpen_ = knowsChanges_ = false; }
  bool isOpen() const { return isOpen_; }

  void beforeEditing(const Realization& r, u32 node) {
    if (isOpen_ && !isCopied_[node]) copy(r, node);
  }

  void afterChanging(u32 node) {
    if (!knowsChanges_) return;
    changed_.push_back(node);
    knowsChanges_ = changed_.size() < mostChanges_;
  }
  /// When states change unseen.
  void loseChanges() { knowsChanges_ = false; }
  bool knowsChanges() const { return knowsChanges_; }
  /// Each as often as it has changed.
  std::span<const u32> changedNodes() const { return changed_; }

  bool has(u32 node) const { return isCopied_[node]; }
  std::span<const Copy> copies() const { return copies_; }
  std::span<const u32> neighboursIn(const Copy& copy) const {
    return std::span(neighbours_).subspan(copy.firstNeighbour, copy.record.size);
  }
  /// Puts a list back as it was.
  void restore(const NeighbourRows& rows, const Copy& copy) const;

 private:
  void copy(const Realization& r, u32 node);

  bool isOpen_ = false, knowsChanges_ = false;
  std::size_t mostWords_ = 0, mostChanges_ = 0;
  std::vector<bool> isCopied_;
  std::vector<Copy> copies_;
  std::vector<u32> neighbours_;
  std::vector<KindAndWeight> traits_;  ///< beside those, if links have any
  std::vector<u32> changed_;
};

}  // namespace coevo::cpu
