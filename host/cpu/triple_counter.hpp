// Counts nodes, links and triples in one pass over the lists of `pools`, whichever ends keep the links.
#pragma once

#include "coevo/engine/job.hpp"
#include "coevo/engine/rows.hpp"

namespace coevo::cpu {

using namespace engine;

/// The count of XYZ is the sum over the Y nodes of their X neighbours times their Z neighbours. That needs no columns
/// of walks, whose memory is most of the cost of the other counters. It serves the usual case: a few states, and no
/// longer chain.
class TripleCounter {
 public:
  explicit TripleCounter(const ChainTables& tables);

  /// Whether it can count this job's chains under these rules.
  bool suits(const Rules& rules) const;

  /// Takes the census, which the planner has cleared, and leaves the counts in the realization.
  void count(const Realization& r);

 private:
  static constexpr u32 mostStates = 4;
  using ByState = std::array<u64, mostStates>;

  void countFromOwners(const Realization& r, State state);
  void countAround(const Realization& r, State state);
  void fillCensus(const Realization& r) const;

  ChainPlan plan_;
  std::vector<State> stateOfColumn_;
  StateSet centres_;

  /// By an owner's state, and then by node: the owners that list the node.
  std::array<std::vector<u32>, mostStates> listedBy_;
  std::array<ByState, mostStates> ends_{};                             ///< that the lists of a state's nodes hold
  std::array<std::array<ByState, mostStates>, mostStates> triples_{};  ///< by the centre, the lower end and the higher
};

}  // namespace coevo::cpu
