// Stays whose lengths are not exponential. A node that enters such a state draws the time at which it will leave, and
// a queue holds those times.
#pragma once

#include "coevo/engine/rules/formulas.hpp"

namespace coevo::engine {

/// For one lane, and a model that has such stays. The queue is a heap, ordered by time and then by node, so what comes
/// next does not depend on how it was built. The entry of a stay that ended early is dropped when it comes to the top.
class Stays {
 public:
  COEVO_FN explicit Stays(const Realization& r)
      : r_(r),
        ends_(r_.nodeValues(r_.layout->traits.attributes)),
        enders_(r_.nodeValues(r_.layout->traits.attributes + 1)),
        queue_(r_.stayQueue()),
        size_(r_.population().staysQueued) {}

  /// A node has entered a state that timed rules end. If several apply, the first to come ends the stay.
  template <class View>
  COEVO_APART void begin(const View& network, u32 node) const {
    const GeneralRules& rules = r_.rules->general;
    const NamedNodes nodes{node};
    const double now = r_.status->time;
    Stream stream{r_.random, Purpose::Stay, r_.timeline().staysBegun++};
    double earliest = unbounded;
    for (u64 left = rules.timedOf[r_.states[node]]; left != 0; left &= left - 1) {
      const GeneralRule& rule = rules.list[lowestBit(left)];
      std::array<double, 2> ofLaw{};
      COEVO_NOT_UNROLLED
      for (u32 part = 0; part < 2; ++part)
        ofLaw[part] = valueAt(network, nodes, rule.stepsOf(part), rule.lengthOf(part));
      const auto [first, second] = ofLaw;
      if (!fitsLaw(rule.law, first, second)) return noteFault(network, Fault::OfStay, lowestBit(left), first, nodes);
      // However short, it moves the clock, so that a cycle of stays cannot hold it up.
      const double end = greater(now + drawFrom(rule.law, first, second, stream), now * (1 + 0x1p-52) + 0x1p-1000);
      if (end >= earliest) continue;
      earliest = end;
      enders_[node] = lowestBit(left);
    }
    ends_[node] = earliest;
    if (size_ < 2 * r_.layout->capacity.nodes) return enqueue(node);
    clearQueue();
    for (u32 each = 0; each < r_.status->nodeSlots; ++each) enqueue(each);
  }

  COEVO_FN bool isTimed(State state) const { return r_.rules->general.timedOf[state] != 0; }

  /// Infinite if there is none.
  COEVO_FN double nextEnd() const {
    while (size_ > 0 && !holds(queue_[0])) pop();
    return size_ > 0 ? queue_[0].time : double{unbounded};
  }

  // Of the stay that nextEnd() has just found.
  COEVO_FN u32 nextNode() const { return queue_[0].node; }
  COEVO_FN u32 nextRule() const { return static_cast<u32>(enders_[nextNode()]); }

  COEVO_FN void clearQueue() const { size_ = 0; }

  COEVO_FN void enqueue(u32 node) const {
    if (!isTimed(r_.states[node]) || ends_[node] == unbounded) return;
    const StayEnd entry{ends_[node], node};
    u32 place = size_++;
    for (; place > 0 && isBefore(entry, queue_[(place - 1) / fanOut]); place = (place - 1) / fanOut)
      queue_[place] = queue_[(place - 1) / fanOut];
    queue_[place] = entry;
  }

 private:
  static constexpr u32 fanOut = 4;

  /// Times are not negative, so their bits are in their order, and whole numbers compare without a branch.
  static COEVO_FN bool isBefore(StayEnd a, StayEnd b) {
    return bitsOf(a.time) < bitsOf(b.time) + (a.node < b.node ? 1 : 0);
  }

  struct Child {
    u64 time;
    u32 node, place;
  };
  COEVO_FN Child childAt(u32 place) const { return {bitsOf(queue_[place].time), queue_[place].node, place}; }

  static COEVO_FN Child earlier(Child a, Child b) {
    const u64 takesSecond = 0 - static_cast<u64>(b.time < a.time + (b.node < a.node ? 1 : 0));
    const auto either = [=](auto first, auto second) -> decltype(first) {
      return first ^ ((first ^ second) & takesSecond);
    };
    return {either(a.time, b.time), either(a.node, b.node), either(a.place, b.place)};
  }

  COEVO_FN bool holds(StayEnd entry) const { return isTimed(r_.states[entry.node]) && ends_[entry.node] == entry.time; }

  COEVO_APART void pop() const {
    const StayEnd last = queue_[--size_];
    u32 place = 0;
    for (u32 child = 1; child < size_; child = fanOut * place + 1) {
      const auto own = [&](u32 i) { return childAt(lesser(child + i, size_ - 1)); };
      const u32 first = earlier(earlier(own(0), own(1)), earlier(own(2), own(3))).place;
      if (!isBefore(queue_[first], last)) break;
      queue_[place] = queue_[first];
      place = first;
    }
    queue_[place] = last;
    prefetch(enders_ + queue_[0].node);
    for (u32 next = 1; next < lesser(1 + fanOut, size_); ++next) prefetch(ends_ + queue_[next].node);
  }

  const Realization& r_;
  double* ends_;    ///< by node, if its state is timed
  double* enders_;  ///< the rules that will end them
  StayEnd* queue_;
  u32& size_;
};

}  // namespace coevo::engine
