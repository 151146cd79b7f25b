// Where a window ends, and what comes next.
#pragma once

#include "team/workspace.cuh"

namespace coevo::gpu {

/// Where a window must end. Any lane may bring it forward, and all read it after the next barrier.
class Stop {
 public:
  __device__ explicit Stop(u32& word) : word_(word) {}

  /// The next window begins with the candidate.
  __device__ void before(u32 candidate) const { atomicMin(&word_, 2 * candidate); }
  /// The candidate is taken by itself, with the engine's own code. That is always right.
  __device__ void forTeam(u32 candidate) const { atomicMin(&word_, wordForTeam(candidate)); }

  static __device__ u32 wordForTeam(u32 candidate) { return 2 * candidate + 1; }
  /// What one of `all` candidates asks for.
  static __device__ u32 wordOf(u32 candidate, bool comesAgain, bool needsTeam, u32 all) {
    if (comesAgain) return 2 * candidate;
    return needsTeam ? wordForTeam(candidate) : 2 * all;
  }
  static __device__ u32 endOf(u32 word) { return word / 2; }
  static __device__ bool needsTeam(u32 word) { return word % 2 == 1; }

 private:
  u32& word_;
};

}  // namespace coevo::gpu
