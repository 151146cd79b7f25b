// A team of one thread. See engine/team.hpp for the operations.
#pragma once

#include "coevo/engine/targets.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): the engine is a template, and calls these by name

/// As OneLane, but with vector instructions.
struct SoloTeam : OneLane {
  /// Draws a batch ahead, so that the cache misses overlap.
  template <class Draws>
  [[gnu::flatten]] u64 takeFirst(u64 seed, const Draws& source, Span ordinals, u64 from) const {
    const u32 wanted = ordinals.end;
    BlockBatch blocks;
    std::array<decltype(source.item(0)), 2 * std::tuple_size_v<BlockBatch>> items;
    u64 block = from / 2;
    for (u32 taken = ordinals.begin; taken < wanted;) {
      from = 2 * block;  // the last batch may leave some
      const u32 count = lesser<u32>(blocks.size(), ((wanted - taken) * 5 / 64 + 1) * 8);
      for (u32 i = 0; i < count; ++i) blocks[i] = source.counter(block++);
      philoxInPlace(blocks, count, seed);
      for (u32 i = 0; i < count; ++i) {
        source.prefetch(items[2 * i] = source.item(blocks[i].front()));
        source.prefetch(items[2 * i + 1] = source.item(blocks[i].back()));
      }
      for (u32 i = 0; i < 2 * count && taken < wanted; ++i) {
        if (source.available(items[i])) source.take(*this, items[i], taken++);
      }
    }
    return from;
  }

  template <class Accept>
  static u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    if (probes.mostlySucceed) return OneLane::firstProbe(probes, from, to, accept);
    // In a network so small there is often no target, and looking at every slot shows that sooner than probing.
    constexpr u32 tinyPool = 64;
    if (OneLane lane; probes.pool.count <= tinyPool && !acceptsAnyNode(lane, probes, accept)) return none;
    ProbeBatch batch;
    for (u64 part = from; part < to; part += ProbeBatch::blocks) {
      drawProbes(probes, static_cast<u32>(part), batch);
#pragma GCC unroll 8
      for (u32 i = 0; i < ProbeBatch::size; ++i) {
        if (!accept(batch.slots[i])) [[likely]] {
          continue;
        }
        if (part + i / 4 < to && probes.isFair(batch.words[i])) return batch.slots[i];
      }
    }
    return none;
  }
};

// NOLINTEND(bugprone-derived-method-shadowing-base-method)

}  // namespace coevo::cpu
