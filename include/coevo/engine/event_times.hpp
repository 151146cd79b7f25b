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

/// A place among a leap's candidates, counted from 1, whose time is known.
struct TimedPlace {
  u32 place;
  double time;
};

/// Appends the times of the places, which are after `from` and not after `to`. Place 1 has the number `first`.
inline void bisect(Random random, u64 first, TimedPlace from, TimedPlace to, std::span<const u32> places,
                   std::vector<double>& times) {
  if (places.empty()) return;
  COEVO_EXPECT(from.place < places.front() && places.back() <= to.place);
  if (places.front() == to.place) return times.push_back(to.time);
  const u32 place = from.place + (to.place - from.place) / 2;
  const double share =
      shareOfTheWay(place - from.place, to.place - place, {random, Purpose::EventTime, first + place - 1});
  const TimedPlace middle{place, lesser(to.time, from.time + share * (to.time - from.time))};
  const auto early = static_cast<std::size_t>(std::ranges::upper_bound(places, place) - places.begin());
  bisect(random, first, from, middle, places.first(early), times);
  bisect(random, first, middle, to, places.subspan(early), times);
}

/// Of the candidates at these ascending places, in a leap that is over.
inline std::vector<double> timesInLeap(const EventTime& leap, Random random, std::span<const u32> places) {
  TimedPlace last{leap.candidates + 1, leap.end};
  if (leap.gapsDropped > 0) last = {leap.candidates, timeOfEarlyEnd(random, leap)};  // it ended early
  std::vector<double> times;
  bisect(random, leap.first, {0, leap.begin}, last, places, times);
  return times;
}

inline double timeOf(const EventTime& event, Random random) {
  return event.candidates == 0 ? event.begin : timesInLeap(event, random, {&event.place, 1}).front();
}

}  // namespace coevo::engine
