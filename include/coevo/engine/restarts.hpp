// Samples the quasi-stationary state: the law of a realization, given that it has not stopped.
//
// If a realization has stopped by a sample time, it is put back to one of its own earlier samples, chosen at random
// (Aldous, Flannery and Palacios 1988; de Oliveira and Dickman 2005). The process that is seen every dt has the same
// quasi-stationary law as the whole process, so looking only at the samples brings no error.
//
// The store is a ring of M states. The k-th sample is followed by a pause of k / 2M samples in the storing, so the ring
// always spans about the last two fifths of the time, and the start is forgotten.
// A finite M brings an error of order 1 / M.
#pragma once

#include "coevo/engine/realization.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::engine {

class Restarts {
 public:
  COEVO_FN explicit Restarts(const Realization& realization) : r_(realization) {}

  /// Once a sample is counted, and before its counts are handed on. They may become those of a stored state.
  template <class Team>
  COEVO_FN void atSample(Team& team, u32 sample) const {
    COEVO_EXPECT(r_.status->linksCurrent);
    const u32 room = r_.layout->watch.storedStates;
    u64* counters = r_.counters();
    const auto stored = static_cast<u32>(counters[StoredSoFar]);
    const bool stopped = hasStopped(*r_.rules, r_.counts());
    const bool restarts = stopped && stored > 0;
    const bool stores = (restarts || !stopped) && sample >= counters[NextSampleToStore];
    team.sync();
    if (restarts) {
      const u32 age = below(r_.random.block(Purpose::Restart, sample).front(), lesser(room, (stored + 1) / 2));
      goBackTo(team, storedState((stored - 1 - age) % room));
      team.sync();
    }
    if (stores) storeIn(team, storedState(stored % room));
    if (team.leads()) {
      counters[RestartedNow] = restarts ? 1 : 0;
      if (stores) {
        counters[StoredSoFar] = stored + 1;
        counters[NextSampleToStore] = sample + 1 + sample / (2 * room);
      }
    }
    team.sync();
  }

 private:
  COEVO_FN u64* storedState(u32 place) const { return r_.at<u64>(r_.layout->store) + place * r_.layout->storedWords; }

  template <class Team>
  COEVO_FN void storeIn(Team& team, u64* words) const {
    const Status& status = *r_.status;
    const StoredSizes sizes{status.nodeSlots, status.liveNodes, r_.layout->watch.storesLinks ? status.linkSlots : 0,
                            status.hasSentinel ? status.sentinel : none};
    if (team.leads()) *reinterpret_cast<StoredSizes*>(words) = sizes;
    forEachPart(team, sizes, words, [](auto& stored, const auto& present) { stored = present; });
  }

  template <class Team>
  COEVO_FN void goBackTo(Team& team, u64* words) const {
    const StoredSizes sizes = *reinterpret_cast<const StoredSizes*>(words);
    forEachPart(team, sizes, words, [](const auto& stored, auto& present) { present = stored; });
    if (!team.leads()) return;
    Status& status = *r_.status;
    status.nodeSlots = sizes.nodeSlots;
    status.liveNodes = status.tidyNodes = sizes.liveNodes;
    if (r_.layout->watch.storesLinks) status.linkSlots = status.tidyLinks = sizes.linkSlots;
    status.hasSentinel = sizes.sentinel != none;
    status.sentinel = sizes.sentinel;
    status.forgetPlans();
  }

  template <class Team, class Copy>
  COEVO_FN void forEachPart(Team& team, StoredSizes sizes, u64* words, const Copy& copy) const {
    const u32 chains = r_.layout->chains;
    auto* states = reinterpret_cast<State*>(words + StoredSizes::statesAt(chains));
    auto* links = reinterpret_cast<Link*>(words + sizes.linksAt(chains));
    forEach(team, chains, [&](u32 chain) { copy(words[StoredSizes::countsAt + chain], r_.counts()[chain]); });
    forEach(team, sizes.nodeSlots, [&](u32 slot) { copy(states[slot], r_.states[slot]); });
    forEach(team, sizes.linkSlots, [&](u32 slot) { copy(links[slot], r_.links()[slot]); });
    auto* weights = reinterpret_cast<double*>(words + sizes.weightsAt(chains));
    forEach(team, r_.layout->traits.hasWeights ? sizes.linkSlots : 0,
            [&](u32 slot) { copy(weights[slot], r_.weights()[slot]); });
  }

  const Realization& r_;
};

}  // namespace coevo::engine
