// The chains that are counted, and the sums over realizations that their means and errors need.
#pragma once

#include "coevo/engine/job.hpp"
#include "model/model.hpp"

namespace coevo {

struct Options;

/// The values of --count. Each has all that the one before has.
enum class Counted { Nodes, Links, All };

/// Throws InputError if another option needs what --count leaves out.
Counted countedUnder(const Options& options);

/// What is counted in each realization, and summed over them.
struct Measurements {
  Counted counted;
  /// The output's chains: nodes, links, those of the closures, then those asked for.
  std::vector<NamedChain> columns;
  /// Each chain once. Chain s counts the nodes of state s.
  std::vector<Chain> chains;
  /// So many of those, from the first, are in the output. See countLinksForStopping() for the others.
  u32 shownChains = 0;
  /// Those of the model that are scored: all, or none if their chains are not counted.
  std::vector<Closure> closures;
  /// For each state, or 0. Their counts follow the chains'.
  u32 degreeBins;
  /// Every shown count and its square, the products that closures' errors need, and last, extinction.
  std::vector<engine::Moment> moments;

  /// Throws InputError.
  Measurements(const Model& model, const std::vector<std::string>& asked, u32 binsOfDegrees = 0,
               Counted wanted = Counted::All);

  /// Whether a realization has stopped is judged from its links too. So this has them counted, even if none is shown.
  void countLinksForStopping(const Model& model);

  /// Empty unless --count leaves something out.
  std::string noteOnOmissions() const;

  u32 indexOf(const Chain& chain) const;

  u32 indexOfDegree(State state, u32 degree) const {
    return static_cast<u32>(chains.size()) + state * degreeBins + degree;
  }

  /// The distinct chains on both sides of a relation.
  std::vector<u32> chainsOf(const Relation& relation) const;
};

/// Plans the passes over the links that count these chains. If links have kinds, `ofKinds` are those that count.
engine::ChainTables planChains(const std::vector<Chain>& chains, std::size_t stateCount, u32 degreeBins,
                               std::optional<KindSet> ofKinds = {});

}  // namespace coevo
