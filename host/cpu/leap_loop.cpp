#include "cpu/leap_loop.hpp"

#include "coevo/engine/witness.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {
namespace {

constexpr u32 prefetchDistance = 48;
static_assert(prefetchDistance <= CandidateChunk::margin);

constexpr LoopStep kindBits = 0xFF << 16;
constexpr u32 screenedKind = 0x80;
static_assert(Action::Nothing == 0 && Action::Change == 1 && std::endian::native == std::endian::little);

/// Keeps the compiler from splitting a load in two, or a multiplication by a constant in three.
template <class T>
inline T opaque(T value) {
  asm("" : "+r"(value));
  return value;
}

}  // namespace

std::vector<LoopStep> loopSteps(const Rules& rules) {
  std::vector<LoopStep> steps(std::size_t{rules.bands.count} * linkTypes);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Action action = rules.bands.actions[i];
    const Rule& rule = rules.list[action.rule];
    const bool screened = action.kind != Action::Nothing && rule.isScreened();
    steps[i] = action.first | action.second << 8 | (screened ? screenedKind : u32{action.kind}) << 16;
    if (action.kind != Action::Change || screened) continue;
    steps[i] += (u64{1} << 32) + (static_cast<u64>(Leap::targetGain(rules, rule.actor, rule.result)) << 48);
  }
  return steps;
}

inline void LeapLoop::addTally(LoopStep tally, i32 sign) const {
  r_.status->events += i64{sign} * (tally >> 32 & 0xFFFF);
  r_.status->targetNodes += sign * static_cast<i32>(static_cast<i64>(tally) >> 48);
}

template <bool Branchless>
inline u32 LeapLoop::changeStates(u32 i) {
  CandidateChunk& chunk = chunk_;
  const Link* ends = chunk.ends();
  const LoopStep* steps = steps_;
  State* states = r_.states;
  const u32 stride = opaque(stateCodes);
  const std::size_t end = count_;
  const Shortlist shortlist(r_);
  LoopStep tally = 0;
  std::size_t at = i;
#pragma GCC unroll 2
  for (; at < end; ++at) {
    prefetch(ends + chunk.place[at + prefetchDistance]);
    const auto both = opaque(std::bit_cast<u64>(ends[chunk.place[at]]));
    const u64 first = both & 0xFFFFFFFF;
    const u64 second = both >> 32;
    const u32 taken = chunk.row[at] + states[first] * stride + states[second];
    stepTaken_[at] = taken;
    const LoopStep step = steps[taken];
    if (!Branchless && (step & kindBits) == 0) [[likely]] {
      continue;
    }
    if ((step & kindBits & ~(Action::Change << 16)) != 0) [[unlikely]] {
      break;
    }
    tally += step;
    if (!Branchless && shortlist.inUse()) {
      shortlist.admit(first, static_cast<State>(step));
      shortlist.admit(second, static_cast<State>(step >> 8));
    }
    states[first] = static_cast<State>(step);
    states[second] = static_cast<State>(step >> 8);
  }
  addTally(tally, 1);
  changes_ += tally >> 32 & 0xFFFF;
  return static_cast<u32>(at);
}

inline u32 LeapLoop::likelyTarget(const TargetTest& test) {
  const auto couldTake = [&](u32 node) { return test.couldTake(node); };
  const Probes probes = Shortlist(r_).probes(r_.status->searches);
  if (probes.list == nullptr) return SoloTeam::firstProbe(probes, 0, shortSearch, couldTake);

  if (probes.search - firstSearch_ >= firstProbes_.size() - 2) {
    firstSearch_ = probes.search;
    for (u32 i = 0; i < firstProbes_.size(); ++i) firstProbes_[i] = Shortlist(r_).probes(firstSearch_ + i).counter(0);
    philoxInPlace(firstProbes_, firstProbes_.size(), r_.random.seed);
  }
  const Block* blocks = &firstProbes_[probes.search - firstSearch_];
  prefetch(probes.list + probes.slot(blocks[2].x));
  prefetch(probes.list + probes.slot(blocks[2].y));
  prefetch(r_.states + probes.list[probes.slot(blocks[1].x)]);
  prefetch(r_.states + probes.list[probes.slot(blocks[1].y)]);
  const u32 target = probes.firstIn(blocks[0], couldTake);
  return target != none ? target : SoloTeam::firstProbe(probes, 1, shortSearch, couldTake);
}

[[gnu::noinline, gnu::flatten]] void LeapLoop::makeRoomInSet() const {
  static_assert(mostUnchecked <= spareSetEntries);
  SoloTeam team;
  if (const LinkSet set(r_); !set.hasRoom(set.roundEntries())) set.rebuild(team, none);
}

[[gnu::noinline, gnu::flatten]] bool LeapLoop::isScreenedOut(u32 i) const {
  const Action action = actionOf(i);
  return !leap_.passesScreen(r_.status->leap.next + i, leap_.actor(endsOf(i), action), r_.rules->list[action.rule]);
}

inline bool LeapLoop::moveUnchecked(u32 i) {
  const Action action = r_.rules->bands.actions[stepTaken_[i]];
  if (!action.rewires() || r_.status->targetNodes == 0) return false;
  if (moveCount_ == 0) makeRoomInSet();

  Link& link = endsOf(i);
  const TargetTest test = leap_.targetTest(leap_.actor(link, action), action);
  const u32 target = likelyTarget(test);
  if (target == none) return false;
  const Link moved{test.keeper, target};
  r_.status->searches += 1;
  moves_[moveCount_++] = {i, r_.status->shortlistSize, link, moved};
  link = moved;
  return true;
}

[[gnu::noinline, gnu::flatten]] u32 LeapLoop::checkMoves(u32 i) {
  const LinkSet set(r_);
  for (u32 move = 0; move < moveCount_; ++move) set.prefetchFor(moves_[move].after);
  u32 checked = 0;
  while (checked < moveCount_ && set.insertIfSurelyNew(moves_[checked].after, slotOf(moves_[checked].candidate))) {
    ++checked;
  }
  r_.status->events += checked;
  r_.status->setEntries += checked;
  r_.status->searches -= moveCount_ - checked;
  moveLimit_ = checked < moveCount_ ? (moveLimit_ + 1) / 2 : lesser(moveLimit_ + 1, u32{mostUnchecked});
  while (moveCount_ > checked) {
    const UncheckedMove& move = moves_[--moveCount_];
    undo(move.candidate + 1, i);
    i = move.candidate;
    endsOf(i) = move.before;
    Shortlist(r_).truncate(move.shortlistSize);
  }
  moveCount_ = 0;
  return i;
}

/// The step that a candidate took tells the states that it found.
void LeapLoop::undo(u32 from, u32 to) {
  for (u32 i = to; i-- > from;) {
    const u32 type = stepTaken_[i] - chunk_.row[i];
    r_.states[endsOf(i).first] = static_cast<State>(type / stateCodes);
    r_.states[endsOf(i).second] = static_cast<State>(type % stateCodes);
    addTally(steps_[stepTaken_[i]], -1);
  }
}

[[gnu::noinline, gnu::flatten]] bool LeapLoop::fireChecked(u32 i) {
  SoloTeam team;
  const LeapPlan& plan = r_.status->leap;
  const Action action = actionOf(i);
  if (r_.rules->needsLinkSet) makeRoomInSet();
  const bool fired = leap_.fireTogether(team, plan.next + i, slotOf(i), leap_.actor(endsOf(i), action), action);
  r_.status->events += fired ? 1 : 0;
  count_ = static_cast<u32>(lesser<u64>(count_, plan.end - plan.next));  // it may have ended the leap
  return fired;
}

template <bool Branchless>
[[gnu::flatten]] void LeapLoop::takeChunk() {
  for (u32 i = 0; i < prefetchDistance; ++i) prefetch(&endsOf(i));
  for (u32 i = 0;;) {
    i = changeStates<Branchless>(i);
    if (r_.rules->screens && i < count_ && isScreenedOut(i)) {
      ++i;
      continue;
    }
    const bool moved = i < count_ && moveUnchecked(i);
    if (moved && (++i, moveCount_ < moveLimit_)) continue;
    const u32 reached = checkMoves(i);
    if (reached == count_) return;
    if (moved && reached == i) continue;
    fireChecked(reached);
    i = reached + 1;
  }
}

void LeapLoop::run() {
  // Below this share of the candidates, a mispredicted branch for each change is the cheaper.
  constexpr u32 candidatesPerChange = 16;
  SoloTeam team;
  Status& status = *r_.status;
  leap_.begin(team);
  for (bool frequent = true; status.leap.next < status.leap.end; status.leap.next += count_) {
    count_ = static_cast<u32>(lesser<u64>(CandidateChunk::size, status.leap.end - status.leap.next));
    drawCandidates(r_, status.leap.next, count_, chunk_);
    changes_ = 0;
    if (frequent && !status.usesShortlist) {
      takeChunk<true>();
    } else {
      takeChunk<false>();
    }
    frequent = changes_ * candidatesPerChange > count_;
  }
}

void LeapLoop::takeWatched(u32 i, EventRecorder* recorder) {
  const u64 candidate = r_.status->leap.next + i;
  const Link ends = endsOf(i);
  const Action action = actionOf(i);
  // The engine cuts a link without asking which end is which.
  const bool isCutBySecond = action.kind == Action::Cut && r_.states[ends.first] != r_.rules->list[action.rule].actor;
  const u32 actor = isCutBySecond ? ends.second : leap_.actor(ends, action);
  const bool fired = fireChecked(i);
  Witness(r_).afterCandidate(candidate, fired ? action.rule : none);
  if (!fired || recorder == nullptr) return;
  const u32 partner = actor == ends.first ? ends.second : ends.first;
  const u32 target = action.kind == Action::Create ? leap_.partnerOf(candidate) : endsOf(i).second;
  recorder->afterCandidate(r_, candidate, action.rule, {actor, partner, target});
}

void LeapLoop::runWatched(EventRecorder* recorder) {
  SoloTeam team;
  LeapPlan& plan = r_.status->leap;
  leap_.begin(team);
  while (plan.next < plan.end) {
    count_ = static_cast<u32>(lesser<u64>(CandidateChunk::size, plan.end - plan.next));
    drawCandidates(r_, plan.next, count_, chunk_);
    for (u32 i = 0; i < count_; ++i) {
      prefetch(&endsOf(i + prefetchDistance));
      if (actionOf(i).kind == Action::Nothing || (r_.rules->screens && isScreenedOut(i))) continue;
      takeWatched(i, recorder);
      count_ = static_cast<u32>(lesser<u64>(count_, plan.end - plan.next));  // the realization may have stopped
    }
    plan.next += count_;
  }
  if (recorder != nullptr) recorder->endLeap(r_);
}

}  // namespace coevo::cpu
