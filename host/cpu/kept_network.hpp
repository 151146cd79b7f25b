// Lets a realization begin on what the last one left, where all start from the same network and change little of it.
#pragma once

#include "coevo/engine/start.hpp"
#include "cpu/list_journal.hpp"

namespace coevo::cpu {

/// It keeps the link array and the lists of `pools` as they were at t = 0, by undoing the edits. A realization takes
/// the same course on them as on new ones.
class KeptNetwork {
 public:
  /// After buildStart().
  void keepLinks(const Realization& r, const Start& start);
  /// When the link array or the lists change in any way but by the events of `pools`.
  void discard();

  /// In place of buildStart(), unless it gives false. Tells `other` of the lists that it edits.
  bool rewind(const Realization& r, const Start& start, ListJournal& other);
  /// Whether the slab holds two-sided lists of the realization's network, though its status may not know.
  bool hasRows() const { return sinceStart_.isOpen(); }

  /// Does Task::BuildRows.
  void buildRows(const Realization& r);

  ListJournal& journal() { return sinceStart_; }

 private:
  void undoEdits(const Realization& r, ListJournal& other);

  bool hasLinks_ = false;
  ListJournal sinceStart_;
  u32 wordsOfRows_ = 0;
};

}  // namespace coevo::cpu
