// Takes the candidates of `pools` in order on one core.
#pragma once

#include "coevo/engine/pools/leap.hpp"
#include "cpu/event_recorder.hpp"
#include "cpu/list_journal.hpp"
#include "cpu/pool_steps.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {

/// A team of one that tells the journals of its edits.
struct JournalingTeam : SoloTeam {
  void beforeEditing(u32 node) const {
    if (anyIsOpen) [[unlikely]] {
      tell(node);
    }
  }
  void tell(u32 node) const;
  void seeTarget(u32 node) const { lastTarget = node; }

  const Realization& r;
  std::array<ListJournal*, 2> journals;
  mutable bool anyIsOpen = true;
  mutable u32 lastTarget = none;
};

/// A leap's candidates do not depend on what happens during it. So they are drawn ahead, and what each will read is
/// fetched in stages while earlier ones are taken: its entry, then its row and record, then the records and lists that
/// a rewiring would edit. Candidates that do nothing, or change a state and no more, take no branch. None of this
/// changes a result.
class PoolLoop {
 public:
  /// `recorder` may be null.
  PoolLoop(const Realization& realization, const PoolSteps& steps, CandidateChunk& chunk,
           std::array<ListJournal*, 2> journals, EventRecorder* recorder = nullptr);

  /// Takes leaps until the time `until`, until the planner is needed, or for about `candidates`.
  void run(double until, u64 candidates);

 private:
  /// Where a rewiring rule's probes fall, for finding its target without the general search.
  struct QuickTargets {
    bool applies;
    bool editsOther;  ///< than the list of the entry's node
    StateSet states;
    Pool* pool;                ///< their one pool, or null for all slots
    const PoolEntry* entries;  ///< of that
    u32 room;

    u32 nodeFor(u32 word) const { return pool != nullptr ? entries[scaled(word, room)].node : scaled(word, room); }
  };

  void takeLeap();
  void prepareLeap();
  QuickTargets quickTargetsOf(u32 rule) const;
  void chooseWhatToDoAhead();
  /// Gives the number of candidates that it took.
  u32 takeChunk(u32 count);

  /// Gives the first candidate that it did not take. If it `Foresees`, it guesses what later ones will do.
  template <bool Foresees>
  u32 take(Span some);
  /// Likewise, but one event at a time, for a Witness.
  u32 takeWatched(Span some);
  void fetchForRewirings();
  /// These give whether the candidate fired.
  bool rewire(u32 i, Site site);
  bool rewireBySearch(const Firing& firing);
  bool takeRareStep(u32 i, Site site, PoolSteps::Kind kind);
  bool takeInGeneral(u32 i, Site site);

  u32 ruleOf(u32 i) const { return chunk_.row[i] / PoolSteps::ofEachRule; }
  const PoolEntry& entryOf(u32 i) const {
    return reinterpret_cast<const PoolEntry*>(chunk_.selfLinks.data())[chunk_.place[i]];
  }
  u32 openingWordOf(u32 i) const {
    if (drawsProbesAhead_) return chunk_.openingProbe[i];
    return r_.random.block(Purpose::OpeningProbe, (r_.status->leap.next + i) / 4).word(i % 4);
  }
  u32 otherOf(u32 i) const { return events_.rows().cells()[entryOf(i).firstCell + chunk_.cell[i]]; }

  const Realization& r_;
  PoolTable& table_;
  PoolLeap leap_;
  PoolEvents events_;
  JournalingTeam team_;
  const PoolSteps::Step* steps_;
  CandidateChunk& chunk_;
  EventRecorder* recorder_;

  std::array<BandSites, maxRules> sites_;
  std::array<QuickTargets, maxRules> quickTargets_;

  struct Recent {
    u32 candidates, rewirings, editsOfOthers;
  };
  Recent recent_{};
  bool foresees_ = false;
  bool drawsProbesAhead_ = false;

  /// The chunk's candidates that are expected to rewire.
  std::array<u32, CandidateChunk::size> rewirings_;
  u32 foreseen_ = 0, recordsFetched_ = 0, listsFetched_ = 0;  ///< of those
};

}  // namespace coevo::cpu
