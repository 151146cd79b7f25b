// The exact times of a leap's candidates. Host code only.
//
// A leap's n candidates lie uniformly in its span of time, whatever they do. So their times can be drawn afterwards:
// first that of the middle candidate, then that of the middle of each half, and so on. Each draw is addressed by its
// candidate. One time then takes log n draws, and is the same whichever others are asked for.
#pragma once

#include <span>
#include <vector>

#include "coevo/engine/early_stop.hpp"

namespace coevo::engine {

class LeapClock {
 public:
  /// The leap is over. Its `place` is not used.
  LeapClock(Random random, const EventTime& leap) : random_(random), leap_(leap) {}

  /// Of the candidates at these ascending places, from 1.
  std::vector<double> timesAt(std::span<const u32> places) const {
    std::vector<double> times;
    times.reserve(places.size());
    const bool endedEarly = leap_.gapsDropped > 0;
    const Mark last =
        endedEarly ? Mark{leap_.candidates, timeOfEarlyEnd(random_, leap_)} : Mark{leap_.candidates + 1, leap_.end};
    bisect({0, leap_.begin}, last, places, times);
    return times;
  }

 private:
  /// A place whose time is known.
  struct Mark {
    u32 place;
    double time;
  };

  /// The places are after `from`, and not after `to`.
  void bisect(Mark from, Mark to, std::span<const u32> places, std::vector<double>& times) const {
    if (places.empty()) return;
    COEVO_EXPECT(from.place < places.front() && places.back() <= to.place);
    if (places.front() == to.place) return times.push_back(to.time);
    const u32 place = from.place + (to.place - from.place) / 2;
    const Stream stream{random_, Purpose::EventTime, leap_.first + place - 1};
    const double share = shareOfTheWay(place - from.place, to.place - place, stream);
    const Mark middle{place, lesser(to.time, from.time + share * (to.time - from.time))};
    const auto early = static_cast<std::size_t>(std::ranges::upper_bound(places, place) - places.begin());
    bisect(from, middle, places.first(early), times);
    bisect(middle, to, places.subspan(early), times);
  }

  Random random_;
  EventTime leap_;
};

inline double timeOf(const EventTime& event, Random random) {
  if (event.candidates == 0) return event.begin;
  return LeapClock(random, event).timesAt({&event.place, 1}).front();
}

}  // namespace coevo::engine
