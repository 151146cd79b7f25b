#include "cpu/pool_loop.hpp"

#include "coevo/engine/witness.hpp"

namespace coevo::cpu {
namespace {

// In candidates. A leap may end early, so only a piece of the chunk is drawn at a time.
constexpr u32 poolChunkSize = 864;
constexpr u32 piece = 192;

/// How many candidates are taken at a time, and how far ahead of them each thing is fetched.
struct Pace {
  u32 stage, entriesAhead, rowsAhead, statesAhead;
};
constexpr Pace plainPace{96, 40, 24, 8};
constexpr Pace foreseeingPace{16, 72, 56, 40};
static_assert(piece >= plainPace.stage + plainPace.entriesAhead, "one more piece must be enough for a stage");
static_assert(poolChunkSize % plainPace.stage == 0 && poolChunkSize % foreseeingPace.stage == 0);
static_assert((poolChunkSize + foreseeingPace.entriesAhead + piece - 1) / piece * piece <= CandidateChunk::size);

/// As an index, `none` becomes -1. The byte before the states holds `stateOfNone`.
inline std::ptrdiff_t signedNode(u32 node) { return static_cast<i32>(node); }

/// The state of `none` is written to a byte that nothing reads, so that no later read has to wait for it.
inline std::ptrdiff_t placeToWrite(std::ptrdiff_t node) { return node + (node >> 63) * 16; }

}  // namespace

[[gnu::noinline]] void JournalingTeam::tell(u32 node) const {
  for (ListJournal* journal : journals) journal->beforeEditing(r, node);
  anyIsOpen = journals[0]->isOpen() || journals[1]->isOpen();
}

PoolLoop::PoolLoop(const Realization& realization, const PoolSteps& steps, CandidateChunk& chunk,
                   std::array<ListJournal*, 2> journals, EventRecorder* recorder)
    : r_(realization),
      table_(realization.poolTable()),
      leap_(realization),
      events_(realization),
      team_{{}, realization, journals},
      steps_(steps.data()),
      chunk_(chunk),
      recorder_(recorder) {
  r_.states[signedNode(none)] = stateOfNone;
}

[[gnu::noinline, gnu::flatten]] bool PoolLoop::takeInGeneral(u32 i, Site site) {
  const Firing firing{r_.status->leap.next + i, ruleOf(i), site};
  return events_.take(team_, events_.screenedVerdict(firing), firing);
}

[[gnu::noinline, gnu::flatten]] bool PoolLoop::rewireBySearch(const Firing& firing) {
  const NodesOfStates targets(r_, r_.rules->list[firing.rule].targets);
  return !targets.areSurelyNone() && events_.rewireBySearch(team_, firing, targets);
}

[[gnu::noinline, gnu::flatten]] bool PoolLoop::rewire(u32 i, Site site) {
  const Firing firing{r_.status->leap.next + i, ruleOf(i), site};
  const QuickTargets& quick = quickTargets_[firing.rule];
  recent_.rewirings += 1;
  recent_.editsOfOthers += quick.editsOther ? 1 : 0;
  if (!quick.applies) return takeInGeneral(i, site);

  if (quick.editsOther) prefetch(events_.rows().cells() + events_.rows().record(site.other).start);
  const u32 word = openingWordOf(i);
  const u32 node = quick.nodeFor(word);
  const bool suits = quick.states.has(r_.states[signedNode(node)]) && scalesFairly(word, quick.room);
  if (!events_.canTake(events_.actorOf(firing), {node, suits, none})) return rewireBySearch(firing);
  if (quick.pool != nullptr) quick.pool->searches += 1;
  events_.rewireTo(team_, firing, node);
  return true;
}

/// Apart from take(), where so many kinds would become a table of jumps, which is harder to predict than branches.
[[gnu::noinline, gnu::flatten]] bool PoolLoop::takeRareStep(u32 i, Site site, PoolSteps::Kind kind) {
  if (kind == PoolSteps::Kind::General) return takeInGeneral(i, site);
  if (kind == PoolSteps::Kind::Forgets) {
    events_.forget(team_, site);
  } else {
    COEVO_ASSERT(kind == PoolSteps::Kind::Retires);
    events_.retireToNextSlot(team_, site);
  }
  return false;
}

template <bool Foresees>
[[gnu::noinline, gnu::flatten]] u32 PoolLoop::take(Span some) {
  using Kind = PoolSteps::Kind;
  constexpr Pace pace = Foresees ? foreseeingPace : plainPace;
  const CandidateChunk& chunk = chunk_;
  const auto* entries = reinterpret_cast<const PoolEntry*>(chunk.selfLinks.data());
  const u32* cells = events_.rows().cells();
  const u32* records = r_.records();
  const std::ptrdiff_t recordWords = table_.recordWords;
  const PoolSteps::Step* steps = steps_;
  State* states = r_.states;
  u32 fired = 0;
  u32 foreseen = foreseen_;
  std::size_t i = some.begin;
  for (; i < some.end; ++i) {
    prefetch(entries + chunk.place[i + pace.entriesAhead]);

    const std::size_t later = i + pace.rowsAhead;
    const PoolEntry laterEntry = entries[chunk.place[later]];
    prefetch(cells + (laterEntry.firstCell + chunk.cell[later]));
    prefetch(records + signedNode(laterEntry.node) * recordWords);

    const std::size_t soon = i + pace.statesAhead;
    const PoolEntry soonEntry = entries[chunk.place[soon]];
    const std::ptrdiff_t soonNode = signedNode(soonEntry.node);
    const std::ptrdiff_t soonOther = signedNode(cells[soonEntry.firstCell + chunk.cell[soon]]);
    if constexpr (Foresees) {
      const Kind guess = steps[chunk.row[soon] + states[soonNode] * PoolSteps::codes + states[soonOther]].kind;
      prefetch(records + soonOther * recordWords * (guess >= Kind::EnrolsOther ? 1 : 0));
      rewirings_[foreseen] = static_cast<u32>(soon);
      foreseen += guess == Kind::Rewires ? 1 : 0;
    } else {
      prefetch(states + soonNode);
      prefetch(states + soonOther);
    }

    const PoolEntry entry = entries[chunk.place[i]];
    const u32 cell = entry.firstCell + chunk.cell[i];
    const Site site{entry.node, cells[cell], cell};
    const std::ptrdiff_t node = signedNode(site.node);
    const std::ptrdiff_t other = signedNode(site.other);
    const PoolSteps::Step& step = steps[chunk.row[i] + states[node] * PoolSteps::codes + states[other]];
    // Both are written whatever happens, since a write whose place is known late holds up the reads after it.
    states[placeToWrite(node)] = step.node;
    states[placeToWrite(other)] = step.other;
    fired += step.events;
    if (step.kind == Kind::Simple) [[likely]] {
      continue;
    }

    if (step.kind == Kind::EnrolsNode) {
      events_.pools().enrol(site.node, step.node);
    } else if (step.kind == Kind::EnrolsOther) {
      events_.pools().enrol(site.other, step.other);
      recent_.editsOfOthers += 1;
    } else if (step.kind == Kind::Rewires) {
      fired += rewire(static_cast<u32>(i), site) ? 1 : 0;
    } else {
      fired += takeRareStep(static_cast<u32>(i), site, step.kind) ? 1 : 0;
    }
    if (table_.leapMustEnd) [[unlikely]] {
      ++i;
      break;
    }
  }
  foreseen_ = foreseen;
  r_.status->events += fired;
  r_.status->poolEvents += fired;
  return static_cast<u32>(i);
}

[[gnu::noinline]] u32 PoolLoop::takeWatched(Span some) {
  const u32* cells = events_.rows().cells();
  for (u32 i = some.begin; i < some.end; ++i) {
    prefetch(&entryOf(i + plainPace.entriesAhead));
    const u32 later = i + plainPace.rowsAhead;
    prefetch(cells + (entryOf(later).firstCell + chunk_.cell[later]));
    prefetch(r_.records() + signedNode(entryOf(later).node) * std::ptrdiff_t{table_.recordWords});

    const u32 cell = entryOf(i).firstCell + chunk_.cell[i];
    const Firing firing{r_.status->leap.next + i, ruleOf(i), {entryOf(i).node, cells[cell], cell}};
    const Site site = firing.site;
    const u32 type = r_.states[signedNode(site.node)] * PoolSteps::codes + r_.states[signedNode(site.other)];
    const PoolSteps::Step& step = steps_[chunk_.row[i] + type];
    if (step.kind == PoolSteps::Kind::Simple && step.events == 0) continue;

    const bool fired = takeInGeneral(i, site);
    r_.status->events += fired ? 1 : 0;
    r_.status->poolEvents += fired ? 1 : 0;
    leap_.stopIfNeeded(firing.candidate);
    Witness(r_).afterCandidate(firing.candidate, fired ? firing.rule : none);
    if (fired && recorder_ != nullptr) {
      const u32 actor = events_.actorOf(firing);
      const u32 partner = actor == site.node ? site.other : site.node;
      recorder_->afterCandidate(r_, firing.candidate, firing.rule, {actor, partner, team_.lastTarget});
    }
    if (r_.status->leap.gapsDropped > 0) {
      table_.leapMustEnd = true;
      return i + 1;
    }
  }
  return some.end;
}

/// The records of those foreseen in the last stage, and the lists of those in the stage before.
inline void PoolLoop::fetchForRewirings() {
  const NeighbourRows& rows = events_.rows();
  const u32 nodeSlots = r_.status->nodeSlots;
  const auto recordOf = [&](u32 node) -> const NodeRecord& { return rows.record(node < nodeSlots ? node : 0); };
  const auto targetOf = [&](u32 i) { return quickTargets_[ruleOf(i)].nodeFor(chunk_.openingProbe[i]); };
  for (; listsFetched_ < recordsFetched_; ++listsFetched_) {
    const u32 i = rewirings_[listsFetched_];
    const NodeRecord other = recordOf(otherOf(i));
    const NodeRecord target = recordOf(targetOf(i));
    prefetch(rows.cells() + other.start);
    prefetch(rows.cells() + other.start + other.size);
    prefetch(rows.cells() + target.start + target.size);
  }
  for (; recordsFetched_ < foreseen_; ++recordsFetched_) prefetch(&recordOf(targetOf(rewirings_[recordsFetched_])));
}

u32 PoolLoop::takeChunk(u32 count) {
  const u64 first = r_.status->leap.next;
  foreseen_ = recordsFetched_ = listsFetched_ = 0;
  const Pace pace = foresees_ ? foreseeingPace : plainPace;
  for (u32 i = 0, drawn = 0; i < count; i += pace.stage) {
    if (i + pace.stage + pace.entriesAhead > drawn) {
      drawPoolCandidates(r_, sites_.data(), first, {drawn, drawn + piece}, chunk_);
      if (drawsProbesAhead_) drawOpeningProbes(r_.random, first, {drawn, drawn + piece}, chunk_);
      drawn += piece;
    }
    if (foresees_) fetchForRewirings();
    const Span some{i, lesser(i + pace.stage, count)};
    u32 reached = 0;
    if (r_.layout->watch.seesEvents) {
      reached = takeWatched(some);
    } else {
      reached = foresees_ ? take<true>(some) : take<false>(some);
    }
    if (table_.leapMustEnd) return reached;
  }
  return count;
}

PoolLoop::QuickTargets PoolLoop::quickTargetsOf(u32 rule) const {
  const NodesOfStates targets(r_, r_.rules->list[rule].targets);
  QuickTargets quick{};
  quick.editsOther = table_.plan.partnerDrives(rule) || table_.plan.owners.empty();
  quick.states = r_.rules->list[rule].targets;
  u32 pools = 0;
  targets.forEachPool([&](Pool& own) {
    quick.pool = &own;
    quick.entries = events_.pools().entries(own);
    ++pools;
  });
  quick.applies = pools <= 1 && targets.room() > 0;
  quick.room = quick.applies ? targets.room() : 0;
  return quick;
}

void PoolLoop::prepareLeap() {
  const PoolCandidates candidates(r_);
  const u32 arena = chunk_.placeOf(r_.work());
  for (u32 i = 0; i < r_.rules->count; ++i) {
    const u8 pool = table_.ofRule[i];
    const u32 firstPlace = pool == noPool ? none : arena + table_.pools[pool].start;
    sites_[i] = {i * PoolSteps::ofEachRule, firstPlace, candidates.cellBits(i)};
    if (!r_.rules->list[i].targets.empty()) quickTargets_[i] = quickTargetsOf(i);
  }
}

/// Each costs a little for every candidate, so it pays only if enough of them need it.
void PoolLoop::chooseWhatToDoAhead() {
  constexpr u32 enoughToJudge = 4096;
  if (recent_.candidates < enoughToJudge) return;
  foresees_ = 16 * recent_.editsOfOthers > recent_.candidates;
  drawsProbesAhead_ = (foresees_ ? 24 : 8) * recent_.rewirings > recent_.candidates;
  recent_ = {};
}

[[gnu::noinline]] void PoolLoop::takeLeap() {
  LeapPlan& plan = r_.status->leap;
  prepareLeap();
  while (leap_.isUnderWay()) {
    const u32 taken = takeChunk(static_cast<u32>(lesser<u64>(poolChunkSize, plan.end - plan.next)));
    if (plan.gapsDropped == 0) leap_.stopIfNeeded(plan.next + taken - 1);
    plan.next += taken;
    recent_.candidates += taken;
    chooseWhatToDoAhead();
  }
  if (recorder_ != nullptr) recorder_->endLeap(r_);
  leap_.finish();
}

[[gnu::flatten]] void PoolLoop::run(double until, u64 candidates) {
  const i64 budgetLeft = r_.status->budget - static_cast<i64>(candidates);
  while (leap_.canBegin(until) && r_.status->budget > budgetLeft) {
    leap_.begin(team_, until);
    if (leap_.isUnderWay()) takeLeap();
  }
}

}  // namespace coevo::cpu
