#include "cpu/leap_loop.hpp"

#include <algorithm>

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

void LeapSteps::prepare(const Realization& r) {
  const Rules& rules = *r.rules;
  const std::span<const double> rates = std::span(r.rates().least).first(rules.count);
  if (!rates_.empty() && std::ranges::equal(rates_, rates)) return;
  rates_.assign(rates.begin(), rates.end());
  steps.assign(std::size_t{r.bands().count} * linkTypes, 0);
  events.assign(steps.size() + 1, {});
  firings.assign((rules.count + rulesOfAWord - 1) / rulesOfAWord, std::vector<u64>(events.size()));
  const auto isCode = [&](u32 state) { return state < rules.states || state == vacant; };
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (!isCode(i % linkTypes / stateCodes) || !isCode(i % stateCodes)) continue;
    const Action action = r.actions()[i];
    const Rule& rule = rules.list[action.rule];
    const bool screened = action.kind != Action::Nothing && rule.isScreened();
    steps[i] = action.first | action.second << 8 | (screened ? screenedKind : u32{action.kind}) << 16;
    if (action.kind == Action::Nothing) continue;
    events[i] = SeenEvent::of(rules, action.rule);
    firings[action.rule / rulesOfAWord][i] = u64{1} << action.rule % rulesOfAWord * fieldBits;
    if (action.kind != Action::Change || screened) continue;
    steps[i] += (u64{1} << 32) + (static_cast<u64>(Leap::targetGain(rules, rule.actor, rule.result)) << 48);
  }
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
  if (probes.pool.list == nullptr) return SoloTeam::firstProbe(probes, 0, shortSearch, couldTake);

  if (probes.search - firstSearch_ >= firstProbes_.size() - 2) {
    firstSearch_ = probes.search;
    for (u32 i = 0; i < firstProbes_.size(); ++i) firstProbes_[i] = Shortlist(r_).probes(firstSearch_ + i).counter(0);
    philoxInPlace(firstProbes_, firstProbes_.size(), r_.random.seed);
  }
  const Block* blocks = &firstProbes_[probes.search - firstSearch_];
  prefetch(probes.pool.list + probes.slot(blocks[2].x));
  prefetch(probes.pool.list + probes.slot(blocks[2].y));
  prefetch(r_.states + probes.pool.list[probes.slot(blocks[1].x)]);
  prefetch(r_.states + probes.pool.list[probes.slot(blocks[1].y)]);
  const u32 target = probes.firstIn(blocks[0], couldTake);
  return target != none ? target : SoloTeam::firstProbe(probes, 1, shortSearch, couldTake);
}

[[gnu::noinline, gnu::flatten]] void LeapLoop::makeRoomInSet() const {
  static_assert(mostUnchecked <= spareSetEntries);
  SoloTeam team;
  if (const LinkSet set(r_); !set.hasRoom(set.roundEntries())) set.rebuild(team, none);
}

[[gnu::noinline, gnu::flatten]] bool LeapLoop::isScreenedOut(u32 i) {
  const Action action = actionOf(i);
  const u64 candidate = r_.status->leap.next + i;
  if (leap_.passesScreen(candidate, leap_.actor(endsOf(i), action), r_.rules->list[action.rule])) return false;
  stepTaken_[i] |= misfired;
  return true;
}

inline bool LeapLoop::moveUnchecked(u32 i) {
  const Action action = actions_[stepTaken_[i]];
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
    const u32 taken = stepTaken_[i] & ~misfired;
    const u32 type = taken - chunk_.row[i];
    r_.states[endsOf(i).first] = static_cast<State>(type / stateCodes);
    r_.states[endsOf(i).second] = static_cast<State>(type % stateCodes);
    addTally(steps_[taken], -1);
  }
}

[[gnu::noinline, gnu::flatten]] bool LeapLoop::fireChecked(u32 i) {
  SoloTeam team;
  const LeapPlan& plan = r_.status->leap;
  const Action action = actionOf(i);
  if (r_.rules->needsLinkSet) makeRoomInSet();
  const bool fired = leap_.fireTogether(team, plan.next + i, slotOf(i), leap_.actor(endsOf(i), action), action);
  r_.status->events += fired ? 1 : 0;
  if (!fired) stepTaken_[i] |= misfired;
  count_ = static_cast<u32>(lesser<u64>(count_, plan.end - plan.next));  // it may have ended the leap
  return fired;
}

template <bool Branchless>
[[gnu::flatten]] void LeapLoop::takeCandidatesWith(u32 first) {
  for (u32 i = first;;) {
    i = changeStates<Branchless>(i);
    if (r_.rules->screens && i < count_ && isScreenedOut(i)) {
      ++i;
      continue;
    }
    const bool moved = i < count_ && moveUnchecked(i);
    if (moved) ++i;
    const bool batchIsFull = moveCount_ >= moveLimit_;
    if (moved && !batchIsFull) continue;
    const u32 reached = checkMoves(i);
    if (reached == count_) return;
    if (moved && reached == i) continue;
    fireChecked(reached);
    i = reached + 1;
  }
}

void LeapLoop::takeCandidates(u32 first) {
  changesAreFrequent_ && !r_.status->usesShortlist ? takeCandidatesWith<true>(first) : takeCandidatesWith<false>(first);
}

void LeapLoop::run() {
  // Below this share of the candidates, a mispredicted branch for each change is the cheaper.
  constexpr u32 candidatesPerChange = 16;
  SoloTeam team;
  LeapPlan& plan = r_.status->leap;
  leap_.begin(team);
  for (; plan.next < plan.end; plan.next += count_) {
    count_ = static_cast<u32>(lesser<u64>(CandidateChunk::size, plan.end - plan.next));
    drawCandidates(r_, plan.next, count_, chunk_);
    for (u32 i = 0; i < prefetchDistance; ++i) prefetch(&endsOf(i));
    changes_ = 0;
    r_.isWitnessed() ? takeWitnessed() : takeCandidates(0);
    changesAreFrequent_ = changes_ * candidatesPerChange > count_;
  }
}

void LeapLoop::takeWitnessed() {
  const LeapPlan& plan = r_.status->leap;
  const auto end = [&] { return static_cast<u32>(lesser<u64>(CandidateChunk::size, plan.end - plan.next)); };
  for (u32 first = 0; first < end(); first = count_) {
    count_ = lesser(end(), first + lengthOfSafeRun());
    takeCandidates(first);
    if (!witnessTogether(first)) witnessOneByOne(first);
  }
}

/// An event changes a count by 1 at most. So only the run's last candidate can take one out of its range.
u32 LeapLoop::lengthOfSafeRun() const {
  u32 room = CandidateChunk::size;
  for (const Rule& rule : std::span(r_.rules->list).first(r_.rules->count)) {
    const std::array<u32, stateCodes>& nodes = r_.population().inState;
    if (rule.result != vacant) room = lesser(room, Witness(r_).rangeThatGoesOn(rule.result).most - nodes[rule.result]);
    if (!rule.changesNode() || rule.actor == vacant) continue;
    const u32 fewest = Witness(r_).rangeThatGoesOn(rule.actor).fewest;
    if (fewest > 0) room = lesser(room, nodes[rule.actor] - fewest);
  }
  return room + 1;
}

bool LeapLoop::witnessTogether(u32 first) const {
  constexpr u32 worthAdding = 64;
  if (count_ - first < worthAdding) return false;
  const Rules& rules = *r_.rules;
  std::array<u32, maxRules> fired;
  std::array<u32, stateCodes> gains{};
  std::array<u32, stateCodes> losses{};
  u64 fields = 0;
  for (u32 rule = 0; rule < rules.count; ++rule, fields >>= LeapSteps::fieldBits) {
    if (rule % LeapSteps::rulesOfAWord == 0) {
      const u64* firings = tables_.firings[rule / LeapSteps::rulesOfAWord].data();
      for (u32 i = first; i < count_; ++i) fields += firings[eventOf(i)];
    }
    fired[rule] = fields % (1U << LeapSteps::fieldBits);
    const SeenEvent event = SeenEvent::of(rules, rule);
    losses[event.from] += fired[rule];
    gains[event.to] += fired[rule];
  }

  const Witness witness(r_);
  std::array<u32, stateCodes>& nodes = r_.population().inState;
  for (u32 state = 0; state < rules.states; ++state) {
    const auto [fewest, most] = witness.rangeWithoutNews(state);
    if (gains[state] > most - nodes[state] || (fewest > 0 && losses[state] > nodes[state] - fewest)) return false;
  }
  for (u32 state = 0; state < rules.states; ++state) nodes[state] += gains[state] - losses[state];
  if (!r_.layout->watch.seesEvents) return true;

  bool anyMattered = false;
  for (u32 rule = 0; rule < rules.count; ++rule) {
    r_.counters()[rule] += fired[rule];
    anyMattered = anyMattered || (fired[rule] > 0 && witness.matters(rule));
  }
  for (u32 i = count_; anyMattered && i-- > first;) {
    const SeenEvent event = tables_.events[eventOf(i)];
    if (event.rule == SeenEvent::noRule || !witness.matters(event.rule)) continue;
    r_.tally().lastThatMattered = placeInLeap(*r_.status, r_.status->leap.next + i);
    break;
  }
  return true;
}

void LeapLoop::witnessOneByOne(u32 first) const {
  QuickWitness witness(r_);
  const SeenEvent* events = tables_.events.data();
  const u64 base = r_.status->leap.next;
  for (u32 i = first; i < count_; ++i) {
    if (witness.isNews(events[eventOf(i)], base + i) && witness.look(base + i)) [[unlikely]] {
      COEVO_ASSERT(i + 1 == count_);
      stopAt(i);
    }
  }
  witness.finish();
}

/// Unless that candidate has ended the leap already, by using up a reserve.
void LeapLoop::stopAt(u32 i) const {
  LeapPlan& plan = r_.status->leap;
  if (plan.gapsDropped == 0) stopLeapAt(plan, plan.next + i);
}

/// The chunk's one candidate.
void LeapLoop::takeLogged(EventRecorder& recorder) {
  const u64 candidate = r_.status->leap.next;
  const Link ends = endsOf(0);
  const Action action = actionOf(0);
  const Rule& rule = r_.rules->list[action.rule];
  // The engine cuts a link without asking which end is which.
  const bool isCutBySecond = action.kind == Action::Cut && r_.states[ends.first] != rule.actor;
  const u32 actor = isCutBySecond ? ends.second : leap_.actor(ends, action);
  const u32 partner = rule.actsOnLink() ? ends.first ^ ends.second ^ actor : none;
  const u32 firstNewSlot = r_.status->linkSlots;
  if (!fireChecked(0)) return;

  const State after = rule.changesNode() ? rule.result : rule.actor;
  EffectRecord effect{r_.rules->general.list[action.rule].effects[0].kind, actor, partner, none, rule.actor, after};
  if (action.rewires()) effect.target = endsOf(0).second;
  if (action.kind == Action::Create) effect.target = leap_.partnerOf(candidate);
  if (action.kind == Action::Birth) effect.node = r_.status->nodeSlots - 1;
  recorder.afterEffect(r_, action.rule, effect);
  for (u32 slot = firstNewSlot; action.kind == Action::Birth && slot < r_.status->linkSlots; ++slot)
    recorder.afterEffect(r_, action.rule, {Effect::Attach, effect.node, none, r_.links()[slot].second, after, after});
  if (Witness(r_).afterCandidate(candidate, action.rule)) stopAt(0);
}

void LeapLoop::runLogged(EventRecorder& recorder) {
  SoloTeam team;
  LeapPlan& plan = r_.status->leap;
  const FlatCandidates candidates(r_);
  leap_.begin(team);
  for (; plan.next < plan.end; ++plan.next) {
    const auto [band, slot] = candidates.draw(plan.next);
    chunk_.row[0] = band * linkTypes;
    chunk_.place[0] = candidates.isLinkBand(band) ? chunk_.placeOfSlot(r_, slot) : 0;
    chunk_.selfLinks[0] = {slot, slot};
    stepTaken_[0] = 0;
    if (actionOf(0).kind != Action::Nothing && !isScreenedOut(0)) takeLogged(recorder);
  }
  recorder.endLeap(r_);
}

}  // namespace coevo::cpu
