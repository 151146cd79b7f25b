// Draws a window's candidates, and finds what each would do if it came first.
#pragma once

#include "leap/window.cuh"

namespace coevo::gpu {

/// Copies what every candidate reads to where it is quickest, in a compact form. The caller syncs.
template <class Tables>
__device__ void prepareTables(const BlockTeam& team, const Realization& r, const Tables& tables) {
  const Rules& rules = *r.rules;
  const Bands& bands = r.bands();
  const PackedStates states(r, team.space().shape());
  const u32 codes = rules.states + 1;
  forEach(team, bands.count * codes * codes, [&](u32 i) {
    const State first = states.stateOf(i / codes % codes);
    tables.ruleTable()[i] = Outcome::of(r, i / codes / codes, first, states.stateOf(i % codes));
  });
  forEach(team, bands.count + 1, [&](u32 band) {
    const BandWords& run = r.bandWords()[band];
    if (band == bands.count) {
      tables.runs()[band] = {run.start, 0, 0, 0};
    } else {
      tables.runs()[band] = {run.start, run.reciprocal, run.shift, FlatCandidates(r).firstOf(band)};
      tables.remainders()[band] = {run.remainderEnd, FlatCandidates(r).slotsOf(band)};
    }
  });
  forEach(team, (bands.count + 3) / 4 * 4, [&](u32 band) {
    tables.bandEnds()[band / 4][band % 4] = band < bands.count ? r.bandWords()[band + 1].start : none;
  });
  if (!team.leads()) return;
  LeapControl& control = tables.control();
  control.bands = bands.count;
  control.linkBands = bands.linkEnd;
  control.givesBirth = bands.birthRate > 0;
  control.cuts = rules.cuts;
  control.needsLinkSet = rules.needsLinkSet;
  control.addsLinks = control.givesBirth || bands.pairBound > 0;
  control.makesLinks = control.addsLinks || rules.rewires;
}

/// As FlatCandidates::draw(), for the four that share a block of random bits.
template <class Window>
__device__ Four<Candidate> decodeFour(const Window& window, u64 firstIndex) {
  const Block bits = window.r.random.block(Purpose::Candidate, firstIndex / 4);
  const BandRun* runs = window.tables.runs();
  const u32 bands = window.control().bands;
  Four<Candidate> some{};
  COEVO_NOT_UNROLLED
  for (u32 band = 0; band < bands; band += 4) {
    const Four<u32> ends = window.tables.bandEnds()[band / 4];
    COEVO_UNROLLED
    for (u32 i = 0; i < 16; ++i) some[i % 4].band += bits.word(i % 4) >> 1 >= ends[i / 4] ? 1 : 0;
  }
  Four<BandRun> own;
  std::array<u32, 4> starts;
  COEVO_UNROLLED
  for (u32 i = 0; i < 4; ++i) starts[i] = (own[i] = runs[some[i].band]).start;
  fetchTogether(starts);
  u32 leftOver = 0;  // a bit for each of the rare words that need further random bits
  COEVO_UNROLLED
  for (u32 i = 0; i < 4; ++i) {
    some[i].slot = own[i].firstSlot + slotOfWord({starts[i], own[i].reciprocal, own[i].shift, 0}, bits.word(i) >> 1);
    leftOver |= some[i].band == bands ? 1U << i : 0;
  }
  for (; leftOver != 0; leftOver &= leftOver - 1) {
    const u32 which = lowestBit(leftOver);
    const BandRemainder* remainders = window.tables.remainders();
    const Candidate found = drawRemainder(window.r.random, firstIndex + which, remainders,
                                          [&](u32 band) { return remainders[band].slots; });
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) {
      if (i == which) some[i] = {found.band, runs[found.band].firstSlot + found.slot};
    }
  }
  return some;
}

/// The owner of the first of four takes them all, stage by stage, so that their delays overlap. The caller syncs.
template <class Window>
__device__ void drawCandidates(const Window& window) {
  const u32 linkBands = window.control().linkBands;
  if (window.own.begin % 4 != 0 || window.own.begin == window.own.end) return;
  forEachFour(window.own.end - window.own.begin, [&](u32 offset) {
    const u32 first = window.own.begin + offset;
    const Four<Candidate> some = decodeFour(window, window.base + first);
    Four<Link> links;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) {
      links[i] = some[i].band < linkBands ? window.r.links()[some[i].slot] : Link{some[i].slot, some[i].slot};
    }

    std::array<u32, 8> ends;
    Four<u32> slots;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) {
      ends[i] = links[i].first;
      ends[4 + i] = links[i].second;
      slots[i] = some[i].band < linkBands ? keyOfSlot(some[i].slot) : some[i].slot;
    }
    window.tables.keysFrom(FirstEnd, first) = {{ends[0], ends[1], ends[2], ends[3]}};
    window.tables.keysFrom(SecondEnd, first) = {{ends[4], ends[5], ends[6], ends[7]}};
    window.tables.keysFrom(LinkSlot, first) = slots;

    const std::array<StateCode, 8> states = window.states.codes(ends);
    std::array<u32, 4> words;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) words[i] = window.tables.lookUp(some[i].band, states[i], states[4 + i]).word();
    fetchTogether(words);
    Four<Outcome> outcomes;
    COEVO_UNROLLED
    for (u32 i = 0; i < 4; ++i) {
      const Outcome found(words[i]);
      outcomes[i] = found.has(Outcome::IsScreened) ? found.screenedOut() : found;
    }
    window.tables.outcomesFrom(first) = outcomes;
  });
}

}  // namespace coevo::gpu
