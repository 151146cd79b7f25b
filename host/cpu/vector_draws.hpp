// The engine's draws, made many at a time with the widest vector instructions that this CPU has.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/team.hpp"

namespace coevo::cpu {

using namespace engine;

/// Candidates in a form that needs no branch. A node candidate becomes a link from the node to itself, and
/// the chunk lies just before its realization's slab, so one 32-bit index reaches both kinds of link.
struct CandidateChunk {
  static constexpr u32 size = 1024;
  /// Entries past those asked for are written too, or keep old values: prefetching reads ahead into them.
  static constexpr u32 margin = 192;

  alignas(64) std::array<u32, size + margin> place{};  ///< of the ends, counted from `selfLinks`
  alignas(64) std::array<u32, size + margin> row{};    ///< where the band's steps begin
  alignas(64) std::array<u32, size + margin> cell{};   ///< within the entry's row, under `pools`
  alignas(64) std::array<Link, size + margin> selfLinks{};
  alignas(64) std::array<u32, size + margin> openingProbe{};  ///< as a word of random bits, under `pools`
  // Of their Arrivals, where they have those.
  alignas(64) std::array<double, size + margin> wait{};
  alignas(64) std::array<u64, size + margin> bits{};

  Link* ends() { return selfLinks.data(); }
  /// Of a link or a pool's entry in the slab.
  u32 placeOf(const void* item) const {
    const auto bytes = reinterpret_cast<std::uintptr_t>(item) - reinterpret_cast<std::uintptr_t>(selfLinks.data());
    return static_cast<u32>(bytes / sizeof(Link));
  }
  u32 placeOfSlot(const Realization& r, u32 slot) const { return placeOf(r.links()) + slot; }
};

/// Where a band's candidates fall.
struct BandSites {
  u32 row;
  u32 firstPlace;  ///< or `none` if its slots are nodes
  u32 cellBits;
};

/// The same candidates as `FlatCandidates::draw`. `first` is a multiple of 4.
void drawCandidates(const Realization& r, u64 first, u32 count, CandidateChunk& chunk);

/// The same as `PoolCandidates::draw`, for some of the candidates of a chunk that begins with `first`. That is a
/// multiple of 4, and `some.begin` of 16. A candidate among all node slots gets an entry of its own in `selfLinks`.
void drawPoolCandidates(const Realization& r, const BandSites* sites, u64 first, Span some, CandidateChunk& chunk);

/// The words of the opening probes of `Network::findNode`, likewise.
void drawOpeningProbes(const Random& random, u64 first, Span some, CandidateChunk& chunk);

/// The same as `Arrival::of`. `count` is 8 or a multiple of 32, the arrays are aligned, and `waits` may be null.
void drawArrivals(const Random& random, Purpose purpose, u64 first, u32 count, double* waits, u64* bits);

using BlockBatch = std::array<Block, 32>;

/// Turns the first `count` counters, and perhaps some after them, into their random bits.
void philoxInPlace(BlockBatch& blocks, u32 count, u64 seed);

/// The probes from block `part` on, of a pool without a list. Whether each is fair is left to the caller.
struct ProbeBatch {
  static constexpr u32 blocks = 8;
  static constexpr u32 size = 4 * blocks;

  alignas(64) std::array<u32, size> words;
  alignas(64) std::array<u32, size> slots;
};

void drawProbes(const Probes& probes, u32 part, ProbeBatch& batch);

}  // namespace coevo::cpu
