// Gives each search, new link and entry on the shortlist the number that it would get in the serial order.
#pragma once

#include "leap/window.cuh"

namespace coevo::gpu {

/// What some candidates add. The three fit one word, so that one scan sums them.
struct Additions {
  u32 searches;
  u32 probed;  ///< nodes to which searches go: entries on the shortlist if it is in use, and else newborns
  u32 links;

  __device__ u64 word() const { return u64{links} << 40 | u64{probed} << 20 | searches; }
  static __device__ Additions of(u64 word) {
    constexpr u32 mask = (1U << 20) - 1;
    static_assert(maxLeapWindow <= mask && maxLeapWindow * (mostPartners + 1) < 1U << 24);
    return {static_cast<u32>(word) & mask, static_cast<u32>(word >> 20) & mask, static_cast<u32>(word >> 40)};
  }
};

/// The work that is listed for the later stages.
struct LinkWork {
  u32 searches = 0, newLinks = 0;
  Selection shortlisted;  ///< of the lane's own candidates
};

template <class Window>
class Numbering {
 public:
  /// For the candidates before `end`.
  __device__ Numbering(const Window& window, u32 end)
      : window_(window), tables_(window.tables), stop_(window.control().stop), end_(end) {}

  /// The caller syncs.
  __device__ LinkWork run(BlockTeam& team) const {
    const Status& status = window_.status();
    const Selection shortlisted = status.usesShortlist ? joiningShortlist() : window_.noCandidates();
    const Selection searching = window_.select(end_, Outcome::Rewires);
    Additions own{searching.count(), shortlisted.count(), 0};
    Selection adding = window_.noCandidates();
    Selection onReserve = window_.noCandidates();
    if (window_.control().addsLinks) {
      adding = window_.select(end_, Outcome::GivesBirth | Outcome::Creates);
      onReserve = onReservedSlots();
      adding.forEach([&](u32 candidate) {
        own.links += linksOf(tables_.outcome(candidate));
        own.probed += isProbedNewborn(tables_.outcome(candidate)) ? 1 : 0;
      });
    }

    const ScanOf<u64> scan = team.scanOf(own.word());
    const u32 setRoom = window_.control().needsLinkSet ? LinkSet(window_.r).roomBeyondSpare() : none;
    const u32 probedAtStart = status.usesShortlist ? status.shortlistSize : window_.nodeSlots;
    Additions soFar = Additions::of(scan.before);
    (shortlisted | searching | adding | onReserve).inOrder([&](u32 candidate) {
      // The slot's link is not yet known.
      if (onReserve.has(candidate) && slotOf(candidate) < window_.linkSlots + soFar.links) stop_.before(candidate);
      if (searching.has(candidate)) listSearch(candidate, soFar.searches++, probedAtStart + soFar.probed);
      if (shortlisted.has(candidate)) window_.r.shortlist()[probedAtStart + soFar.probed++] = editedNode(candidate);
      if (adding.has(candidate)) listNewLinks(candidate, soFar);
      if (soFar.searches + soFar.links > setRoom) stop_.forTeam(candidate);
    });
    const Additions total = Additions::of(scan.total);
    return {lesser(total.searches, tables_.shape().listRoom()), lesser(total.links, linkRoom()), shortlisted};
  }

 private:
  __device__ u32 slotOf(u32 candidate) const { return slotOfKey(tables_.key(LinkSlot, candidate)); }
  __device__ u32 editedNode(u32 candidate) const { return tables_.key(tables_.outcome(candidate).site(), candidate); }

  __device__ u32 linkRoom() const {
    return lesser(tables_.shape().listRoom(), window_.status().leap.linkEnd - window_.linkSlots);
  }

  /// Or enough to show that they are too many.
  __device__ u32 linksOf(Outcome outcome) const {
    return outcome.has(Outcome::Creates) ? 1 : lesser(window_.ruleOf(outcome).links, mostPartners + 1);
  }

  __device__ bool isProbedNewborn(Outcome outcome) const {
    return outcome.has(Outcome::GivesBirth) && !window_.status().usesShortlist;
  }

  __device__ Selection joiningShortlist() const {
    Selection joining = window_.noCandidates();
    window_.select(end_, Outcome::IsTarget).forEach([&](u32 candidate) {
      const u32 node = editedNode(candidate);
      const bool wasListed = window_.r.listings()[node] != 0;
      const bool hasJoined =
          tables_.mayHaveEdits(node, true) != 0 && window_.isEdited(node, {0, candidate}, Outcome::IsTarget);
      if (!wasListed && !hasJoined) joining.add(candidate);
    });
    return joining;
  }

  /// The candidates whose slots are reserved for new links.
  __device__ Selection onReservedSlots() const {
    return window_.selectBy({window_.all.begin, end_}, [&](u32 first) {
      const Four<u32> slots = tables_.keysFrom(LinkSlot, first);
      u32 bits = 0;
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) bits |= slots[i] >= keyOfSlot(window_.linkSlots) ? 1U << i : 0;
      return bits;
    });
  }

  __device__ void listSearch(u32 candidate, u32 number, u32 probed) const {
    if (number >= tables_.shape().listRoom()) return stop_.before(candidate);
    tables_.searches()[number] = {candidate, probed};
    if (probed == 0) stop_.forTeam(candidate);
  }

  __device__ void listNewLinks(u32 candidate, Additions& soFar) const {
    const Outcome outcome = tables_.outcome(candidate);
    const u32 end = soFar.links + linksOf(outcome);
    // The last of a reserve ends the leap. Not all of the links so far need be creations, so this errs on the safe
    // side.
    const LeapPlan& leap = window_.status().leap;
    const bool needsTeam = outcome.has(Outcome::Creates)
                               ? end >= leap.creations
                               : editedNode(candidate) + 1 >= leap.nodeEnd || linksOf(outcome) > mostPartners ||
                                     !surelyHasEnoughNodes(window_.r, candidate, window_.ruleOf(outcome));
    if (needsTeam) stop_.forTeam(candidate);
    if (end > linkRoom()) stop_.before(candidate);
    COEVO_NOT_UNROLLED
    for (u32 link = soFar.links; link < lesser(end, linkRoom()); ++link) tables_.makersOfLinks()[link] = candidate;
    soFar.links = end;
    soFar.probed += isProbedNewborn(outcome) ? 1 : 0;
  }

  const Window& window_;
  const decltype(Window::tables)& tables_;
  Stop stop_;
  u32 end_;
};

}  // namespace coevo::gpu
