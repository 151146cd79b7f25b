#include "cpu/chain_counter.hpp"

#include <algorithm>

namespace coevo::cpu {
namespace {

constexpr u32 chunkSize = 512;
constexpr std::size_t lookAhead = 32;

/// Counts the codes of items. Four tallies in turn keep a run of equal codes from waiting on one counter.
template <std::size_t Codes>
class Histogram {
 public:
  explicit Histogram(std::array<u32, Codes>& total) : total_(total) {}

  void add(u32 item, u32 code) { ++tallies_[code][item % 4]; }
  void flush() {
    for (std::size_t code = 0; code < Codes; ++code) {
      for (const u32 tally : tallies_[code]) total_[code] += tally;
    }
  }

 private:
  std::array<u32, Codes>& total_;
  std::array<std::array<u32, 4>, Codes> tallies_{};
};

/// By a sample. A wrong guess only costs time.
u32 commonestType(const Realization& r, u32 slots) {
  std::array<u32, linkTypes> sampled{};
  u32 commonest = 0;
  for (u32 slot = 0; slot < slots; slot += slots / 64 + 8) {
    const u32 type = r.typeOf(r.links()[slot]);
    if (++sampled[type] > sampled[commonest]) commonest = type;
  }
  return commonest;
}

/// Counts the links of the first `slots` by type, and hands on at least those of the `wanted` types, a chunk at a time.
/// Most links tend to be of one type that no chain passes through. They are sifted out without a branch, and counted as
/// the remainder.
template <class Visit>
void countAndSiftLinks(const Realization& r, u32 slots, const std::array<u8, linkTypes>& wanted, const Visit& visit) {
  const u32 commonest = commonestType(r, slots);
  const u32 passedOver = wanted[commonest] != 0 ? none : commonest;
  Histogram types(r.census().links);
  std::array<Link, chunkSize> sifted;
  std::array<u32, chunkSize> siftedTypes;
  const Link* links = r.links();
  const State* states = r.states;
  for (u32 base = 0; base < slots; base += chunkSize) {
    const u32 count = std::min(slots - base, chunkSize);
    std::size_t kept = 0;
#pragma GCC unroll 4
    for (const Link* link = links + base; link < links + base + count; ++link) {
      const Link ends = *link;
      const u32 type = linkType(states[ends.first], states[ends.second]);
      sifted[kept] = ends;
      siftedTypes[kept] = type;
      kept += type != passedOver ? 1 : 0;
    }
    for (u32 i = 0; i < kept; ++i) types.add(i, siftedTypes[i]);
    r.census().links[commonest] += count - kept;
    visit(sifted.data(), siftedTypes.data(), kept);
  }
  types.flush();
}

}  // namespace

void countNodes(const Realization& r) {
  Histogram states(r.census().nodes);
  const u32 slots = r.status->nodeSlots;
  for (u32 node = 0; node < slots; ++node) states.add(node, r.states[node]);
  states.flush();
}

void countLinksInArray(const Realization& r, u32 slots) {
  countAndSiftLinks(r, slots, {}, [](const Link* /*links*/, const u32* /*types*/, std::size_t /*count*/) {});
}

void takeCensus(const Realization& r) {
  countNodes(r);
  countLinksInArray(r, r.status->linkSlots);
}

ChainCounter::ChainCounter(const ChainTables& tables) : plan_(tables.plan()) {
  for (u32 pass = 0; pass < plan_.passes; ++pass) {
    for (u32 a = 0; a < stateCodes; ++a) {
      for (u32 b = 0; b < stateCodes; ++b) {
        if (!plan_.hasSteps(pass, linkType(a, b))) continue;
        walked_[linkType(a, b)] = walked_[linkType(b, a)] = 1;
        for (Direction* way : {&directions_[linkType(a, b)][0], &directions_[linkType(b, a)][1]}) {
          (pass == 0 ? way->inFirstPass : way->inLaterPass) = 1;
          if (pass == 0) way->column = plan_.steps[plan_.stepStarts[linkType(a, b)]].column;
        }
      }
    }
  }
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    if (plan_.recipes[chain].isOfWalks()) sums_.include(chain);
  }
}

void ChainCounter::count(const Realization& r) {
  countNodes(r);
  walkLinks(r);
  for (u32 chain = 0; chain < plan_.chains; ++chain) {
    r.counts()[chain] = startingCount(r.census(), plan_.recipes[chain]);
  }
  sums_.addAll(r);
  if (r.status->countOverflowed != 0) refuseOverflowedCount();
}

[[gnu::flatten]] void ChainCounter::walkLinks(const Realization& r) {
  std::fill_n(r.walks(), u64{r.status->nodeSlots} * plan_.columns, 0);
  laterSteps_.clear();
  laterSteps_.reserve(mostLaterSteps(r.layout->capacity));
  bool allKept = r.layout->traits.linkKinds == 0;  // since their kinds are not
  u64* walks = r.walks();
  const u64 columns = plan_.columns;
  countAndSiftLinks(r, r.status->linkSlots, walked_, [&](const Link* links, const u32* types, std::size_t count) {
    // Each link becomes those of its two directions that carry walks. In the first pass a direction adds 1
    // to one cell, which cannot overflow.
    std::array<u64*, 2 * chunkSize> cells;
    std::array<Link, 2 * chunkSize> later;
    std::size_t cellCount = 0;
    std::size_t laterCount = 0;
    const auto add = [&](Link step, Direction way) {
      cells[cellCount] = walks + step.first * columns + way.column;
      later[laterCount] = step;
      cellCount += way.inFirstPass;
      laterCount += way.inLaterPass;
    };
    for (std::size_t i = 0; i < count; ++i) {
      add(links[i], directions_[types[i]][0]);
      add({links[i].second, links[i].first}, directions_[types[i]][1]);
    }
    for (u64* cell : std::span(cells.data(), cellCount)) prefetch(cell);
    for (u64* cell : std::span(cells.data(), cellCount)) ++*cell;
    allKept = allKept && laterSteps_.size() + laterCount <= laterSteps_.capacity();
    if (allKept) laterSteps_.insert(laterSteps_.end(), later.begin(), later.begin() + laterCount);
  });
  for (u32 pass = 1; pass < plan_.passes; ++pass) {
    if (allKept) {
      extend(r, pass, laterSteps_);
      continue;
    }
    const std::span<const Link> links(r.links(), r.status->linkSlots);
    for (u32 i = 0; i < links.size(); ++i) {
      if (i + lookAhead < links.size()) fetchEnds(r, links[i + lookAhead]);
      for (const Link way : {links[i], Link{links[i].second, links[i].first}})
        extendWalks(OneLane(), r, plan_, pass, way.first, way.second, r.typeOf(way), r.kindOfSlot(i));
    }
  }
}

inline void ChainCounter::fetchEnds(const Realization& r, Link link) const {
  prefetch(r.walks() + u64{link.first} * plan_.columns);
  prefetch(r.walks() + u64{link.second} * plan_.columns);
}

void ChainCounter::extend(const Realization& r, u32 pass, std::span<const Link> steps) const {
  for (std::size_t i = 0; i < std::min(lookAhead, steps.size()); ++i) fetchEnds(r, steps[i]);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (i + lookAhead < steps.size()) fetchEnds(r, steps[i + lookAhead]);
    extendWalks(OneLane(), r, plan_, pass, steps[i].first, steps[i].second, r.typeOf(steps[i]), 0);
  }
}

}  // namespace coevo::cpu
