// A team of one thread. See engine/team.hpp for the operations.
#pragma once

#include <cstring>

#include "coevo/engine/team.hpp"
#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

struct SoloTeam : Unlogged {
  static constexpr u32 rank() { return 0; }
  static constexpr u32 size() { return 1; }
  static constexpr bool leads() { return true; }
  static void sync() {}

  template <class T>
  static T add(T& place, T amount) {
    const T before = place;
    place += amount;
    return before;
  }

  static bool fillIfZero(u32& place, u32 value) {
    if (place != 0) return false;
    place = value;
    return true;
  }

  static bool mayHold(const State* states, u32 count, State state) {
    return std::memchr(states, state, count) != nullptr;
  }
  static void beforeEditing(u32 /*node*/) {}

  static u32 filledCells(const u32* /*bucket*/) { return 0; }

  static u64 sum(u64 value) { return value; }
  static u32 min(u32 value) { return value; }
  static Scan scan(u32 value) { return {0, value}; }

  template <class Weight>
  static Pick pick(u32 /*count*/, u32 position, const Weight& weight) {
    for (u32 item = 0;; ++item) {
      const u32 own = weight(item);
      if (position < own) return {item, position};
      position -= own;
    }
  }

  /// Draws a batch ahead, so that the cache misses overlap.
  template <class Source>
  [[gnu::flatten]] u64 takeFirst(u64 seed, const Source& source, Span ordinals, u64 from) const {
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
    if (probes.mostlySucceed) {
      u32 node = none;
      for (u32 part = from; part < to && node == none; ++part) node = probes.firstIn(part, accept);
      return node;
    }
    if (probes.pool <= tinyPool && !acceptsAny(probes.pool, accept)) return none;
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

 private:
  /// In a network so small there is often no target, and looking at every slot shows that sooner than probing.
  static constexpr u32 tinyPool = 64;

  template <class Accept>
  [[gnu::noinline]] static bool acceptsAny(u32 slots, const Accept& accept) {
    for (u32 slot = 0; slot < slots; ++slot) {
      if (accept(slot)) return true;
    }
    return false;
  }
};

}  // namespace coevo::cpu
