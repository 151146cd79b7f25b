// The queue of stays, as a whole team uses it.
#pragma once

#include "coevo/engine/timeline/stays.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// A heap would serve one lane at a time. So the ends within the queue's horizon are left in no order, and all lanes
/// search them. Among N nodes, about N^(3/4) are kept there: a window holds about sqrt(N) events, so searching them for
/// each window then costs as much as finding the next ones among all nodes.
class LooseStays {
 public:
  __device__ LooseStays(BlockTeam& team, const Realization& realization)
      : team_(team),
        r_(realization),
        sizes_(realization.population().stays),
        ends_(realization.at<StayEnd>(realization.layout->stayQueue)) {}

  __device__ double horizon() const { return sizes_.horizon; }
  /// For further entries.
  __device__ u32 roomLeft() const { return room() - sizes_.heaped - sizes_.waiting; }

  /// As when one lane has used the queue, or many entries have been struck out.
  __device__ bool needRefilling() const {
    return !sizes_.isLoose || sizes_.heaped > sizes_.mostLoose || roomLeft() < room() / 8;
  }

  __device__ void askForRefilling() const { sizes_.isLoose = false; }

  /// Builds the queue anew from the nodes, with a horizon that passes one stay at least. All may search it at once.
  __device__ __forceinline__ void refill() const {
    const u32 nodes = r_.status->nodeSlots;
    const auto wanted = static_cast<u32>(sqrtf(static_cast<float>(nodes) * sqrtf(static_cast<float>(nodes)))) / 2 + 32;
    const double horizon = horizonFor(wanted);
    if (team_.leads()) sizes_ = {.hasHorizon = true, .isLoose = true, .horizon = horizon};
    team_.sync();
    const auto endOf = [&](u32 node) { return Stays(r_).endOf(node); };
    forEachFetched<4>(team_, {0, nodes}, endOf, [&](u32 node, double time) { add({time, node}); });
    team_.sync();
    if (team_.leads()) sizes_.mostLoose = sizes_.heaped + wanted;
  }

  /// One lane, while none searches.
  __device__ void add(StayEnd end) const {
    if (end.time == unbounded) return;
    const bool isNear = end.time <= sizes_.horizon;
    const u32 before = BlockTeam::add(isNear ? sizes_.heaped : sizes_.waiting, 1U);
    ends_[isNear ? before : room() - 1 - before] = end;
  }

  /// One lane, while none searches.
  static __device__ void strikeOut(const Realization& r, u32 place) {
    r.at<StayEnd>(r.layout->stayQueue)[place].time = unbounded;
  }

  /// Calls visit(its place, entry) for this lane's share of the near ones.
  template <u32 AtOnce, class Visit>
  __device__ void forEachNear(const Visit& visit) const {
    forEachFetched<AtOnce>(
        team_, {0, sizes_.heaped}, [&](u32 place) { return ends_[place]; }, visit);
  }

  /// Puts the earliest end first, which is all that a StayQueue needs, and gives its time. The caller syncs.
  __device__ __forceinline__ double putInOrderForOneLane(bool refills = false) const {
    for (refills = refills || !sizes_.isLoose;; refills = true) {
      if (unanimous(refills)) refill();
      if (const double time = bringEarliestToFront(); unanimous(isDefined(time))) return time;
    }
  }

  /// Of the lanes' times. It is a barrier.
  static __device__ double earliestOf(BlockTeam& team, double own) { return fromBits(~team.max(~bitsOf(own))); }

 private:
  /// Gives an undefined time if it is beyond the horizon.
  __device__ __forceinline__ double bringEarliestToFront() const {
    StayEnd own{unbounded, none};
    u32 ownPlace = 0;
    forEachNear<1>([&](u32 place, StayEnd end) {
      if (end.time == unbounded) return;
      if (!Stays(r_).isPending(end)) return strikeOut(r_, place);
      if (!end.isBefore(own)) return;
      own = end;
      ownPlace = place;
    });
    const double time = earliestOf(team_, own.time);
    const u32 node = team_.min(own.time == time ? own.node : none);
    const u32 place = team_.min(own.time == time && own.node == node ? ownPlace : none);
    if (time == unbounded && sizes_.waiting > 0) return undefined;
    if (team_.leads() && time == unbounded) sizes_.heaped = 0;
    if (team_.leads() && time < unbounded) ends_[place] = std::exchange(ends_[0], StayEnd{time, node});
    return time;
  }

  __device__ u32 room() const { return stayQueueRoom(r_.layout->capacity); }

  /// A time by which about so many stays end, from a sample of the nodes. It is infinite, or the end of one.
  __device__ __forceinline__ double horizonFor(u32 wanted) const {
    const u32 nodes = r_.status->nodeSlots;
    const u32 sampled = lesser(lesser(team_.size(), 256U), nodes);
    const auto node = static_cast<u32>(u64{team_.rank()} * nodes / greater(sampled, 1U));
    double own = team_.rank() < sampled ? Stays(r_).endOf(node) : double{unbounded};
    double horizon = earliestOf(team_, own);
    for (u64 passed = nodes; passed < u64{wanted} * sampled && horizon < unbounded; passed += nodes) {
      own = own == horizon ? double{unbounded} : own;
      horizon = earliestOf(team_, own);
    }
    return horizon;
  }

  BlockTeam& team_;
  const Realization& r_;
  StayQueueSizes& sizes_;
  StayEnd* ends_;
};

}  // namespace coevo::gpu
