// Stays whose lengths are not exponential. A node that enters such a state draws the time at which it will leave, and
// a queue holds those times.
#pragma once

#include "coevo/engine/general/picks.hpp"

namespace coevo::engine {

/// For one lane, and a model that has such stays. The queue is a heap, ordered by time and then by node, so what comes
/// next does not depend on how it was built. The entry of a stay that ended early is dropped when it comes to the top.
class Stays {
 public:
  COEVO_FN explicit Stays(const ListedNetwork& network)
      : network_(network),
        r_(network.realization()),
        ends_(r_.nodeValues(r_.layout->traits.attributes)),
        enders_(r_.nodeValues(r_.layout->traits.attributes + 1)),
        queue_(r_.at<StayEnd>(r_.layout->stayQueue)),
        size_(r_.population().staysQueued) {}

  /// A node has entered its state, or has died. If several timed rules apply, the first to come ends the stay.
  COEVO_FN void begin(u32 node) const {
    ends_[node] = unbounded;
    if (r_.rules->general.timedOf[network_.state(node)] != 0) drawEnd(node);
  }

  /// Infinite if there is none.
  COEVO_FN double nextEnd() const {
    while (size_ > 0 && ends_[queue_[0].node] != queue_[0].time) pop();
    return size_ > 0 ? queue_[0].time : double{unbounded};
  }

  // Of the stay that nextEnd() has just found.
  COEVO_FN u32 nextNode() const { return queue_[0].node; }
  COEVO_FN u32 nextRule() const { return static_cast<u32>(enders_[nextNode()]); }

  COEVO_FN void clearQueue() const { size_ = 0; }

  COEVO_FN void enqueue(u32 node) const {
    if (ends_[node] == unbounded) return;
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

  COEVO_FN u32 earlier(u32 a, u32 b) const { return a + (b - a) * (isBefore(queue_[b], queue_[a]) ? 1 : 0); }

  COEVO_APART void drawEnd(u32 node) const {
    const GeneralRules& rules = r_.rules->general;
    const NamedNodes nodes{node};
    const double now = r_.status->time;
    Stream stream{r_.random, Purpose::Stay, r_.timeline().staysBegun++};
    for (u64 left = rules.timedOf[network_.state(node)]; left != 0; left &= left - 1) {
      const GeneralRule& rule = rules.list[lowestBit(left)];
      std::array<double, 2> numbers;
      COEVO_NOT_UNROLLED
      for (u32 part = 0; part < 2; ++part)
        numbers[part] = valueAt(network_, nodes, rule.stepsOf(part), rule.lengthOf(part));
      const double first = numbers[0];
      const double second = numbers[1];
      if (!fitsLaw(rule.law, first, second)) return noteFault(network_, Fault::OfStay, lowestBit(left), first, nodes);
      // However short, it moves the clock, so that a cycle of stays cannot hold it up.
      const double end = greater(now + drawFrom(rule.law, first, second, stream), now * (1 + 0x1p-52) + 0x1p-1000);
      if (end >= ends_[node]) continue;
      ends_[node] = end;
      enders_[node] = lowestBit(left);
    }
    if (size_ < 2 * r_.layout->capacity.nodes) return enqueue(node);
    clearQueue();
    for (u32 each = 0; each < network_.nodeSlots(); ++each) enqueue(each);
  }

  COEVO_APART void pop() const {
    const StayEnd last = queue_[--size_];
    u32 place = 0;
    for (u32 child = 1; child < size_; child = fanOut * place + 1) {
      u32 first = child;
      if (child + fanOut <= size_) {
        first = earlier(earlier(child, child + 1), earlier(child + 2, child + 3));
      } else {
        for (u32 other = child + 1; other < size_; ++other) first = earlier(first, other);
      }
      if (!isBefore(queue_[first], last)) break;
      queue_[place] = queue_[first];
      place = first;
    }
    queue_[place] = last;
    prefetch(enders_ + queue_[0].node);
    for (u32 next = 1; next < lesser(1 + fanOut, size_); ++next) prefetch(ends_ + queue_[next].node);
  }

  const ListedNetwork& network_;
  const Realization& r_;
  double* ends_;    ///< by node
  double* enders_;  ///< the rules that will end them
  StayEnd* queue_;
  u32& size_;
};

}  // namespace coevo::engine
