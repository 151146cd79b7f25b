// The ends of stays, in the order of their times.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// For one lane. It is a priority queue much like a ladder queue (Tang, Goh and Thng 2005). Ends beyond a horizon wait
/// in no order. When all nearer ones are gone, the horizon moves on, and those that it passes are sorted by
/// distribution, in constant time for each. Those that are added within the horizon go into a heap.
///
/// Ties go by node, so what comes next does not depend on how the queue was built. A GPU's team searches the nearer
/// ends side by side, and leaves them loose. They are put in order when the first is dropped here.
class StayQueue {
 public:
  COEVO_FN explicit StayQueue(const Realization& r)
      : sizes_(r.population().stays),
        room_(stayQueueRoom(r.layout->capacity)),
        heap_(r.at<StayEnd>(r.layout->stayQueue)),
        sorted_(heap_ + room_) {}

  COEVO_FN void clear() const { sizes_ = {}; }
  COEVO_FN bool isEmpty() const { return sizes_.heaped == 0 && sizes_.next == sizes_.sorted; }
  COEVO_FN bool isFull() const { return sizes_.heaped + sizes_.waiting == room_; }

  COEVO_FN StayEnd first() const { return heapLeads() ? heap_[0] : sorted_[sizes_.next]; }
  /// One whose stay will probably end after about so many others.
  COEVO_FN u32 nodeAfter(u32 others) const {
    return sizes_.next + others < sizes_.sorted ? sorted_[sizes_.next + others].node : 0;
  }

  COEVO_FN void add(StayEnd end) const {
    COEVO_EXPECT(!isFull());
    if (sizes_.hasHorizon && end.time > sizes_.horizon) {
      heap_[room_ - ++sizes_.waiting] = end;
      return;
    }
    sizes_.isLoose ? addLoosely(end) : addToHeap(end);
    if (sizes_.hasHorizon || sizes_.heaped < 2 * fewEnds) return;
    while (sizes_.heaped > 0) heap_[room_ - ++sizes_.waiting] = heap_[--sizes_.heaped];
    moveHorizon();
  }

  COEVO_FN void dropFirst() const {
    if (sizes_.isLoose) tighten();
    COEVO_EXPECT(!isEmpty());
    if (heapLeads()) {
      std::pop_heap(heap_, heap_ + sizes_.heaped--, IsAfter());
    } else {
      sizes_.next += 1;
    }
    if (isEmpty() && sizes_.hasHorizon) moveHorizon();
  }

 private:
  /// For so few, the heap alone is quicker.
  static constexpr u32 fewEnds = 64;

  struct IsAfter {
    COEVO_FN bool operator()(StayEnd a, StayEnd b) const { return b.isBefore(a); }
  };

  COEVO_FN bool heapLeads() const {
    return sizes_.heaped > 0 && (sizes_.next == sizes_.sorted || heap_[0].isBefore(sorted_[sizes_.next]));
  }

  COEVO_FN void addToHeap(StayEnd end) const {
    heap_[sizes_.heaped++] = end;
    std::push_heap(heap_, heap_ + sizes_.heaped, IsAfter());
  }

  COEVO_FN void addLoosely(StayEnd end) const {
    COEVO_EXPECT(sizes_.hasHorizon);
    if (sizes_.heaped > 0 && end.isBefore(heap_[0])) end = std::exchange(heap_[0], end);
    heap_[sizes_.heaped++] = end;
  }

  /// Without the entries that the team has struck out, by giving them an infinite time.
  COEVO_APART void tighten() const {
    const u32 count = std::exchange(sizes_.heaped, 0);
    for (u32 i = 0; i < count; ++i) {
      if (heap_[i].time < unbounded) addToHeap(heap_[i]);
    }
    sizes_.isLoose = false;
  }

  COEVO_APART void moveHorizon() const {
    COEVO_EXPECT(isEmpty());
    StayEnd* waiting = heap_ + room_ - sizes_.waiting;
    const u32 count = sizes_.waiting;
    if (count < fewEnds) {
      clear();
      for (u32 i = 0; i < count; ++i) addToHeap(waiting[i]);
      return;
    }
    const double horizon = earlyTimeAmong(waiting, count);
    u32 passed = 0;
    u32 kept = 0;
    // The early ends go to `sorted_`, and the rest close up at the back. Each is written to both, to spare a branch.
    for (u32 i = count; i-- > 0;) {
      const StayEnd end = sorted_[passed] = waiting[i];
      waiting[count - 1 - kept] = end;
      passed += end.time <= horizon ? 1 : 0;
      kept = count - i - passed;
    }
    sizes_ = {.waiting = kept, .hasHorizon = true, .horizon = horizon};
    distribute(sorted_, passed, waiting);
    finishSorting(waiting, passed);
  }

  /// The third earliest of a sample of 16, so about a sixth of all come by then.
  static COEVO_FN double earlyTimeAmong(const StayEnd* ends, u32 count) {
    double first = unbounded;
    double second = unbounded;
    double third = unbounded;
    for (u32 i = 0; i < 16; ++i) {
      const double time = ends[i * (count / 16)].time;
      third = lesser(third, greater(second, time));
      second = lesser(second, greater(first, time));
      first = lesser(first, time);
    }
    return third;
  }

  /// A counting sort into as many equal bins of time as there are ends.
  COEVO_FN void distribute(const StayEnd* ends, u32 count, StayEnd* to) const {
    double earliest = unbounded;
    for (u32 i = 0; i < count; ++i) earliest = lesser(earliest, ends[i].time);
    const double binsInUnitTime = (count - 1) / greater(sizes_.horizon - earliest, 1e-200);
    const auto binOf = [=](StayEnd end) { return static_cast<u32>((end.time - earliest) * binsInUnitTime); };
    u32* binEnds = reinterpret_cast<u32*>(sorted_ + room_);
    for (u32 bin = 0; bin < count; ++bin) binEnds[bin] = 0;
    for (u32 i = 0; i < count; ++i) binEnds[binOf(ends[i])] += 1;
    for (u32 bin = 1; bin < count; ++bin) binEnds[bin] += binEnds[bin - 1];
    for (u32 i = 0; i < count; ++i) to[--binEnds[binOf(ends[i])]] = ends[i];
  }

  /// By insertion. An end that is far from its place goes to the heap, so that a crowded bin costs no more than that.
  COEVO_FN void finishSorting(const StayEnd* ends, u32 count) const {
    constexpr u32 far = 8;
    u32 size = 0;
    for (u32 i = 0; i < count; ++i) {
      const StayEnd end = ends[i];
      if (size >= far && end.isBefore(sorted_[size - far])) {
        addToHeap(end);
        continue;
      }
      u32 place = size++;
      for (; place > 0 && end.isBefore(sorted_[place - 1]); --place) sorted_[place] = sorted_[place - 1];
      sorted_[place] = end;
    }
    sizes_.sorted = size;
  }

  StayQueueSizes& sizes_;
  u32 room_;
  StayEnd* heap_;  ///< at the front of an array, at whose back the others wait
  StayEnd* sorted_;
};

}  // namespace coevo::engine
