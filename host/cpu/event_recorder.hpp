// Turns the events of one realization into a log, in which each has its exact time and each node keeps one number.
#pragma once

#include "coevo/engine/segment.hpp"

namespace coevo::cpu {

/// One effect of an event. The nodes of the start keep their numbers, and newborns are numbered on.
struct LoggedEvent {
  double time;
  u32 rule;  ///< or `none` for an intervention
  EffectRecord effect;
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

  /// Its nodes are given by their slots. It is of the leap's next candidate, if a leap is under way.
  void afterEffect(const engine::Realization& r, u32 rule, EffectRecord effect);

  /// After a leap's last candidate, and before the clock moves on.
  void endLeap(const engine::Realization& r);
  void beforeCompaction(const engine::Realization& r) { engine::dropVacant(numberInSlot_, r.states); }

 private:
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
