// The census and the chain counts on one core, from lists of `pools` that hold every link at both of its ends.
#pragma once

#include "coevo/engine/job.hpp"
#include "cpu/list_journal.hpp"

namespace coevo::cpu {

/// Each node gathers its columns of walk counts (engine/chains.hpp) from its neighbours. So a count can pass over the
/// nodes that no chain needs, and an update need only visit the surroundings of what has changed.
class RowCounter {
 public:
  explicit RowCounter(const ChainTables& tables);

  /// Into the realization's census, which the planner has cleared.
  void takeCensus(const Realization& r);
  /// Takes the census too, and leaves the counts in the realization.
  void count(const Realization& r);

  /// Notes that the realization's census, walks and counts are of its network as it is now, however they were made.
  void remember(const Realization& r);
  /// Gives the results of count() from those that were remembered, and remembers these. Gives false, with nothing
  /// done, if none are or too much has changed.
  bool update(const Realization& r);

  /// It must be told of every edit of a list, and be closed if the links change in any other way or are renumbered.
  ListJournal& journal() { return sinceCount_; }

 private:
  /// Adds the `parent` column of the neighbours in state `giver` to a node's `column`.
  struct Gathering {
    State giver;
    u32 column, parent;
  };
  using NeighboursByState = std::array<u32, stateCodes>;

  void countLinks(const Realization& r, bool gathers);
  void gatherFirst(const Realization& r, u32 node, const NeighboursByState& neighbours) const;
  void gather(const Realization& r, const NeighbourRows& rows, u32 pass, u32 node) const;
  void addChainsThrough(const Realization& r, u32 node) const;
  void removeChainsThrough(const Realization& r, u32 node) const;
  void finishCounts(const Realization& r) const;

  bool findChangedStates(const Realization& r);
  bool findAffected(const Realization& r, const NeighbourRows& rows);
  void mark(u32 node);
  void updateCensus(const Realization& r, const NeighbourRows& rows);

  ChainPlan plan_;
  std::vector<std::array<std::vector<Gathering>, stateCodes>> gatherings_;  ///< by pass and the receiver's state
  std::vector<StateSet> receivers_, givers_;                                ///< by pass
  std::array<std::vector<u32>, stateCodes> chainsCentredOn_;
  StateSet centres_;

  // As remembered. The walks and counts stay in the realization.
  ListJournal sinceCount_;
  std::vector<State> states_;
  Census census_{};

  // Of an update: the nodes that changed state, then those whose lists were edited, then ever wider surroundings.
  std::vector<u32> affected_;
  std::vector<bool> isAffected_;
  std::size_t changedStates_ = 0, changedNodes_ = 0;
  std::vector<std::size_t> affectedInPass_;
};

}  // namespace coevo::cpu
