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

  /// Draws a batch ahead, so that its cache misses overlap.
  template <class Source>
  void takeFirst(const Source& source, u32 wanted) const {
    std::array<decltype(source.draw(0)), 32> batch;
    u64 drawn = 0;
    for (u32 taken = 0; taken < wanted;) {
      const u32 count = lesser<u32>(batch.size(), wanted - taken);
      for (u32 i = 0; i < count; ++i) {
        batch[i] = source.draw(drawn++);
        source.prefetch(batch[i]);
      }
      for (u32 i = 0; i < count; ++i) {
        if (source.available(batch[i])) source.take(*this, batch[i], taken++);
      }
    }
  }

  template <class Accept>
  static u32 firstProbe(const Probes& probes, u32 from, u32 to, const Accept& accept) {
    alignas(64) ProbeBatch words;
    for (u64 part = from; part < to; part += probeBatchBlocks) {
      drawProbeWords(probes.counter(static_cast<u32>(part)), probes.random.seed, words);
      const u64 count = lesser<u64>(words.size(), 4 * (to - part));
      for (u32 i = 0; i < count; ++i) {
        if (accept(probes.slot(words[i])) && probes.isFair(words[i])) return probes.slot(words[i]);
      }
    }
    return none;
  }
};

}  // namespace coevo::cpu
