// The team that changes a network on the CPU.
#pragma once

#include "cpu/arrivals_ahead.hpp"
#include "cpu/births_ahead.hpp"
#include "cpu/event_recorder.hpp"
#include "cpu/list_journal.hpp"
#include "cpu/rate_memo.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

/// What a worker works out once and uses many times.
struct Memos {
  RateMemo rates;
  ArrivalsAhead ofCandidates, ofStays;
  BirthsAhead births;
};

/// It tells the journals of each change, and the recorder of each effect.
struct JournalingTeam : SoloTeam {
  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): the engine is a template, and calls these by name
  void beforeEditing(u32 node) const {
    if (anyIsOpen) [[unlikely]] {
      tellJournals(node);
    }
  }
  void afterChanging(u32 node) const {
    for (ListJournal* journal : journals) journal->afterChanging(node);
  }
  void afterEffect(u32 rule, const EffectRecord& effect) const {
    if (recorder != nullptr) [[unlikely]] {
      recorder->afterEffect(r, rule, effect);
    }
  }
  Arrival arrival(const Random& random, Purpose purpose, u64 number, u32 part = 0) const {
    if (part > 0) return Arrival::of(random, purpose, number, part);
    return (purpose == Purpose::Stay ? memos.ofStays : memos.ofCandidates).of(random, purpose, number);
  }
  using SoloTeam::takeFirst;
  u64 takeFirst(u64 seed, const PartnerSource& source, Span ordinals, u64 from) const {
    COEVO_EXPECT(from == 0);
    const std::span<const u32> words = memos.births.wordsOf(source);
    for (; 2 * from < words.size() && ordinals.begin < ordinals.end; ++from) {
      const u32 node = source.item(u64{words[2 * from]} << 32 | words[2 * from + 1]);
      ordinals.begin += source.takeIfAvailable(node, ordinals.begin);
    }
    return SoloTeam::takeFirst(seed, source, ordinals, from);
  }
  template <class Quantities, class Rate>
  double recallRate(u32 rule, const Quantities& valueOf, const Rate& workOut) const {
    return memos.rates.recall(rule, valueOf, workOut);
  }
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  [[gnu::noinline]] void tellJournals(u32 node) const {
    for (ListJournal* journal : journals) journal->beforeEditing(r, node);
    anyIsOpen = journals[0]->isOpen() || journals[1]->isOpen();
  }

  const Realization& r;
  std::array<ListJournal*, 2> journals;
  EventRecorder* recorder;  ///< or null
  Memos& memos;
  mutable bool anyIsOpen = true;
};

/// For rules that can leap, under `pools`.
struct PlainTeam : JournalingTeam {
  static constexpr bool takesAnyRule = false;
};

}  // namespace coevo::cpu
