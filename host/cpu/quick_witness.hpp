// Does a Witness's work for the plain events of a leap, with no branch that a CPU could mispredict.
#pragma once

#include "coevo/engine/witness.hpp"

namespace coevo::cpu {

using namespace engine;

/// What a candidate adds to the counts. By default it is nothing.
struct alignas(4) SeenEvent {
  static constexpr u8 noRule = maxRules;

  u8 rule = noRule;
  State from = vacant, to = vacant;

  /// Of a plain rule.
  static SeenEvent of(const Rules& rules, u32 index) {
    const Rule& rule = rules.list[index];
    return {static_cast<u8>(index), rule.changesNode() ? rule.actor : vacant, rule.result};
  }
};

/// It counts each event, and calls the Witness only when a number of nodes leaves the range that holds no news.
class QuickWitness {
 public:
  explicit QuickWitness(const Realization& r)
      : r_(r), nodes_(r.population().inState), seesEvents_(r.layout->watch.seesEvents) {
    if (r.status->hasNodeCounts) takeRanges();
  }

  /// If so, the caller must look().
  bool isNews(SeenEvent event, u64 candidate) {
    const u32 left = nodes_[event.from] -= 1;
    const u32 reached = nodes_[event.to] += 1;
    if (seesEvents_) {
      fired_[event.rule] += 1;
      const u64 matters = 0 - u64{matters_[event.rule]};
      lastThatMattered_ = (candidate & matters) | (lastThatMattered_ & ~matters);
      itsTime_ = (bitsOf(r_.status->time) & matters) | (itsTime_ & ~matters);
    }
    return (u32{left < fewest_[event.from]} | u32{reached > most_[event.to]}) != 0;
  }

  /// Gives whether the leap must end with this candidate.
  [[gnu::noinline]] bool look(u64 candidate) {
    handOver();
    const bool mustEnd = Witness(r_).lookAtNodes(timeOf(candidate, r_.status->time));
    takeRanges();
    return mustEnd;
  }

  /// Before and after events that the Witness is shown directly.
  void handOver() {
    if (!seesEvents_ || lastThatMattered_ == noCandidate) return;
    r_.tally().lastThatMattered = timeOf(lastThatMattered_, std::bit_cast<double>(itsTime_));
    lastThatMattered_ = noCandidate;
  }
  void takeBack() {
    if (seesEvents_ && r_.tally().present != present_) takeRanges();
  }

  /// Before the leap ends.
  void finish() {
    handOver();
    for (u32 rule = 0; seesEvents_ && rule < r_.rules->count; ++rule)
      r_.counters()[rule] += std::exchange(fired_[rule], 0);
  }

 private:
  static constexpr u64 noCandidate = ~u64{0};

  EventTime timeOf(u64 candidate, double clock) const {
    return r_.rules->needsTimes ? exactly(clock) : placeInLeap(*r_.status, candidate);
  }

  void takeRanges() {
    const Witness witness(r_);
    for (u32 state = 0; state < r_.rules->states; ++state) {
      const Witness::Range range = witness.rangeWithoutNews(state);
      fewest_[state] = range.fewest;
      most_[state] = range.most;
    }
    most_[vacant] = none;
    if (!seesEvents_ || (hasRules_ && present_ == r_.tally().present)) return;
    hasRules_ = true;
    present_ = r_.tally().present;
    for (u32 rule = 0; rule < r_.rules->count; ++rule) matters_[rule] = witness.matters(rule) ? 1 : 0;
  }

  const Realization& r_;
  std::array<u32, stateCodes>& nodes_;
  bool seesEvents_;
  bool hasRules_ = false;
  StateSet present_;
  u64 lastThatMattered_ = noCandidate, itsTime_ = 0;
  std::array<u32, stateCodes> fewest_{}, most_{};
  std::array<u8, maxRules + 1> matters_{};
  std::array<u32, maxRules + 1> fired_{};
};

}  // namespace coevo::cpu
