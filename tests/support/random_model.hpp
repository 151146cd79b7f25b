// Seeded random models, for tests that must hold for any model.
#pragma once

#include <string>

#include "coevo/coevo.hpp"

namespace coevo::test {

/// What the rules may do to the network. Each allows those before it.
enum class Turnover { None, Rewiring, Links, Deaths, Births };

/// A model file of two or three states, with plain rules of every kind that is allowed. All states start with nodes.
std::string randomModel(unsigned seed, Turnover turnover);

enum class Setting {
  RandomGraph,   ///< drawn anew for each realization. All states start with many nodes
  GivenNetwork,  ///< the same start, on one network that has a hub and triangles
  Outbreak,      ///< on that network, from one to three B nodes. Nothing happens where all nodes are A
};

/// So many seeds in a row give each feature once by itself, and as many mixtures.
inline constexpr unsigned seedsForEveryFeature = 44;

/// A run to t = 1 on the CPU, of a random model that may have anything of docs/general-rules.md, docs/time.md and
/// docs/traits.md. An even seed adds one such feature to plain rules, and an odd seed several.
Options randomRun(unsigned seed, Setting setting, int nodes, int runs);

/// The model and the options of such a run, for the message of a test that fails.
std::string describeRun(const Options& options);

}  // namespace coevo::test
