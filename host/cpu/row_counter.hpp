// The census and the chain counts on one core, from the neighbour lists.
#pragma once

#include "coevo/engine/job.hpp"
#include "cpu/chain_of_four.hpp"
#include "cpu/list_journal.hpp"
#include "cpu/walk_sums.hpp"

namespace coevo::cpu {

/// It fills in the columns of walk counts that engine/chains.hpp describes. In a whole count, each node gathers them
/// from its neighbours. In an update, each node that has changed hands the difference on to its neighbours.
class RowCounter {
 public:
  explicit RowCounter(const ChainTables& tables);

  /// Into the realization's census, which the planner has cleared.
  void takeCensus(const Realization& r) const;
  /// Where only one end keeps a link, longer chains need the link array.
  bool canCount(const Realization& r) const;
  /// Takes the census too, and leaves the counts in the realization. It updates the last ones if that is quicker.
  void count(const Realization& r);

  /// It must be told of every edit of a list, and be closed if the links change in any other way or are renumbered.
  ListJournal& journal() { return sinceCount_; }

 private:
  /// At each node in the `receivers`, a column is the sum of its parent over the neighbours in the state `giver`.
  struct Column : WalkStep {
    State giver;
    StateSet receivers;

    /// What a node with these columns adds to each of its neighbours.
    u64 givenBy(State state, const u64* columns) const {
      if (state != giver) return 0;
      return parent == none ? 1 : columns[parent];
    }
  };

  using ByState = std::array<u32, stateCodes>;

  u64* walksAt(const Realization& r, u32 node) const { return r.walks() + u64{node} * plan_.columns; }
  void listColumns();

  void countAnew(const Realization& r);
  void countLinks(const Realization& r, std::span<const Column> columns) const;
  ByState tallyLists(const Realization& r, State own, std::span<const Column> columns) const;
  void addOwners(const Realization& r, const Column& column) const;
  void gather(const Realization& r, const NeighbourRows& rows, const Column& column, u32 node) const;

  void remember(const Realization& r);
  /// These three give false if so much has changed that a whole count is quicker, which must then follow.
  bool update(const Realization& r);
  bool findChangedNodes(const Realization& r);
  bool handOnDifferences(const Realization& r, std::span<const Column> columns);
  void mark(u32 node);
  void takeOutFrom(const Realization& r, std::size_t first);
  u64 differenceGiven(const Realization& r, const Column& column, std::size_t affected) const;
  void updateCensus(const Realization& r);
  void updateChainOfFour(const Realization& r, ChainOfFour& chain) const;
  std::span<const u32> earlierListOf(const NeighbourRows& rows, std::size_t changed) const;

  ChainPlan plan_;
  std::vector<std::vector<Column>> columns_;  ///< by pass
  std::vector<ChainOfFour> chainsOfFour_;
  WalkSums otherChains_{plan_};

  // As at the last count. Its walks and counts stay in the realization.
  ListJournal sinceCount_;
  std::vector<State> states_;
  Census census_{};

  // Of an update: the nodes whose lists were edited, then the others that changed state, then their surroundings.
  std::span<u32> affected_;
  std::vector<u32> roomForAffected_;
  std::vector<char8_t> isAffected_;
  std::vector<u64> earlierWalks_;  ///< of those, in the same order, if a later pass needs them
  std::size_t changedCount_ = 0;
};

}  // namespace coevo::cpu
