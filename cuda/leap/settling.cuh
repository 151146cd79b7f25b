// Finds what each candidate of a window does when it comes in its turn.
#pragma once

#include "leap/window.cuh"

namespace coevo::gpu {

/// In each pass, the candidates that may have read something out of date are worked out again, against the outcomes of
/// those before them, and revised on the spot. A reader may see an outcome before or after its revision. That does no
/// harm, since the next pass takes every reader of a revised key again. After each pass the first candidate that was
/// wrong is right, by induction. So a pass comes in which nothing is revised, and the outcomes are then those of the
/// serial order. Few candidates depend on one another, so that takes few passes.
template <class Window>
class Settling {
 public:
  __device__ explicit Settling(const Window& window)
      : window_(window), tables_(window.tables), stop_(window.control().stop) {}

  /// Gives the word of the Stop.
  __device__ u32 run(BlockTeam& team) const {
    if (window_.control().givesBirth) numberNewborns(team);
    window_.select(window_.all.end, Outcome::anySite).forEach([&](u32 candidate) {
      tables_.file(candidate, tables_.outcome(candidate).site());
    });
    team.sync();

    Selection doubtful = readersOf(
        window_.all, [&](u32 key) { return tables_.marksOf(key); },
        [&](u32 marks, u32 key, bool isOwn) { return tables_.markIn(marks, key, isOwn); });
    for (u32 pass = 0;; ++pass) {
      if (pass + 1 >= tables_.revisedParts) tables_.clearRevised(team, pass + 1);
      doubtful.shareOut(tables_.doubtful(), [&](u32 candidate) { review(candidate, pass); });
      team.sync();

      const u32 stop = tables_.glimpseOf(window_.control().stop);
      const u32 firstRevised = stampOf(0, pass) - window_.control().firstRevised[pass % 2];
      if (firstRevised >= window_.all.end) return stop;
      doubtful = readersOf(
          {firstRevised + 1, Stop::endOf(stop)}, [&](u32 key) { return tables_.revisedWordOf(key, pass); },
          [](u32 word, u32 key, bool /*isOwn*/) { return word >> key % 32 & 1; });
    }
  }

 private:
  /// A later pass, and then an earlier candidate, gives the greater word.
  static __device__ u32 stampOf(u32 candidate, u32 pass) { return (pass + 1) * maxLeapWindow - candidate; }
  static constexpr u32 mostPasses = 1024;

  /// These births are not screened, so they depend on nothing.
  __device__ void numberNewborns(BlockTeam& team) const {
    const Selection births = window_.select(window_.all.end, Outcome::GivesBirth);
    u32 newborn = window_.nodeSlots + team.scan(births.count()).before;
    births.inOrder([&](u32 candidate) {
      const u32 slot = lesser(newborn++, window_.status().leap.nodeEnd);  // the window ends before that one
      tables_.key(FirstEnd, candidate) = tables_.key(SecondEnd, candidate) = tables_.key(LinkSlot, candidate) = slot;
    });
  }

  /// The candidates with a key that is marked in a filter, and the screened ones, which read further nodes. It asks
  /// isMarked(wordOf(key), key, whether the candidate edits that key itself).
  template <class Word, class Test>
  __device__ Selection readersOf(Span among, const Word& wordOf, const Test& isMarked) const {
    return window_.selectBy(among, [&](u32 first) {
      const Four<u32> firsts = tables_.keysFrom(FirstEnd, first);
      const Four<u32> seconds = tables_.keysFrom(SecondEnd, first);
      const Four<u32> slots = tables_.keysFrom(LinkSlot, first);
      const Four<Outcome> outcomes = tables_.outcomesFrom(first);
      std::array<u32, 8> ofEnds;
      std::array<u32, 4> ofSlots;
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) {
        ofEnds[i] = wordOf(firsts[i]);
        ofEnds[4 + i] = wordOf(seconds[i]);
        ofSlots[i] = wordOf(slots[i]);
      }
      fetchTogether(ofEnds);
      fetchTogether(ofSlots);
      u32 bits = 0;
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) {
        const Site site = outcomes[i].site();
        const u32 ofFirst = isMarked(ofEnds[i], firsts[i], site == FirstEnd);
        const u32 ofOthers =
            isMarked(ofEnds[4 + i], seconds[i], site == SecondEnd) | isMarked(ofSlots[i], slots[i], site == LinkSlot);
        const u32 isOfLink = namesSlot(slots[i]) ? 1 : 0;
        const u32 isScreened = outcomes[i].has(Outcome::IsScreened) ? 1 : 0;
        bits |= (ofFirst | (ofOthers & isOfLink) | isScreened) << i;
      }
      return bits;
    });
  }

  __device__ void review(u32 candidate, u32 pass) const {
    const Outcome found = outcomeNow(candidate);
    const Outcome old = tables_.outcome(candidate);
    if (found == old) return;
    const bool needsEntry = found.site() != NoSite && found.site() != old.site();
    const bool hasRoom = !needsEntry || atomicAdd(&window_.control().refiled, 1U) < tables_.shape().listRoom();
    if (pass == mostPasses || !hasRoom) return stop_.before(candidate);

    atomicMax(&window_.control().firstRevised[pass % 2], stampOf(candidate, pass));
    tables_.revise(candidate, found);
    if (old.site() != NoSite) tables_.markRevised(tables_.key(old.site(), candidate), pass);
    if (!needsEntry) return;
    tables_.markRevised(tables_.key(found.site(), candidate), pass);
    tables_.file(candidate, found.site());
  }

  __device__ Outcome outcomeNow(u32 candidate) const {
    const Outcome before = tables_.outcome(candidate);
    const Four<u32> keys{
        {0, tables_.key(FirstEnd, candidate), tables_.key(SecondEnd, candidate), tables_.key(LinkSlot, candidate)}};
    const bool isOfLink = namesSlot(keys[LinkSlot]);
    Four<u32> marks{
        {0, tables_.marksOf(keys[FirstEnd]), tables_.marksOf(keys[SecondEnd]), tables_.marksOf(keys[LinkSlot])}};
    std::array<StateCode, 2> states = window_.states.codes(std::array<u32, 2>{keys[FirstEnd], keys[SecondEnd]});
    u32 edited = 0;  // a bit for each site; it is seldom more than one
    COEVO_UNROLLED
    for (u32 site = FirstEnd; site <= LinkSlot; ++site) {
      edited |= tables_.markIn(marks[site], keys[site], false) << site;
    }
    for (edited &= isOfLink ? none : 1U << FirstEnd; edited != 0; edited &= edited - 1) {
      const u32 site = (edited & 1U << FirstEnd) != 0    ? FirstEnd
                       : (edited & 1U << SecondEnd) != 0 ? SecondEnd
                                                         : LinkSlot;
      const Outcome latest = window_.latestEdit(keys.pick(site), candidate);
      if (latest.site() == LinkSlot) return before.waiting();
      if (latest.site() != NoSite && site == FirstEnd) states[0] = latest.result();
      if (latest.site() != NoSite && site == SecondEnd) states[1] = latest.result();
    }
    const Outcome found = tables_.lookUp(before.band(), states[0], isOfLink ? states[1] : states[0]);
    return !found.has(Outcome::IsScreened) || passesScreen(candidate, found) ? found : found.screenedOut();
  }

  __device__ bool passesScreen(u32 candidate, Outcome outcome) const {
    const Rule& rule = window_.ruleOf(outcome);
    if (!surelyHasEnoughNodes(window_.r, candidate, rule)) {
      stop_.forTeam(candidate);
      return false;
    }
    const Leap leap(window_.r);
    const u64 index = window_.base + candidate;
    const u32 actor = tables_.key(outcome.actor(), candidate);
    const auto stateOf = [&](u32 node) { return window_.states.stateOf(window_.stateAt(candidate, node)); };
    if (!leap.passesScreen(index, actor, rule, stateOf)) return false;
    if (outcome.has(Outcome::GivesBirth)) {
      stop_.forTeam(candidate);  // since it would change the numbers of the newborns after it
      return false;
    }
    return !outcome.has(Outcome::Creates) || !window_.hasOldLinkAt(candidate, {actor, leap.partnerOf(index)});
  }

  const Window& window_;
  const decltype(Window::tables)& tables_;
  Stop stop_;
};

}  // namespace coevo::gpu
