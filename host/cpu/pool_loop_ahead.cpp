// What PoolLoop draws, fetches and works out before it takes the candidates. pool_loop.cpp takes them.
#include "cpu/pool_loop.hpp"

namespace coevo::cpu {

/// The records of those foreseen in the last stage, and the lists of those in the stage before.
inline void PoolLoop::fetchForEdits() {
  const NeighbourRows& rows = network_.rows();
  const u32 nodeSlots = r_.status->nodeSlots;
  const auto recordOf = [&](u32 node) -> const NodeRecord& { return rows.record(node < nodeSlots ? node : 0); };
  const auto targetOf = [&](u32 i) { return quickTargets_[sourceOf(i)].nodeFor(chunk_.openingProbe[i]); };
  const auto fetch = [&](u32 cell) {
    prefetch(rows.cells() + cell);
    if (kinds_ != nullptr) prefetch(kinds_ + cell);
    if (r_.layout->traits.hasWeights) prefetch(rows.weights() + cell);
    if (lengthsUpTo_ != nullptr) prefetch(lengthsUpTo_ + cell);
  };
  for (; listsFetched_ < recordsFetched_; ++listsFetched_) {
    const auto [i, neighbour] = expected_[listsFetched_];
    const NodeRecord other = recordOf(neighbour);
    const NodeRecord target = recordOf(targetOf(i));
    fetch(other.start);
    fetch(other.start + other.size);
    fetch(target.start + target.size);
    if (r_.rules->arePlain) continue;
    const NodeRecord own = recordOf(entryOf(i).node);
    fetch(own.start);
    fetch(own.start + own.size);
  }
  for (; recordsFetched_ < foreseen_; ++recordsFetched_)
    prefetch(&recordOf(targetOf(expected_[recordsFetched_].candidate)));
}

u32 PoolLoop::takeChunk(u32 count) {
  const u64 first = r_.status->leap.next;
  foreseen_ = recordsFetched_ = listsFetched_ = 0;
  const Pace pace = paceFor(habits_.foresees, glances_ != 0);
  u32 newborn = r_.status->nodeSlots;
  for (u32 i = 0, drawn = 0; i < count; i += pace.stage) {
    if (i + pace.stage + pace.entriesAhead > drawn) {
      drawPoolCandidates(r_, sites_.data(), first, {drawn, drawn + piece}, chunk_);
      if (habits_.drawsProbesAhead) drawOpeningProbes(r_.random, first, {drawn, drawn + piece}, chunk_);
      double* waits = r_.rules->needsTimes ? &chunk_.wait[drawn] : nullptr;
      if (!r_.rules->canLeap)
        drawArrivals(r_.random, Purpose::Arrival, first + drawn, piece, waits, &chunk_.bits[drawn]);
      if (birthSource_ != none) {
        newborn = team_.memos.births.foresee(r_, chunk_, {drawn, lesser(drawn + piece, greater(count, drawn))},
                                             birthSource_ * PoolSteps::ofEachSource, newborn);
      }
      drawn += piece;
    }
    if (habits_.foresees) fetchForEdits();
    const u32 reached = takeStage({i, lesser(i + pace.stage, count)});
    if (table_.leapMustEnd || timeIsUp_) return reached;
  }
  return count;
}

PoolLoop::QuickTargets PoolLoop::quickTargetsOf(const Source& source) const {
  const GeneralRule& form = r_.rules->general.list[source.rule];
  QuickTargets quick{};
  const bool readsItsList = source.sites == Source::Nodes && !r_.rules->arePlain;
  const bool editsBothEnds = form.effects[0].dropsLink() && table_.plan.owners.empty();
  quick.editsOther = source.otherActs || readsItsList || editsBothEnds;
  if (form.nodes > form.siteNodes()) quick.states = form.soughtAs(form.nodes - 1, r_.rules->states);
  if (quick.states.empty()) return quick;

  const NodesOfStates targets(r_, quick.states);
  u32 pools = 0;
  targets.forEachPool([&](Pool& own) {
    quick.pool = &own;
    quick.entries = network_.pools().entries(own);
    ++pools;
  });
  quick.applies = pools <= 1 && targets.room() > 0;
  quick.room = quick.applies ? targets.room() : 0;
  return quick;
}

void PoolLoop::prepareLeap() {
  const PoolCandidates candidates(r_);
  const u32 arena = chunk_.placeOf(r_.work());
  for (u32 i = 0; i < r_.rules->sources; ++i) {
    const u8 pool = table_.ofSource[i];
    const u32 firstPlace = pool == noPool ? none : arena + table_.pools[pool].start;
    sites_[i] = {i * PoolSteps::ofEachSource, firstPlace, candidates.cellBits(i)};
    quickTargets_[i] = quickTargetsOf(table_.sources[i]);
    if (table_.sources[i].sites == Source::Network && r_.rules->birthLinks > 0) birthSource_ = lesser(birthSource_, i);

    const PoolSteps::Glance& glance = steps_.glanceOf(i);
    weighings_[i] = {-1, 0, ~u64{0}};
    if (glance.weighs) {
      const double top = candidates.rateAtASite(i);
      const double rate = r_.rates().least[table_.sources[i].rule];
      const double sure = top > 0 ? rate * r_.rules->general.leastWeight / top : 0;
      weighings_[i] = {top, rate, static_cast<u64>(std::max(sure - 1e-9, 0.0) * 0x1p64)};
      weights_ = network_.rows().weights();
    }
    if (glance.kinds != everyKind) kinds_ = network_.rows().kinds();
    if (glance.picksByLength) lengthsUpTo_ = network_.rows().lengthsUpTo();
    if (glance.weighs || glance.kinds != everyKind) glances_ |= ReadingTraits;
    if (glance.picksNeighbour) glances_ |= PickingNeighbours;
    if (glance.picksByLength) glances_ |= PickingByLength;
  }
}

/// Each costs a little for every candidate, so it pays only if enough of them need it.
void PoolLoop::chooseWhatToDoAhead() {
  constexpr u32 enoughToJudge = 4096;
  if (habits_.candidates < enoughToJudge) return;
  const bool foresees = 16 * habits_.editsOfOthers > habits_.candidates;
  habits_ = {foresees, (foresees ? 24 : 8) * habits_.searches > habits_.candidates};
}

[[gnu::noinline]] void PoolLoop::takeLeap() {
  LeapPlan& plan = r_.status->leap;
  prepareLeap();
  timeIsUp_ = false;
  if ((glances_ & PickingByLength) != 0) found_ = {};  // since the last leap may have looked beyond its end
  while (leap_.isUnderWay()) {
    const u32 taken = takeChunk(static_cast<u32>(lesser<u64>(chunkSize, plan.end - plan.next)));
    if (!timeIsUp_) leap_.stopIfNeeded(plan.next + taken - 1);
    plan.next += taken;
    if (timeIsUp_) plan.end = plan.next;
    habits_.candidates += taken;
    chooseWhatToDoAhead();
  }
  witness_.finish();
  inFull_.finish();
}

[[gnu::flatten]] void PoolLoop::run(double until, u64 candidates) {
  const i64 budgetLeft = r_.status->budget - static_cast<i64>(candidates);
  while (leap_.canBegin(until) && r_.status->budget > budgetLeft) {
    leap_.begin(team_, until);
    if (leap_.isUnderWay()) takeLeap();
  }
}

}  // namespace coevo::cpu
