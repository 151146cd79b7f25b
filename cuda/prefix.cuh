// How the lanes of a round agree on which of them commit.
#pragma once

#include "block_team.cuh"

namespace coevo::gpu {

/// The lanes before the first that must wait or needs the whole team.
struct Prefix {
  u32 committed;
  bool nextNeedsTeam;

  /// A barrier. The two members are packed so that the least number over the lanes is the answer.
  static __device__ Prefix agreeOn(bool waits, bool needsTeam) {
    const u32 stopsAt = waits || needsTeam ? BlockTeam::rank() : BlockTeam::size();
    const u32 least = BlockTeam::min(2 * stopsAt + (needsTeam ? 0 : 1));
    return {least / 2, least % 2 == 0};
  }
};

}  // namespace coevo::gpu
