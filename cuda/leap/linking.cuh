// Finds the new ends of a window's links: the targets of rewirings, and the partners of newborns and of new links.
#pragma once

#include "leap/numbering.cuh"

namespace coevo::gpu {

/// The states are settled by now, and these links can unsettle them only in rare ways. The window then ends there.
template <class Window>
class Linking {
 public:
  /// For the candidates before `end`.
  __device__ Linking(const Window& window, u32 end)
      : window_(window), tables_(window.tables), stop_(window.control().stopAtLinks), end_(end) {}

  /// The caller syncs.
  __device__ void run(const LinkWork& work) const {
    const u32 warps = afresh(BlockTeam::size()) / warpLanes;
    const u32 warp = BlockTeam::scatteredWarp();
    const u32 widthBits = lanesForASearch(work.searches);
    const u32 inWarp = warpLanes >> widthBits;
    COEVO_NOT_UNROLLED
    for (u32 first = warp * inWarp; first < work.searches; first += warps * inWarp) {
      const u32 number = first + (laneInWarp() >> widthBits);
      search(number < work.searches ? number : u32{none}, afresh(widthBits));
    }
    // The last warps have had the fewest of those.
    COEVO_NOT_UNROLLED
    for (u32 first = warps - 1 - warp; first < work.newLinks; first += warps * warpLanes) {
      const u32 number = first + laneInWarp() * warps;
      makeLinks(number < work.newLinks ? number : u32{none});
    }
  }

 private:
  /// The logarithm of their number. Where there is a shortlist, one of the first few probes nearly always serves.
  __device__ u32 lanesForASearch(u32 searches) const {
    if (window_.status().usesShortlist) return 0;
    const u32 teamBits = bitWidth(afresh(BlockTeam::size())) - 1;
    return lesser(teamBits - lesser(teamBits, bitWidth(greater(searches, 1U) - 1)), bitWidth(warpLanes - 1));
  }

  struct Probe {
    u32 number, node;
  };

  struct Seeker {
    u32 candidate, keeper;
    StateSet targets;
    Probes probes;
  };

  /// A whole warp, in groups of 2^widthBits lanes that each have a search, or `none`. In a step, each lane of a group
  /// takes a block of probes.
  __device__ void search(u32 number, u32 widthBits) const {
    const Search listed = tables_.searches()[number == none ? 0 : number];
    const Outcome outcome = tables_.outcome(listed.candidate);
    const Status& status = window_.status();
    const Seeker seeker{listed.candidate,
                        tables_.key(outcome.actor(), listed.candidate),
                        window_.ruleOf(outcome).targets,
                        {window_.r.random, Purpose::LeapTarget, status.searches + number, {listed.probed}}};
    const u32 width = 1U << widthBits;
    const u32 inGroup = laneInWarp() & (width - 1);
    const u32 firstLane = laneInWarp() - inGroup;

    u32 from = number != none && listed.candidate < end_ ? 0 : u32{none};  // the next probe, while the search is open
    u32 target = none;
    do {
      Probe own{none, none};
      u32 finders = 0;  // a bit for each lane of the group
      while (__ballot_sync(allLanes, from != none && finders == 0) != 0) {
        const bool looks = from != none && finders == 0;
        if (looks) own = firstThatCouldTake(seeker, from / 4 + inGroup, from);
        finders = __ballot_sync(allLanes, own.node != none) >> firstLane & allLanes >> (warpLanes - width);
        if (looks && finders == 0) from = (from / 4 + width) * 4;
        if (from != none && from >= 4 * shortSearch) {
          stop_.forTeam(seeker.candidate);
          from = none;
        }
      }
      const u32 finder = finders == 0 ? 0 : lowestBit(finders);
      const bool decides = finders != 0 && inGroup == finder;
      if (decides && !window_.hasOldLinkAt(seeker.candidate, {seeker.keeper, own.node})) target = own.node;
      from = __shfl_sync(allLanes, decides && target == none ? own.number + 1 : u32{none},
                         static_cast<int>(firstLane + finder));
    } while (__ballot_sync(allLanes, from != none) != 0);
    if (target != none) noteTarget(number, seeker.candidate, {seeker.keeper, target});
  }

  /// Among a block of probes, from number `from` on.
  __device__ Probe firstThatCouldTake(const Seeker& seeker, u32 block, u32 from) const {
    const Block bits = seeker.probes.block(block);
    Four<u32> nodes;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) nodes[i] = seeker.probes.slot(bits.word(i));
    if (window_.status().usesShortlist) {
      COEVO_UNROLLED
      for (u32 i = 0; i < 4; ++i) nodes[i] = window_.r.shortlist()[nodes[i]];
    }
    std::array<u32, 4> marks;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) marks[i] = tables_.marksOf(nodes[i]);
    const std::array<StateCode, 4> atStart = window_.states.codes(nodes.items);
    u32 edited = 0;  // a bit for each probe, like the next
    u32 hopeful = 0;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) {
      edited |= tables_.markIn(marks[i], nodes[i], false) << i;
      hopeful |= (seeker.targets.bits >> atStart[i] & 1) << i;
    }
    hopeful |= edited;
    if (block == from / 4) hopeful &= 15U << from % 4;

    for (; hopeful != 0; hopeful &= hopeful - 1) {
      const u32 i = lowestBit(hopeful);
      const u32 node = nodes.pick(i);
      const bool isTarget = (edited >> i & 1) == 0 || seeker.targets.has(window_.stateAt(seeker.candidate, node));
      const bool isShort = block < shortSearch;
      if (isTarget && isShort && node != seeker.keeper && seeker.probes.isFair(bits.word(i)))
        return {4 * block + i, node};
    }
    return {none, none};
  }

  __device__ void noteTarget(u32 number, u32 candidate, Link link) const {
    tables_.targets()[number] = link.second;
    claim(candidate, link);
    const u32 slot = tables_.key(LinkSlot, candidate);
    if (tables_.mayHaveEdits(slot, true) == 0) return;
    // Those that wait for this link were taken to do nothing.
    tables_.forEachEdit(slot, [&](u32 later, Outcome waiting) {
      if (later <= candidate) return;
      const StateCode first = window_.stateAt(later, link.first);
      const StateCode second = window_.stateAt(later, link.second);
      if (tables_.lookUp(waiting.band(), first, second).has(Outcome::anyEvent)) stop_.before(later);
    });
  }

  /// A newborn's links are not claimed, so no other new link may end at one.
  __device__ void claim(u32 candidate, Link link) const {
    if (greater(link.first, link.second) >= window_.nodeSlots) stop_.before(candidate);
    tables_.claimLink(candidate, link, [&](u32 later) { stop_.before(later); });
  }

  /// A whole warp, whose lanes each have the number of a new link, or `none`. They go into their reserved slots.
  __device__ void makeLinks(u32 number) const {
    const u32 candidate = number == none ? u32{none} : tables_.makersOfLinks()[number];
    const bool isMakersFirst = candidate < end_ && (number == 0 || tables_.makersOfLinks()[number - 1] != candidate);
    const bool creates = isMakersFirst && tables_.outcome(candidate).has(Outcome::Creates);
    if (creates) {
      const Link link{tables_.key(FirstEnd, candidate), Leap(window_.r).partnerOf(window_.base + candidate)};
      window_.r.links()[window_.linkSlots + number] = link;
      claim(candidate, link);
    }
    for (u32 births = __ballot_sync(allLanes, isMakersFirst && !creates); births != 0; births &= births - 1) {
      const auto lane = static_cast<int>(lowestBit(births));
      choosePartners(__shfl_sync(allLanes, candidate, lane), __shfl_sync(allLanes, number, lane));
    }
  }

  /// A whole warp.
  __device__ void choosePartners(u32 candidate, u32 firstLink) const {
    const u32 wanted = window_.ruleOf(tables_.outcome(candidate)).links;
    const u32 newborn = tables_.key(FirstEnd, candidate);
    const u32 partner = partnerOfLane(window_.r, window_.base + candidate, newborn, wanted, [&](u32 node) {
      return window_.stateAt(candidate, node) != window_.states.codeOf(vacant);
    });
    if (laneInWarp() < wanted) window_.r.links()[window_.linkSlots + firstLink + laneInWarp()] = {newborn, partner};
  }

  const Window& window_;
  const decltype(Window::tables)& tables_;
  Stop stop_;
  u32 end_;
};

}  // namespace coevo::gpu
