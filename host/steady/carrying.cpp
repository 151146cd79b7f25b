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
  snapshot.dropPools();
  status.forgetPlans();
  status.time = 0;
  status.events = status.directEvents = status.poolEvents = 0;

  std::vector<State>& states = snapshot.states;
  StateSet present;
  for (const State state : states) present.add(StateSet::of(state));
  if (!hasDiedOut(*segment.rules, present)) return;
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
