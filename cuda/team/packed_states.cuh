// The states as the windows and the counts read them: from a packed copy in shared memory, if the team has room for
// one.
#pragma once

#include "team/teams.cuh"

namespace coevo::gpu {

/// A state, but `vacant` is the number that follows the model's last state. So tables by state are small.
using StateCode = u32;

/// A code takes 2, 4 or 8 bits.
class PackedStates {
 public:
  __device__ PackedStates(const Realization& realization, const TeamShape& shape) : r_(realization), shape_(shape) {}

  __device__ bool arePacked() const { return shape_.stateWidthBits != 0; }

  __device__ StateCode codeOf(State state) const { return lesser<u32>(state, shape_.states); }
  __device__ State stateOf(StateCode code) const {
    return code == shape_.states ? State{vacant} : static_cast<State>(code);
  }

  __device__ StateCode code(u32 node) const { return arePacked() ? unpacked(node) : codeOf(r_.states[node]); }
  __device__ State operator[](u32 node) const { return stateOf(code(node)); }

  /// With no branch between the reads, so that their delays overlap.
  template <std::size_t Count>
  __device__ std::array<StateCode, Count> codes(const std::array<u32, Count>& nodes) const {
    std::array<StateCode, Count> found;
    if (arePacked()) {
      COEVO_UNROLLED
      for (u32 i = 0; i < Count; ++i) found[i] = byteOf(nodes[i]);
      fetchTogether(found);
      COEVO_UNROLLED
      for (u32 i = 0; i < Count; ++i) found[i] = found[i] >> shiftOf(nodes[i]) % 8 & allOnes();
    } else {
      COEVO_UNROLLED
      for (u32 i = 0; i < Count; ++i) found[i] = r_.states[nodes[i]];
      fetchTogether(found);
      COEVO_UNROLLED
      for (u32 i = 0; i < Count; ++i) found[i] = lesser(found[i], shape_.states);
    }
    return found;
  }

  /// Unless they are up to date.
  __device__ void pack(const BlockTeam& team) const {
    if (Workspace::ofBlock().statesArePacked || !arePacked()) return;
    const u32 nodeSlots = r_.status->nodeSlots;
    const u32 perWord = 32 >> shape_.stateWidthBits;
    const auto sixteenFrom = [&](u32 i) { return reinterpret_cast<const FourWords*>(r_.states)[i]; };
    forEachFetched<2>(team, {0, r_.layout->capacity.nodes / 16}, sixteenFrom, [&](u32 i, FourWords sixteen) {
      u32 word = 0;
      COEVO_UNROLLED
      for (u32 j = 0; j < 16; ++j) {
        const u32 node = 16 * i + j;
        const auto state = static_cast<State>(sixteen.words[j / 4] >> 8 * (j % 4));
        word |= codeOf(node < nodeSlots ? state : State{vacant}) << shiftOf(j);
        if (j % 4 == 3 && ((j + 1) & (perWord - 1)) == 0) wordOf(node) = std::exchange(word, 0);
      }
    });
    team.sync();
    if (BlockTeam::leadsBlock()) Workspace::ofBlock().statesArePacked = true;
  }

  /// One lane for each node, and no reader at once: brings its copy up to date.
  __device__ void copy(u32 node, State state) const {
    if (!arePacked()) return;
    atomicOr(&wordOf(node), allOnes() << shiftOf(node));
    atomicXor(&wordOf(node), (codeOf(state) ^ allOnes()) << shiftOf(node));
  }

 private:
  __device__ StateCode unpacked(u32 node) const { return byteOf(node) >> shiftOf(node) % 8 & allOnes(); }

  __device__ u32 allOnes() const { return (1U << (1U << shape_.stateWidthBits)) - 1; }
  __device__ u32 shiftOf(u32 node) const { return (node << shape_.stateWidthBits) % 32; }
  __device__ u32 byteOf(u32 node) const {
    return static_cast<u32>(sharedMemory()[shape_.packedStates + (node >> (3 - shape_.stateWidthBits))]);
  }
  __device__ u32& wordOf(u32 node) const {
    return reinterpret_cast<u32*>(sharedMemory() + shape_.packedStates)[node >> (5 - shape_.stateWidthBits)];
  }

  const Realization& r_;
  const TeamShape& shape_;
};

}  // namespace coevo::gpu
