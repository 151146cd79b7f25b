// What the engine notes of a realization beside its samples. Noting things never changes a realization's course.
#pragma once

#include "coevo/core/stopping.hpp"

namespace coevo::engine {

/// What a job asks for. With none of it, nothing is noted.
struct Watch {
  bool seesEvents = false;        ///< one by one, for a Tally. Counter i is then how often rule i has fired.
  bool endsAtStop = false;        ///< the last sample time is infinite, and that sample is taken at the stop
  bool describesNetwork = false;  ///< at the end: its components and triangles
  bool keepsStates = false;       ///< at the end, of each node of the start
  /// Links are counted only to tell whether it has stopped by the last sample. Where that needs none, they are 0.
  bool linksOnlyTellTheStop = false;

  u32 storedStates = 0;  ///< for restarts, which have counters of their own; see restarts.hpp
  bool storesLinks = false;

  u32 counters = 0;  ///< they follow the counts of each sample

  bool looksAtTheEnd() const { return seesEvents || describesNetwork || keepsStates; }
};

/// When an event happened. A leap gives its candidates no times, so this says which one it was, and event_times.hpp
/// works out the time of the few that are wanted.
struct EventTime {
  double begin, end;  ///< of the leap as it was planned. Outside a leap, both are the event's time.
  u64 first;          ///< the number of the leap's first candidate
  u32 candidates;     ///< that the leap took; 0 outside a leap
  u32 gapsDropped;    ///< as in LeapPlan
  u32 place;          ///< among those candidates, from 1
};

/// What follows from a realization's events so far.
struct Tally {
  RuleSet rulesThatMatter;  ///< with the states that are present now
  EventTime lastThatMattered;
  StateSet present;
  std::array<u32, maxStates> peaks;
  std::array<EventTime, maxStates> peakAt;  ///< when each was first reached
};

/// Of a network, without its vacant slots.
struct Topology {
  u64 components = 0;  ///< a node with no link is one
  u64 largestComponent = 0;
  u64 triangles = 0;

  bool operator==(const Topology&) const = default;
};

/// A stored state begins with this. Its counts, its nodes' states, its links and their weights follow, each in whole
/// 64-bit words.
struct StoredSizes {
  u32 nodeSlots, liveNodes;
  u32 linkSlots;  ///< 0 unless the links are stored
  u32 sentinel;   ///< or `none`

  static constexpr u64 countsAt = 2;
  static COEVO_FN u64 statesAt(u32 chains) { return countsAt + chains; }
  COEVO_FN u64 linksAt(u32 chains) const { return statesAt(chains) + (u64{nodeSlots} + 7) / 8; }
  COEVO_FN u64 weightsAt(u32 chains) const { return linksAt(chains) + linkSlots; }
  COEVO_FN u64 words(u32 chains, bool hasWeights) const { return weightsAt(chains) + (hasWeights ? linkSlots : 0); }
};

/// Of a job that sees events. Under general rules the counts cannot show that no rule can fire, so the last counter is
/// 1 if the engine has found that.
COEVO_FN u32 countersOfEvents(const Rules& rules) { return rules.count + (rules.hasTimeline ? 1 : 0); }

/// The counters of a job with restarts.
enum RestartCounter : u32 {
  RestartedNow,  ///< 1 if this sample is of a stored state, and else 0
  StoredSoFar,
  NextSampleToStore,
  RestartCounters,
};

}  // namespace coevo::engine
