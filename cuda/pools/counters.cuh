// Running totals over a window's candidates. They give each new node, link or pool entry the place that it would get if
// the candidates were taken one by one.
#pragma once

#include "team/teams.cuh"

namespace coevo::gpu {

/// Each counter is a tree of sums, whose lowest level holds what each candidate claims.
class Counters {
 public:
  __device__ explicit Counters(const Workspace& space) : space_(space) {}

  __device__ u32 total(u32 counter) const { return space_.control().totals[counter]; }

  /// Those with a bit in `counters`, but for their totals.
  __device__ void clear(const BlockTeam& team, u32 counters) const {
    for (u32 left = counters; left != 0; left &= left - 1) {
      auto* words = reinterpret_cast<FourWords*>(sums(lowestBit(left), 0));
      forEach(team, space_.shape().counterWords / 4, [&](u32 i) { words[i] = {}; });
    }
  }

  /// With no reader at once. `sign` is 1 or -1.
  __device__ void add(u32 candidate, const Claims& claims, i32 sign) const {
    COEVO_UNROLLED
    for (const Claim claim : claims.list) {
      if (claim.amount() == 0) continue;
      const u32 amount = claim.amount() * static_cast<u32>(sign);
      atomicAdd(&space_.control().totals[claim.counter()], amount);
      COEVO_NOT_UNROLLED
      for (u32 level = 0; level < levels(); ++level) {
        atomicAdd(sums(claim.counter(), level) + (candidate >> level * counterFanoutBits), amount);
      }
    }
  }

  /// What the candidates before this one claim.
  __device__ u32 before(u32 counter, u32 candidate) const {
    u32 sum = 0;
    COEVO_NOT_UNROLLED
    for (u32 level = 0; level < levels(); ++level) {
      const u32 own = candidate >> level * counterFanoutBits;
      const Siblings siblings = siblingsAt(counter, level, own / counterFanout);
      COEVO_UNROLLED
      for (u32 i = 0; i < counterFanout - 1; ++i) sum += i < own % counterFanout ? siblings.sums[i] : 0;
    }
    return sum;
  }

  /// The candidate that claims the counter's place number `position`, and which of its places that is.
  __device__ Pick claimant(u32 counter, u32 position) const {
    COEVO_EXPECT(position < total(counter));
    Pick pick{0, position};
    COEVO_NOT_UNROLLED
    for (u32 level = levels(); level-- > 0;) {
      const Siblings siblings = siblingsAt(counter, level, pick.item);
      const u32 offset = pick.offset;
      pick.item *= counterFanout;
      u32 through = 0;
      COEVO_UNROLLED
      for (u32 i = 0; i < counterFanout - 1; ++i) {
        through += siblings.sums[i];
        if (through <= offset) pick = {pick.item + 1, offset - through};
      }
    }
    return pick;
  }

  /// A later pass, and then an earlier candidate, gives the greater word. That is the one which is kept.
  __device__ void noteChange(Claim claim, u32 candidate, u32 pass) const {
    if (claim.amount() != 0)
      atomicMax(&space_.control().lastChanges[claim.counter()][pass % 2], changeWord(candidate, pass));
  }

  /// Whether the claims of a candidate before this one have changed in the pass. In the first, all have.
  __device__ bool changedBefore(u32 counter, u32 candidate, u32 pass) const {
    return pass == 0 || space_.control().lastChanges[counter][pass % 2] > changeWord(candidate, pass);
  }

 private:
  struct alignas(16) Siblings {
    std::array<u32, counterFanout> sums;
  };

  static __device__ u32 changeWord(u32 candidate, u32 pass) { return (pass + 1) * maxWindow - 1 - candidate; }

  __device__ u32 levels() const { return (bitWidth(space_.shape().window - 1) - 1) / counterFanoutBits + 1; }

  /// Each level above the lowest has the room that the widest of them needs.
  __device__ u32* sums(u32 counter, u32 level) const {
    const TeamShape& shape = space_.shape();
    const u32 start =
        level == 0 ? 0 : shape.window + (level - 1) * greater(shape.window / counterFanout, u32{counterFanout});
    return space_.at<u32>(shape.counterTrees) + counter * shape.counterWords + start;
  }

  __device__ Siblings siblingsAt(u32 counter, u32 level, u32 parent) const {
    return reinterpret_cast<const Siblings*>(sums(counter, level))[parent];
  }

  Workspace space_;
};

}  // namespace coevo::gpu
