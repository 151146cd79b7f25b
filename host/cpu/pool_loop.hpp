// Takes the candidates of `pools` in order on one core.
#pragma once

#include "coevo/engine/pools/leap_events.hpp"
#include "cpu/journaling_team.hpp"
#include "cpu/pool_steps.hpp"

namespace coevo::cpu {

/// A leap's candidates do not depend on what happens during it. So they are drawn ahead, and what each will read is
/// fetched in stages while earlier ones are taken: its entry, then its row and record, then the records and lists that
/// a rewiring or an attempt would read. Candidates that do nothing, or change a state and no more, take no branch. None
/// of this changes a result.
class PoolLoop {
 public:
  /// What it does ahead, as learned from recent candidates. It outlasts the loop, since samples may come often.
  struct Habits {
    bool foresees = false, drawsProbesAhead = false;
    u32 candidates = 0, searches = 0, editsOfOthers = 0;  ///< since those were chosen
  };

  PoolLoop(const Realization& realization, const Givens& givens, const PoolSteps& steps, CandidateChunk& chunk,
           JournalingTeam& team, Habits& habits);

  /// Takes leaps until the time `until`, until the planner is needed, or for about `candidates`.
  void run(double until, u64 candidates);

 private:
  /// Where a rule's probes for a node anywhere in the network fall. A rewiring finds its target there at once.
  struct QuickTargets {
    bool applies;
    bool editsOther;  ///< than the list of the entry's node
    StateSet states;
    Pool* pool;                ///< their one pool, or null for all slots
    const PoolEntry* entries;  ///< of that
    u32 room;

    u32 nodeFor(u32 word) const { return pool != nullptr ? entries[scaled(word, room)].node : scaled(word, room); }
  };

  /// How many candidates are taken at a time, and how far ahead of them each thing is fetched.
  struct Pace {
    u32 stage, entriesAhead, rowsAhead, picksAhead, statesAhead;
  };
  static constexpr Pace paceFor(bool foresees, bool glances) {
    if (glances) return foresees ? Pace{16, 96, 80, 60, 40} : Pace{96, 64, 48, 28, 8};
    return foresees ? Pace{16, 72, 56, 0, 40} : Pace{96, 40, 24, 0, 8};
  }
  static constexpr u32 longestStage = 96, farthestAhead = 96;
  /// In candidates. A leap may end early, so only a piece of the chunk is drawn at a time.
  static constexpr u32 chunkSize = 864, piece = 192;
  static_assert(piece >= longestStage + farthestAhead, "one more piece must be enough for a stage");
  static_assert(chunkSize % longestStage == 0);
  static_assert((chunkSize + farthestAhead + piece - 1) / piece * piece <= CandidateChunk::size);

  void takeLeap();
  void prepareLeap();
  QuickTargets quickTargetsOf(const Source& source) const;
  void chooseWhatToDoAhead();
  /// Gives the number of candidates that it took.
  u32 takeChunk(u32 count);

  /// What the loop may have to do beside taking the candidates. It is compiled for each usual set of these.
  enum Duty : u32 {
    Foreseeing = 1,  ///< what later candidates will do, by a guess
    Witnessing = 2,
    KeepingTime = 4,
    // The glances of PoolSteps.
    ReadingTraits = 8,
    PickingNeighbours = 16,
    PickingByLength = 32,
    AnyGlance = ReadingTraits | PickingNeighbours | PickingByLength,
  };

  /// Gives the first candidate that it did not take.
  template <u32 Duties>
  u32 take(Span some);
  template <u32 Duties>
  u32 takeWithGlances(Span some);
  template <u32 Duties>
  u32 takeWithDuties(Span some);
  u32 takeStage(Span some);
  template <u32 Duties>
  bool glancesBy(Duty glance) const {
    return (Duties & glance) != 0 && ((Duties & AnyGlance) == glance || (glances_ & glance) != 0);
  }
  template <u32 Duties>
  u32 cellOf(std::size_t i, PoolEntry entry) const;
  /// Gives `none` for a link whose kind or weight fails.
  template <u32 Duties>
  u32 neighbourAt(std::size_t i, u32 cell) const;
  /// Gives `emptyRow` if the candidate passes at any weight.
  u32 cellToWeigh(std::size_t i, u32 cell) const {
    return chunk_.bits[i] >= weighings_[sourceOf(i)].sureBelow ? cell : emptyRow;
  }
  void fetchLengths(u32 node) const { network_.rows().fetchLengths(node < r_.status->nodeSlots ? node : 0); }
  void fetchForEdits();
  /// Gives whether the candidate fired. The caller counts it.
  bool rewire(u32 i, Site site);
  template <class View>
  bool rewireIn(View& network, u32 i, Site site);
  void takeRareStep(u32 i, Site site, PoolSteps::Kind kind);
  void change(u32 i, u32 node, bool dies);
  void attempt(u32 i, Site site);
  void attemptAnyRule(u32 i, Site site);
  void attemptPlainRule(u32 i, Site site);
  bool waitUntil(double arrival, double& stop);

  u32 sourceOf(u32 i) const { return chunk_.row[i] / PoolSteps::ofEachSource; }
  const PoolEntry& entryOf(u32 i) const {
    return reinterpret_cast<const PoolEntry*>(chunk_.selfLinks.data())[chunk_.place[i]];
  }
  u32 openingWordOf(u32 i) const {
    if (habits_.drawsProbesAhead) return chunk_.openingProbe[i];
    return r_.random.block(Purpose::OpeningProbe, (r_.status->leap.next + i) / 4).word(i % 4);
  }

  const Realization& r_;
  PoolTable& table_;
  PoolLeap leap_;
  JournalingTeam& team_;
  Events<JournalingTeam> events_;
  PlainTeam plainTeam_;
  Events<PlainTeam> plainEvents_;
  NetworkView<JournalingTeam>& network_;
  LeapEvents<JournalingTeam> inFull_;
  QuickWitness witness_;
  const PoolSteps& steps_;
  CandidateChunk& chunk_;

  std::array<BandSites, maxBands> sites_;
  std::array<QuickTargets, maxBands> quickTargets_;

  /// A link passes if `top` times a uniform number is below `rate` times its weight.
  struct Weighing {
    double top, rate;
    u64 sureBelow;  ///< with lower bits for that number, even the lightest link passes
  };
  std::array<Weighing, maxBands> weighings_;
  // Those of the cells, if a glance needs them.
  const LinkKind* kinds_ = nullptr;
  const double* weights_ = nullptr;
  const float* lengthsUpTo_ = nullptr;
  u32 glances_ = 0;
  u32 birthSource_ = none;  ///< the first whose newborns get links

  Habits& habits_;
  bool timeIsUp_ = false;  ///< the leap has ended before a candidate

  /// The chunk's candidates that are expected to rewire or to need an attempt, with the neighbours at their sites.
  struct Foreseen {
    u32 candidate, other;
  };
  std::array<Foreseen, CandidateChunk::size> expected_;
  /// A cell that was found by length ahead of its candidate. It holds while the entry and the lists are as they were.
  struct Found {
    u64 candidate;
    u32 node, linkEdits, cell;

    bool holdsFor(u64 number, u32 own, u32 edits) const {
      return ((candidate ^ number) | (node ^ own) | (linkEdits ^ edits)) == 0;
    }
  };
  Found& foundAhead(u64 candidate) { return found_[candidate % found_.size()]; }
  std::array<Found, 64> found_{};
  std::array<u32, 64> enrolled_{};  ///< likewise the nodes that will enter a pool of lengths, in a ring
  u32 foreseen_ = 0, recordsFetched_ = 0, listsFetched_ = 0;  ///< of those
};

}  // namespace coevo::cpu
