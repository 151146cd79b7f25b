// A team counts its realization's nodes, links and longer chains.
#pragma once

#include "coevo/engine/chains.hpp"
#include "team/packed_states.cuh"

namespace coevo::gpu {

/// What a block keeps in shared memory while it counts. A link's type here is the pair of its ends' StateCodes.
class BlockTally {
 public:
  __device__ BlockTally(const TeamShape& shape, const PackedStates& states)
      : shape_(shape), states_(states), copyBits_(lesser(bitWidth(censusWords / (types() + codes())) - 1, 5U)) {}

  __device__ u32 typeOf(StateCode first, StateCode second) const { return first * codes() + second; }

  __device__ void clearCensus() const {
    COEVO_NOT_UNROLLED
    for (u32 i = threadIdx.x; i < censusWords; i += blockDim.x) bins()[i] = 0;
  }
  __device__ void countNode(StateCode state) const { count(types() + state); }
  __device__ void countLink(u32 type) const { count(type); }

  __device__ void addTo(Census& census) const {
    COEVO_NOT_UNROLLED
    for (u32 bin = threadIdx.x; bin < types() + codes(); bin += blockDim.x) {
      u32 sum = 0;
      for (u32 copy = 0; copy < 1U << copyBits_; ++copy) sum += bins()[(bin << copyBits_) + copy];
      const bool isOfNodes = bin >= types();
      const State first = states_.stateOf(isOfNodes ? 0 : bin / codes());
      const State second = states_.stateOf(bin % codes());
      if (sum == 0 || first == vacant || second == vacant) continue;
      BlockTeam::add(isOfNodes ? census.nodes[second] : census.links[linkType(first, second)], sum);
    }
  }

  /// For the plan's first so many passes.
  __device__ void findColumns(const ChainPlan& plan, u32 passes) const {
    const auto columnOf = [&](u32 type) {
      return passes > 0 && plan.hasSteps(0, type) ? plan.steps[plan.stepStarts[type]].column : u32{WalkColumns::absent};
    };
    COEVO_NOT_UNROLLED
    for (u32 type = threadIdx.x; type < types(); type += blockDim.x) {
      const State first = states_.stateOf(type / codes());
      const State second = states_.stateOf(type % codes());
      bool isWalkedLater = false;
      for (u32 pass = 1; pass < passes; ++pass) {
        isWalkedLater |= plan.hasSteps(pass, linkType(first, second)) || plan.hasSteps(pass, linkType(second, first));
      }
      columns()[type] = {columnOf(linkType(first, second)), isWalkedLater ? 1U : 0U, columnOf(linkType(second, first))};
    }
  }
  __device__ WalkColumns* columns() const { return reinterpret_cast<WalkColumns*>(bins() + censusWords); }

 private:
  __device__ u32 codes() const { return shape_.states + 1; }
  __device__ u32 types() const { return codes() * codes(); }
  __device__ u32* bins() const { return reinterpret_cast<u32*>(sharedMemory() + shape_.tally); }

  /// Each bin has copies, so that a warp's lanes seldom meet at one.
  __device__ void count(u32 bin) const { atomicAdd(bins() + (bin << copyBits_) + threadIdx.x % (1U << copyBits_), 1U); }

  const TeamShape& shape_;
  PackedStates states_;
  u32 copyBits_;
};

class Counting {
 public:
  __device__ Counting(const BlockTeam& team, const Realization& realization, const ChainPlan& plan)
      : team_(team),
        r_(realization),
        plan_(plan),
        states_(realization, team.space().shape()),
        tally_(team.space().shape(), states_),
        nodeSlots_(realization.status->nodeSlots),
        linkSlots_(realization.status->linkSlots) {}

  /// Adds to the census that the planner cleared. With `countsChains`, it also writes the counts.
  __device__ void count(bool countsChains) const {
    const u32 passes = countsChains ? plan_.passes : 0;
    tally_.clearCensus();
    tally_.findColumns(plan_, passes);
    const u64 walks = passes > 0 ? u64{nodeSlots_} * plan_.columns : 0;
    COEVO_NOT_UNROLLED
    for (u64 i = team_.rank(); i < walks; i += team_.size()) r_.walks()[i] = 0;
    team_.sync();

    countNodes();
    const u32 runs = firstPass();
    BlockTeam::syncBlock();
    tally_.addTo(r_.census());
    if (!countsChains) return;
    COEVO_NOT_UNROLLED
    for (u32 pass = 1;; ++pass) {
      team_.sync();
      if (pass >= passes) break;
      laterPass(pass, runs);
    }

    forEach(team_, plan_.chains,
            [&](u32 chain) { r_.counts()[chain] = startingCount(r_.census(), plan_.recipes[chain]); });
    team_.sync();
    if (plan_.degreeBins > 0) forEach(team_, nodeSlots_, [&](u32 node) { countDegree(team_, r_, plan_, node); });
    for (u32 chain = 0; chain < plan_.chains;) chain += plan_.recipes[chain].isOfWalks() ? sumChainsFrom(chain) : 1;
    team_.sync();
  }

 private:
  /// A lane fetches several links or nodes at a time, so that their delays overlap.
  static constexpr u32 batch = 8;

  struct SomeLinks {
    std::array<u32, 2 * batch> ends;
    std::array<u32, batch> types;  ///< void for any past the last slot
  };

  __device__ SomeLinks linksFrom(u32 slot) const {
    SomeLinks some;
    COEVO_UNROLLED
    for (u32 i = 0; i < batch; ++i) {
      const Link link = r_.links()[lesser(slot + i * team_.size(), linkSlots_ - 1)];
      some.ends[2 * i] = link.first;
      some.ends[2 * i + 1] = link.second;
    }
    const std::array<StateCode, 2 * batch> codes = states_.codes(some.ends);
    const u32 voidType = tally_.typeOf(states_.codeOf(vacant), 0);
    COEVO_UNROLLED
    for (u32 i = 0; i < batch; ++i) {
      some.types[i] = slot + i * team_.size() < linkSlots_ ? tally_.typeOf(codes[2 * i], codes[2 * i + 1]) : voidType;
    }
    return some;
  }

  __device__ WalkedRun& walkedRun(u32 number) const {
    return team_.space().at<WalkedRun>(team_.space().shape().walkedRuns)[number * team_.size() + team_.rank()];
  }

  __device__ void countNodes() const {
    COEVO_NOT_UNROLLED
    for (u32 first = team_.rank(); first < nodeSlots_; first += batch * team_.size()) {
      const std::array<StateCode, batch> codes = codesFrom(first);
      COEVO_UNROLLED
      for (const StateCode code : codes) tally_.countNode(code);
    }
  }

  /// Takes the census of links, and counts each node's neighbours. Gives the number of the lane's WalkedRuns.
  __device__ u32 firstPass() const {
    const auto addNeighbour = [&](u32 node, u32 column) {
      if (column != WalkColumns::absent) BlockTeam::add(r_.walks()[u64{node} * plan_.columns + column], u64{1});
    };
    u32 runs = 0;
    u32 later = 0;
    COEVO_NOT_UNROLLED
    for (u32 slot = team_.rank(), done = 0; slot < linkSlots_; slot += batch * team_.size(), done += batch) {
      const SomeLinks some = linksFrom(slot);
      std::array<WalkColumns, batch> columns;
      COEVO_UNROLLED
      for (u32 i = 0; i < batch; ++i) columns[i] = tally_.columns()[some.types[i]];
      COEVO_UNROLLED
      for (u32 i = 0; i < batch; ++i) {
        tally_.countLink(some.types[i]);
        addNeighbour(some.ends[2 * i], columns[i].ofFirst);
        addNeighbour(some.ends[2 * i + 1], columns[i].ofSecond);
        later |= u32{columns[i].isWalkedLater} << (done % 32 + i);
      }
      const bool endsRun = (done + batch) % 32 == 0 || slot + batch * team_.size() >= linkSlots_;
      if (endsRun && later != 0) walkedRun(runs++) = {slot - done % 32 * team_.size(), later};
      if (endsRun) later = 0;
    }
    return runs;
  }

  /// One loop over all runs, so that a lane need not wait for its warp at the end of each.
  __device__ void laterPass(u32 pass, u32 runs) const {
    if (runs == 0) return;
    WalkedRun run = walkedRun(--runs);
    while (run.links != 0) {
      const u32 slot = run.firstSlot + lowestBit(run.links) * team_.size();
      const Link link = r_.links()[slot];
      const LinkKind kind = r_.kindOfSlot(slot);
      run.links &= run.links - 1;
      if (run.links == 0 && runs > 0) run = walkedRun(--runs);
      const State ofFirst = states_[link.first];
      const State ofSecond = states_[link.second];
      extendWalks(team_, r_, plan_, pass, link.first, link.second, linkType(ofFirst, ofSecond), kind);
      extendWalks(team_, r_, plan_, pass, link.second, link.first, linkType(ofSecond, ofFirst), kind);
    }
  }

  /// Sums the chain, and with it a few that follow, if they have the same centre. Gives how many.
  __device__ u32 sumChainsFrom(u32 chain) const {
    constexpr u32 most = 3;
    const State centre = plan_.recipes[chain].centre;
    const auto couldJoin = [&](u32 other) {
      return other < plan_.chains && plan_.recipes[other].isOfWalks() && plan_.recipes[other].centre == centre;
    };
    u32 together = 1;
    while (together < most && couldJoin(chain + together)) ++together;
    std::array<ChainRecipe, most> recipes;
    COEVO_UNROLLED
    for (u32 i = 0; i < most; ++i) recipes[i] = plan_.recipes[chain + lesser(i, together - 1)];

    std::array<u64, most> sums{};
    for (u32 first = team_.rank(); first < nodeSlots_; first += 32 * team_.size()) {
      u32 centres = 0;
      COEVO_NOT_UNROLLED
      for (u32 done = 0; done < 32 && first + done * team_.size() < nodeSlots_; done += batch) {
        centres |= centresFrom(first + done * team_.size(), centre) << done;
      }
      for (; centres != 0; centres &= centres - 1) {
        const u64* columns = r_.walks() + u64{first + lowestBit(centres) * team_.size()} * plan_.columns;
        COEVO_UNROLLED
        for (u32 i = 0; i < most; ++i) addWalksThrough(team_, r_, recipes[i], columns, true, sums[i]);
      }
    }
    COEVO_UNROLLED
    for (u32 i = 0; i < most; ++i) {
      if (i < together) addToCount(chain + i, sums[i]);
    }
    return together;
  }

  /// A whole warp.
  __device__ void addToCount(u32 chain, u64 own) const {
    // In halves, so that an overflow shows.
    const u64 low = overWarp<Plus>(own & 0xFFFFFFFF);
    const u64 high = overWarp<Plus>(own >> 32);
    if (laneInWarp() != 0) return;
    if (high >> 32 != 0) flagOverflow(team_, r_);
    if (low != 0) addChecked(team_, r_, r_.counts()[chain], low);
    if (high != 0) addChecked(team_, r_, r_.counts()[chain], high << 32);
  }

  /// Of a batch of nodes. Any past the last slot are vacant.
  __device__ std::array<StateCode, batch> codesFrom(u32 first) const {
    std::array<u32, batch> nodes;
    COEVO_UNROLLED
    for (u32 i = 0; i < batch; ++i) nodes[i] = lesser(first + i * team_.size(), nodeSlots_ - 1);
    std::array<StateCode, batch> codes = states_.codes(nodes);
    COEVO_UNROLLED
    for (u32 i = 0; i < batch; ++i)
      codes[i] = first + i * team_.size() < nodeSlots_ ? codes[i] : states_.codeOf(vacant);
    return codes;
  }

  /// A bit for each of a batch of nodes that is in the state.
  __device__ u32 centresFrom(u32 first, State centre) const {
    const std::array<StateCode, batch> codes = codesFrom(first);
    u32 bits = 0;
    COEVO_UNROLLED
    for (u32 i = 0; i < batch; ++i) bits |= codes[i] == centre ? 1U << i : 0;
    return bits;
  }

  const BlockTeam& team_;
  const Realization& r_;
  const ChainPlan& plan_;
  PackedStates states_;
  BlockTally tally_;
  u32 nodeSlots_, linkSlots_;
};

}  // namespace coevo::gpu
