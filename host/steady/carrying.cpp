#include "steady/carrying.hpp"

#include <algorithm>
#include <cmath>

namespace coevo {

void carryOn(engine::Segment& segment, const engine::Segment& earlier, const Model& model, u64 seed, double reseed) {
  segment.capacity = {
      std::max(segment.capacity.nodes, earlier.capacity.nodes),
      std::max({segment.capacity.links, earlier.capacity.links, earlier.snapshot.value().status.linkSlots})};
  engine::Snapshot& snapshot = segment.snapshot.emplace(earlier.snapshot.value());
  snapshot.nextSample = 0;
  // All that the old rules decided is forgotten. The draws are numbered on, so the random bits are fresh.
  engine::Status& status = snapshot.status;
  status.time = status.waste = 0;
  snapshot.dropPools();
  status.events = status.directEvents = status.poolEvents = 0;
  status.reviews = status.inertLinks = 0;
  status.frozen = false;

  std::vector<State>& states = snapshot.states;
  if (model.active.empty() || std::ranges::find_first_of(states, model.active) != states.end()) return;
  const double wanted = std::max(std::round(reseed * status.liveNodes), reseed > 0 ? 1.0 : 0.0);
  Stream stream{{seed, segment.realization}, Purpose::Reseeding, ++status.draws};
  for (auto left = std::min(static_cast<u32>(wanted), status.liveNodes); left > 0;) {
    State& state = states[below(stream.next().front(), status.nodeSlots)];
    if (state == vacant || state == model.active[0]) continue;
    state = model.active[0];
    --left;
  }
}

}  // namespace coevo
