// A lane that applies its event in place, while the others of its window apply theirs.
#pragma once

#include "coevo/engine/network_view.hpp"
#include "pools/amounts.cuh"
#include "team/partners.cuh"

namespace coevo::gpu {

/// Those that an Effect::Attach makes.
using NewbornLinks = std::array<Link, mostPartners>;

/// Some entries of one node, which wait for their places in a pool.
struct Enrolment {
  PoolEntry first;
  u32 pool, count;
};
inline constexpr u32 mostEnrolments = 24;  ///< of one event
using Enrolments = std::array<Enrolment, mostEnrolments>;

/// The team of a NetworkView that changes only the nodes of its Footprint.
class Committer : public OneLane {
 public:
  static constexpr bool isInWindow = true;

  __device__ Committer(const Realization& realization, const NewbornLinks& links, Enrolments& waiting,
                       ManyAmounts& entries)
      : r_(realization), links_(links), waiting_(waiting), entries_(entries) {
    entries.clear(r_.poolTable().count);
  }

  // NOLINTNEXTLINE(bugprone-derived-method-shadowing-base-method): the engine is a template, and calls it by name
  static __device__ u32 add(u32& place, u32 amount) { return BlockTeam::add(place, amount); }

  __device__ const Link* newbornLinks() const { return links_.data(); }

  /// As Pools::enrol(), or as Pools::enrolRows() unless `withNodes`.
  __device__ void enrol(u32 node, State state, bool withNodes) {
    const Pools pools(r_);
    pools.forEachPoolOf(state, withNodes, [&](u32 pool) {
      const u32 count = pools.entriesLacking(pool, node);
      if (count == 0) return;
      COEVO_ASSERT(count_ < mostEnrolments);
      waiting_[count_++] = {pools.hold(pool, node, count), pool, count};
      entries_.add(pool, count);
    });
  }

  /// The whole team, once it has applied its events: appends the entries to the pools, in the order of the lanes. The
  /// caller syncs.
  __device__ __forceinline__ void fillPools(BlockTeam& team) const {
    PoolTable& table = r_.poolTable();
    entries_.scan(team, table.count, [](u32 /*pool*/, u32 /*before*/, u32 /*own*/) {});
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < count_; ++i) {
      const Enrolment own = waiting_[i];
      const Pool& pool = table.pools[own.pool];
      COEVO_ASSERT(pool.size + entries_[own.pool] + own.count <= pool.room);
      Pools(r_).write(pool, pool.size + entries_[own.pool], own.first, own.count);
      entries_.add(own.pool, own.count);
    }
    if (unanimous(table.count == 0)) return;
    team.sync();
    // The last lane's sums are now those of all.
    COEVO_NOT_UNROLLED
    for (u32 pool = 0; team.rank() + 1 == team.size() && pool < table.count; ++pool)
      table.pools[pool].size += entries_[pool];
  }

 private:
  const Realization& r_;
  const NewbornLinks& links_;
  Enrolments& waiting_;
  ManyAmounts& entries_;
  u32 count_ = 0;
};

}  // namespace coevo::gpu
