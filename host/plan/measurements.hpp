// The chains that are counted, and the sums over realizations that their means and errors need.
#pragma once

#include "coevo/engine/job.hpp"
#include "model/model.hpp"

namespace coevo {

/// What is counted in each realization, and summed over them.
struct Measurements {
  /// The output's chains: nodes, links, those of the closures, then those asked for.
  std::vector<NamedChain> columns;
  /// Each chain once. Chain s counts the nodes of state s.
  std::vector<Chain> chains;
  /// For each state, or 0. Their counts follow the chains'.
  u32 degreeBins;
  /// Every count and its square, the products that closures' errors need, and last, extinction.
  std::vector<engine::Moment> moments;

  /// Throws InputError.
  Measurements(const Model& model, const std::vector<std::string>& asked, u32 binsOfDegrees = 0);

  u32 indexOf(const Chain& chain) const;

  u32 indexOfDegree(State state, u32 degree) const {
    return static_cast<u32>(chains.size()) + state * degreeBins + degree;
  }

  /// The distinct chains on both sides of a relation.
  std::vector<u32> chainsOf(const Relation& relation) const;
};

/// Plans the passes over the links that count these chains.
engine::ChainTables planChains(const std::vector<Chain>& chains, std::size_t stateCount, u32 degreeBins,
                               KindSet counted = everyKind);

}  // namespace coevo
