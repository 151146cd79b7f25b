// What a candidate of `pools` comes to, as far as the states at its site tell. It only foresees what Events would find.
#pragma once

#include <vector>

#include "coevo/engine/pools/sites.hpp"
#include "cpu/quick_witness.hpp"

namespace coevo::cpu {

using namespace engine;

/// By source, the state of the site's node, and that of its neighbour.
class PoolSteps {
 public:
  enum class Kind : u8 {
    Simple,      ///< nothing, or a change of state that touches no list or pool
    EnrolsNode,  ///< a change to a state that has a pool or a stay
    EnrolsOther,
    Drops,  ///< a dead neighbour or an inert link
    Dies,
    ChangesNode,  ///< a change with more to it, such as telling the neighbours
    ChangesOther,
    Rewires,
    Attempts,
  };
  struct alignas(4) Step {
    Kind kind;
    State node, other;  ///< their states after the first three kinds, and as they are for the rest
    u8 events;          ///< 1 if that is a change
  };

  /// What is found out at a source's site before its step is looked up. A link that fails counts as an empty cell.
  struct Glance {
    KindSet kinds;        ///< that the link may have
    bool picksNeighbour;  ///< of a node, uniformly, which makes the site a link
    bool picksByLength;   ///< one of its links, likewise but by their lengths
    bool weighs;          ///< the link's weight alone tells whether the candidate is accepted
  };

  static constexpr u32 codes = stateOfNone + 1;
  static constexpr u32 ofEachSource = codes * codes;

  /// Does nothing if it is for the realization's plan already.
  void prepare(const Realization& r);
  void forget() { steps_.clear(); }
  const Step* data() const { return steps_.data(); }
  const Glance& glanceOf(u32 source) const { return glances_[source]; }
  /// Beside the steps: the changes of the first three kinds, for a Witness.
  const SeenEvent* events() const { return events_.data(); }

 private:
  PoolPlan plan_;
  bool countsNeighbours_ = false;
  std::array<Glance, maxBands> glances_{};
  std::vector<SeenEvent> events_;
  std::vector<Step> steps_;
};

}  // namespace coevo::cpu
