// Turns the events of one realization into a log, in which each has its exact time and each node keeps one number.
#pragma once

#include "coevo/engine/general/effects.hpp"
#include "coevo/engine/segment.hpp"

namespace coevo::cpu {

/// The nodes that take part in an event, or `none`.
struct Parties {
  u32 actor = none;    ///< it changes, dies, is born, or keeps the link
  u32 partner = none;  ///< the other end of the link on which the event happens
  u32 target = none;   ///< the new end of a link
};

/// The nodes of the start keep their numbers, and newborns are numbered on.
struct LoggedEvent {
  double time;
  u32 rule;  ///< or `none` for an intervention
  Parties nodes;
  /// Under general rules each effect is logged by itself, as the plain rule that would have had it.
  std::optional<Rule> effect = {};
  std::optional<std::pair<LinkKind, LinkKind>> switched = {};  ///< in place of that: from one kind of link to another
};

struct EventListener {
  std::function<void(std::span<const State> states)> onStart;
  std::function<void(const LoggedEvent&)> onEvent;
};

class EventRecorder {
 public:
  explicit EventRecorder(EventListener listener) : listener_(std::move(listener)) {}

  /// At t = 0. A realization that outgrows its slots begins again, and the listener is not told anything twice.
  void begin(const engine::Realization& r);

  // The parties are given by their slots.
  void afterEvent(const engine::Realization& r, u32 rule, Parties slots);
  void afterDeed(const engine::Realization& r, u32 rule, const engine::Deed& deed);
  void afterCandidate(const engine::Realization& r, u64 candidate, u32 rule, Parties slots);

  /// After a leap's last candidate, and before the clock moves on.
  void endLeap(const engine::Realization& r);
  void beforeCompaction(const engine::Realization& r) { engine::dropVacant(numberInSlot_, r.states); }

 private:
  Parties numbered(const engine::Realization& r, u32 rule, Parties slots);
  void tell(const LoggedEvent& event);

  EventListener listener_;
  std::vector<u32> numberInSlot_;
  u32 nextNumber_ = 0;
  bool hasBegun_ = false;
  u64 seen_ = 0, told_ = 0;

  // Of the leap that is under way.
  std::vector<LoggedEvent> untimed_;
  std::vector<u32> places_;
};

}  // namespace coevo::cpu
