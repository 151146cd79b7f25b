#include "cpu/pool_loop.hpp"

namespace coevo::cpu {
namespace {

/// The state of `none` is written to a byte that nothing reads, so that no later read has to wait for it.
inline std::ptrdiff_t placeToWrite(std::ptrdiff_t node) { return node + (node >> 63) * 16; }

/// With no branch, which a compiler might make of `?:`.
inline u32 either(bool takesFirst, u32 first, u32 second) {
  return second ^ ((first ^ second) & (0 - u32{takesFirst}));
}

}  // namespace

PoolLoop::PoolLoop(const Realization& realization, const Givens& givens, const PoolSteps& steps, CandidateChunk& chunk,
                   JournalingTeam& team, Habits& habits)
    : r_(realization),
      table_(realization.poolTable()),
      leap_(realization),
      team_(team),
      events_(realization, givens, team),
      plainTeam_{team},
      plainEvents_(realization, givens, plainTeam_),
      network_(events_.network()),
      inFull_(events_),
      witness_(realization),
      steps_(steps),
      chunk_(chunk),
      habits_(habits) {
  r_.states[signedNode(none)] = stateOfNone;
}

inline void PoolLoop::attempt(u32 i, Site site) {
  const QuickTargets& quick = quickTargets_[sourceOf(i)];
  habits_.searches += quick.applies ? 1 : 0;
  habits_.editsOfOthers += quick.editsOther ? 1 : 0;
  witness_.handOver();
  r_.rules->canLeap ? attemptPlainRule(i, site) : attemptAnyRule(i, site);
  witness_.takeBack();
}

[[gnu::noinline, gnu::flatten]] void PoolLoop::attemptAnyRule(u32 i, Site site) {
  inFull_.take(r_.status->leap.next + i, sourceOf(i), site, chunk_.bits[i]);
}

[[gnu::noinline, gnu::flatten]] void PoolLoop::attemptPlainRule(u32 i, Site site) {
  LeapEvents(plainEvents_).take(r_.status->leap.next + i, sourceOf(i), site, 0);
}

/// What the attempt would come to, with the opening probe that may have been drawn ahead.
template <class View>
inline bool PoolLoop::rewireIn(View& network, u32 i, Site site) {
  const QuickTargets& quick = quickTargets_[sourceOf(i)];
  if (quick.editsOther) prefetch(network.neighbours(site.other));
  habits_.searches += 1;
  habits_.editsOfOthers += quick.editsOther ? 1 : 0;
  const u32 keeper = table_.plan.partnerDrives(sourceOf(i)) ? site.other : site.node;
  const auto isStranger = [&](u32 node) { return node != keeper && !network.linked(keeper, node); };
  const u32 word = openingWordOf(i);
  u32 target = quick.nodeFor(word);
  const bool suits = quick.applies && quick.states.has(r_.states[signedNode(target)]) && scalesFairly(word, quick.room);
  if (!suits || !isStranger(target)) {
    target = network.findNode(quick.states, r_.status->leap.next + i, isStranger, quick.applies);
    if (target == none) return false;
  } else if (quick.pool != nullptr) {
    quick.pool->searches += 1;
  }
  network.standOn(site);
  network.move(keeper, site.node ^ site.other ^ keeper, target);
  return true;
}

[[gnu::noinline, gnu::flatten]] bool PoolLoop::rewire(u32 i, Site site) {
  return r_.rules->canLeap ? rewireIn(plainEvents_.network(), i, site) : rewireIn(network_, i, site);
}

/// Apart from take(), where so many kinds would become a table of jumps, which is harder to predict than branches.
[[gnu::noinline, gnu::flatten]] void PoolLoop::takeRareStep(u32 i, Site site, PoolSteps::Kind kind) {
  if (kind == PoolSteps::Kind::Attempts) return attempt(i, site);
  if (kind == PoolSteps::Kind::Drops) return plainEvents_.network().dropFromList(site);  // as only plain rules have
  const bool isOfOther = kind == PoolSteps::Kind::ChangesOther;
  habits_.editsOfOthers += isOfOther ? 1 : 0;
  change(i, isOfOther ? site.other : site.node, kind == PoolSteps::Kind::Dies);
}

[[gnu::noinline, gnu::flatten]] void PoolLoop::change(u32 i, u32 node, bool dies) {
  const u32 rule = table_.sources[sourceOf(i)].rule;
  const State to = dies ? vacant : r_.rules->general.list[rule].effects[0].state;
  witness_.handOver();
  r_.rules->canLeap ? plainEvents_.change(rule, node, to) : events_.change(rule, node, to);
  events_.count(rule, inFull_.timeOf(r_.status->leap.next + i));
  witness_.takeBack();
}

[[gnu::noinline, gnu::flatten]] bool PoolLoop::waitUntil(double arrival, double& stop) {
  witness_.handOver();
  timeIsUp_ = !inFull_.waitUntil(arrival, stop);
  witness_.takeBack();
  return !timeIsUp_;
}

template <u32 Duties>
inline u32 PoolLoop::cellOf(std::size_t i, PoolEntry entry) const {
  u32 cell = entry.firstCell + chunk_.cell[i];
  const NeighbourRows& rows = network_.rows();
  const u32 node = entry.node < r_.status->nodeSlots ? entry.node : 0;
  const NodeRecord& list = rows.record(node);
  const PoolSteps::Glance& glance = steps_.glanceOf(sourceOf(i));
  if (glancesBy<Duties>(PickingByLength)) {
    const u32 entries = rows.entriesHeld(node, either(glance.picksByLength, table_.ofSource[sourceOf(i)], 0));
    const NodeRecord searched{either(glance.picksByLength, list.start, emptyRow),
                              either(glance.picksByLength, list.size, 1), 0};
    cell = either(glance.picksByLength, rows.cellByLength(searched, unit(chunk_.bits[i]) * entries), cell);
  }
  if (glancesBy<Duties>(PickingNeighbours))
    cell = either(glance.picksNeighbour & (list.size > 0), list.start + below(chunk_.bits[i], list.size), cell);
  return cell;
}

template <u32 Duties>
inline u32 PoolLoop::neighbourAt(std::size_t i, u32 cell) const {
  const u32 other = network_.rows().cells()[cell];
  if (!glancesBy<Duties>(ReadingTraits)) return other;
  bool passes = kinds_ == nullptr || hasKind(steps_.glanceOf(sourceOf(i)).kinds, kinds_[cell] % 8);
  if (weights_ != nullptr) {
    const Weighing& weighing = weighings_[sourceOf(i)];
    const u32 weighed = cellToWeigh(i, cell);
    passes &= (weighed == emptyRow) | (unit(chunk_.bits[i]) * weighing.top < weighing.rate * weights_[weighed]);
  }
  return either(passes, other, none);
}

template <u32 Duties>
[[gnu::noinline, gnu::flatten]] u32 PoolLoop::take(Span some) {
  using Kind = PoolSteps::Kind;
  constexpr bool foresees = (Duties & Foreseeing) != 0;
  constexpr bool witnesses = (Duties & Witnessing) != 0;
  constexpr bool keepsTime = (Duties & KeepingTime) != 0;
  constexpr Pace pace = paceFor(foresees, (Duties & AnyGlance) != 0);
  const CandidateChunk& chunk = chunk_;
  const auto* entries = reinterpret_cast<const PoolEntry*>(chunk.selfLinks.data());
  const u32* cells = network_.rows().cells();
  const u32* records = r_.records();
  const std::ptrdiff_t recordWords = table_.recordWords;
  const PoolSteps::Step* steps = steps_.data();
  const SeenEvent* seenEvents = steps_.events();
  LeapPlan& plan = r_.status->leap;
  const u64 first = plan.next;
  double stop = keepsTime ? inFull_.nextStop() : 0;
  State* states = r_.states;
  u32 fired = 0;
  u32 foreseen = foreseen_;

  // The stages of fetching. Each reads what the one before has fetched.
  const auto fetchEntry = [&](std::size_t i) { prefetch(entries + chunk.place[i]); };
  const auto fetchRow = [&](std::size_t i) {
    const PoolEntry entry = entries[chunk.place[i]];
    const u32 cell = entry.firstCell + chunk.cell[i];
    prefetch(cells + cell);
    prefetch(records + signedNode(entry.node) * recordWords);
    if (!glancesBy<Duties>(ReadingTraits)) return;
    if (kinds_ != nullptr) prefetch(kinds_ + cell);
    if (weights_ != nullptr) prefetch(weights_ + cellToWeigh(i, cell));
  };
  const auto fetchPick = [&](std::size_t i) {
    if (glancesBy<Duties>(PickingNeighbours)) prefetch(cells + cellOf<PickingNeighbours>(i, entries[chunk.place[i]]));
    const PoolEntry entry = entries[chunk.place[i]];
    if (glancesBy<Duties>(PickingByLength)) fetchLengths(either(entry.firstCell == emptyRow, entry.node, 0));
  };
  const auto fetchStates = [&](std::size_t i) {
    const PoolEntry entry = entries[chunk.place[i]];
    const std::ptrdiff_t node = signedNode(entry.node);
    const u32 cell = cellOf<Duties>(i, entry);
    const std::ptrdiff_t other = signedNode(cells[cell]);
    if (glancesBy<Duties>(PickingByLength)) foundAhead(first + i) = {first + i, entry.node, table_.linkEdits, cell};
    if constexpr (!foresees) {
      prefetch(states + node);
      prefetch(states + other);
      return;
    }
    const PoolSteps::Step step = steps[chunk.row[i] + states[node] * PoolSteps::codes + states[other]];
    const Kind guess = step.kind;
    prefetch(records + other * recordWords * (guess >= Kind::EnrolsOther ? 1 : 0));
    expected_[foreseen] = {static_cast<u32>(i), static_cast<u32>(other)};
    foreseen += guess >= Kind::Rewires ? 1 : 0;
    if (!glancesBy<Duties>(PickingByLength)) return;
    enrolled_[i % enrolled_.size()] =
        either((guess == Kind::EnrolsOther) & (table_.ofLengthsOf[step.other % stateCodes] != noPool), other, 0);
    fetchLengths(enrolled_[(i - pace.statesAhead / 2) % enrolled_.size()]);
  };
  // Entering a pool of lengths fetches a node's list. While such nodes are few, their lists are still in the cache.
  const bool drawsOnlyOnLengths = (Duties & AnyGlance) == PickingByLength && table_.linkPools == 0;
  const bool fetchesLists = !(foresees && drawsOnlyOnLengths && table_.pools[0].room <= 2048);
  if (foresees && first + some.begin == plan.first) {  // nothing has been fetched for the first candidates
    for (std::size_t i = 0; fetchesLists && i < pace.rowsAhead; ++i) fetchRow(i);
    for (std::size_t i = 0; fetchesLists && i < pace.picksAhead; ++i) fetchPick(i);
    for (std::size_t i = 0; i < pace.statesAhead; ++i) fetchStates(i);
  }

  const auto enrol = [&](u32 node, State state) {
    network_.pools().enrol(node, state);
    if (!keepsTime || r_.rules->general.timedOf[state] == 0) return;
    Stays(r_).begin(network_, node);
    stop = lesser(stop, Stays(r_).endOf(node));
  };
  std::size_t i = some.begin;
  for (; i < some.end; ++i) {
    if (fetchesLists) {
      fetchEntry(i + pace.entriesAhead);
      fetchRow(i + pace.rowsAhead);
      fetchPick(i + pace.picksAhead);
    }
    fetchStates(i + pace.statesAhead);

    if constexpr (keepsTime) {
      plan.ticks += LeapPlan::ticksOf(chunk.wait[i]);
      const double arrival = plan.timeAfter(plan.ticks);
      if (arrival >= stop) [[unlikely]] {
        double next = 0;  // so that `stop` stays in a register
        if (!waitUntil(arrival, next)) break;
        stop = next;
      }
      r_.status->time = arrival;
    }

    const PoolEntry entry = entries[chunk.place[i]];
    const Found& found = foundAhead(first + i);
    const bool isFound = glancesBy<Duties>(PickingByLength) && found.holdsFor(first + i, entry.node, table_.linkEdits);
    const u32 cell = isFound ? found.cell : cellOf<Duties>(i, entry);
    const Site site{entry.node, neighbourAt<Duties>(i, cell), cell};
    const std::ptrdiff_t node = signedNode(site.node);
    const std::ptrdiff_t other = signedNode(site.other);
    const u32 taken = chunk.row[i] + states[node] * PoolSteps::codes + states[other];
    const PoolSteps::Step& step = steps[taken];
    // Both are written whatever happens, since a write whose place is known late holds up the reads after it.
    states[placeToWrite(node)] = step.node;
    states[placeToWrite(other)] = step.other;
    fired += step.events;
    const bool isNews = witnesses && witness_.isNews(seenEvents[taken], first + i);
    if (step.kind == Kind::Simple && !isNews) [[likely]] {
      continue;
    }

    if (step.kind == Kind::EnrolsNode) {
      enrol(site.node, step.node);
    } else if (step.kind == Kind::EnrolsOther) {
      enrol(site.other, step.other);
      habits_.editsOfOthers += 1;
    } else if (step.kind == Kind::Rewires) {
      const bool moved = rewire(static_cast<u32>(i), site);
      fired += moved ? 1 : 0;
      if (witnesses && moved) witness_.isNews({static_cast<u8>(sourceOf(i))}, first + i);
    } else if (!witnesses || step.kind != Kind::Simple) {
      takeRareStep(static_cast<u32>(i), site, step.kind);
      if constexpr (keepsTime) stop = inFull_.nextStop();
    }
    if (isNews && witness_.look(first + i)) table_.leapMustEnd = true;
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

template <u32 Duties>
u32 PoolLoop::takeWithGlances(Span some) {
  if (glances_ == 0) return take<Duties>(some);
  if (glances_ == ReadingTraits) return take<Duties | ReadingTraits>(some);
  if (glances_ == PickingNeighbours) return take<Duties | PickingNeighbours>(some);
  if (glances_ == PickingByLength) return take<Duties | PickingByLength>(some);
  return take<Duties | AnyGlance>(some);
}

template <u32 Duties>
u32 PoolLoop::takeWithDuties(Span some) {
  const bool witnesses = r_.status->hasNodeCounts;
  if (!r_.rules->needsTimes)
    return witnesses ? takeWithGlances<Duties | Witnessing>(some) : takeWithGlances<Duties>(some);
  if (glances_ != 0) return take<Duties | KeepingTime | Witnessing | AnyGlance>(some);
  return witnesses ? take<Duties | KeepingTime | Witnessing>(some) : take<Duties | KeepingTime>(some);
}

u32 PoolLoop::takeStage(Span some) {
  return habits_.foresees ? takeWithDuties<Foreseeing>(some) : takeWithDuties<0>(some);
}

}  // namespace coevo::cpu
