// Lets a realization of a quiet run begin on what the last one left. It then costs nothing for the nodes that it never
// touches.
#pragma once

#include "cpu/journaling_team.hpp"

namespace coevo::cpu {

/// It keeps the neighbour lists and the states as they were before any seed was placed, by undoing the changes. A
/// realization takes the same course on them as on new ones.
class KeptNetwork {
 public:
  // A realization that is built in full tells it these, in this order.
  void noteFreshStart() { stage_ = Stage::Started; }
  void noteRows(const Realization& r, const Start& start);
  void noteMeasures(const Status& status);

  void noteNewLinkArray() { linkArrayIsNew_ = true; }
  /// When the lists change in any way but by events.
  void discard();

  /// In place of all that comes before the first sample, unless it gives false. The team's journals are told.
  bool rewind(const Realization& r, const Job& job, const JournalingTeam& team);
  bool hasItsFirstLinks(const Realization& r) const;

  ListJournal& journal() { return sinceStart_; }

 private:
  enum class Stage : u8 { None, Started, Listed };

  void undoChanges(const Realization& r, const Start& start, ListJournal& other);
  void placeSeeds(const Realization& r, const Start& start, const JournalingTeam& team);

  Stage stage_ = Stage::None;
  ListJournal sinceStart_;
  bool linkArrayIsNew_ = false;
  u32 wordsOfRows_ = 0;
  u32 mostDegree_ = none, mostCommon_ = none;

  State commonest_ = 0;
  std::vector<State> unseeded_;    ///< by node: its given state, or else the commonest
  std::vector<u32> alwaysActive_;  ///< the nodes for which that state has a pool or a stay
  std::vector<u32> active_;        ///< those and the seeds, in order
};

}  // namespace coevo::cpu
