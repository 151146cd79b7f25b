// The engine's draws, made many at a time with the widest vector instructions that this CPU has.
#pragma once

#include "coevo/engine/candidates.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::cpu {

using namespace engine;

/// Candidates in a form that needs no branch: the ends are `links[link[i]]` or-ed with `node[i]`.
struct CandidateChunk {
  static constexpr u32 size = 1024;
  /// Entries past those asked for are written too, or keep old values: prefetching reads ahead into them.
  static constexpr u32 margin = 128;

  alignas(64) std::array<u32, size + margin> link{};  ///< for a node, the stand-in slot past the pool
  alignas(64) std::array<u32, size + margin> node{};  ///< 0 for a link
  alignas(64) std::array<u32, size + margin> row{};   ///< band * linkTypes
};

inline void storeCandidate(const Realization& r, Candidate candidate, CandidateChunk& chunk, u32 i) {
  const bool isLink = CandidatePool(r).isLinkBand(candidate.band);
  chunk.link[i] = isLink ? candidate.slot : r.status->leap.linkEnd;
  chunk.node[i] = isLink ? 0 : candidate.slot;
  chunk.row[i] = candidate.band * linkTypes;
}

/// The same candidates as `CandidatePool::draw`. `first` is even.
void drawCandidates(const Realization& r, u64 first, u32 count, CandidateChunk& chunk);

inline constexpr u32 probeBatchBlocks = 8;
using ProbeBatch = std::array<u32, std::size_t{4} * probeBatchBlocks>;

/// The words of the Philox blocks whose third counter word runs on from that of `counter`.
void drawProbeWords(Block counter, u64 seed, ProbeBatch& words);

}  // namespace coevo::cpu
