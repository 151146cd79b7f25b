// A team of one thread. See engine/team.hpp for the operations.
#pragma once

#include "cpu/vector_draws.hpp"

namespace coevo::cpu {

struct SoloTeam {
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

  /// Draws ahead, so that the cache misses overlap.
  template <class Source>
  [[gnu::flatten]] void takeFirst(const Source& source, u32 wanted) const {
    std::array<decltype(source.draw(0)), 32> ahead;
    u64 drawn = 0;
    u64 used = 0;
    for (u32 taken = 0; taken < wanted; ++used) {
      for (; drawn - used < lesser<u32>(ahead.size(), wanted - taken); ++drawn) {
        source.prefetch(ahead[drawn % ahead.size()] = source.draw(drawn));
      }
      if (source.available(ahead[used % ahead.size()])) source.take(*this, ahead[used % ahead.size()], taken++);
    }
  }

  template <class Accept>
  static u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    if (probes.list != nullptr) {  // the first probe or two are likely to do
      u32 node = none;
      for (u32 part = from; part < to && node == none; ++part) node = probes.firstIn(part, accept);
      return node;
    }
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

}  // namespace coevo::cpu
