// What a run has gathered from single realizations so far. A checkpoint holds all of it.
#pragma once

#include <memory>

#include "coevo/engine/wide.hpp"
#include "statistics/distributions.hpp"
#include "support/row_file.hpp"

namespace coevo {

/// Each part is empty unless it was asked for. All but the last are of the realizations that meet --given.
struct Observations {
  /// Of the events since the sample before, and of their square.
  struct Firings {
    engine::Wide sum, squares;
  };

  std::vector<Firings> firings;                  ///< by sample, then rule of the model's file
  std::vector<CountDistribution> distributions;  ///< by sample, then chain
  std::vector<u32> finalStates;                  ///< realizations by node, then state; last come those where it died
  std::shared_ptr<RowFile> outcomes;             ///< in order; null unless they are to be saved

  /// Adds those of a shard. Its outcomes go to their places among all.
  void add(const Observations& shard);
};

}  // namespace coevo
