// The traits of a realization's nodes and links, and its timeline, as the host holds them while it is out of a slab.
// Host code only.
#pragma once

#include <optional>
#include <vector>

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// It has only the parts that the model has.
struct SavedTraits {
  std::optional<Timeline> timeline;
  std::vector<std::vector<double>> nodeValues;  ///< by column, and then by slot
  std::vector<LinkKind> linkKinds;
  std::vector<double> weights;
  /// By cell of the arena, if the neighbour lists are saved.
  std::vector<LinkKind> cellKinds;
  std::vector<double> cellWeights;
  std::vector<float> lengthsUpTo;

  /// Makes room for those of a slab.
  void resizeFor(const TraitSizes& sizes, const Status& status, u32 cells, bool addsUpLengths) {
    if (sizes.hasTimeline) timeline.emplace();
    nodeValues.assign(sizes.nodeColumns(), std::vector<double>(status.nodeSlots));
    linkKinds.resize(sizes.linkKinds > 0 ? status.linkSlots : 0);
    weights.resize(sizes.hasWeights ? status.linkSlots : 0);
    cellKinds.resize(sizes.linkKinds > 0 ? cells : 0);
    cellWeights.resize(sizes.hasWeights ? cells : 0);
    lengthsUpTo.resize(addsUpLengths ? cells : 0);
  }

  /// Calls visit(place, offset in the slab, bytes) for each.
  template <class SomeTraits, class Visit>
  static void forEachArray(SomeTraits& traits, const Layout& layout, const Visit& visit) {
    const auto one = [&](auto& items, u64 offset) {
      if (!items.empty()) visit(items.data(), offset, items.size() * sizeof items[0]);
    };
    if (traits.timeline) visit(&*traits.timeline, layout.timeline, sizeof(Timeline));
    for (u64 column = 0; column < traits.nodeValues.size(); ++column)
      one(traits.nodeValues[column], layout.nodeValues + column * layout.capacity.nodes * sizeof(double));
    one(traits.linkKinds, layout.linkKinds);
    one(traits.weights, layout.weights);
    one(traits.cellKinds, layout.cellKinds);
    one(traits.cellWeights, layout.cellWeights);
    one(traits.lengthsUpTo, layout.lengthsUpTo);
  }
};

}  // namespace coevo::engine
