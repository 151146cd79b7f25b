#include "cpu/event_recorder.hpp"

#include <utility>

namespace coevo::cpu {

using engine::Realization;

void EventRecorder::begin(const Realization& r) {
  nextNumber_ = r.status->nodeSlots;
  numberInSlot_.resize(nextNumber_);
  std::iota(numberInSlot_.begin(), numberInSlot_.end(), 0);
  seen_ = 0;
  if (!std::exchange(hasBegun_, true)) listener_.onStart({r.states, nextNumber_});
}

void EventRecorder::tell(const LoggedEvent& event) {
  if (++seen_ <= told_) return;
  told_ = seen_;
  listener_.onEvent(event);
}

void EventRecorder::afterEffect(const Realization& r, u32 rule, EffectRecord effect) {
  if (effect.kind == Effect::Birth) {
    numberInSlot_.resize(effect.node + 1);
    numberInSlot_.back() = nextNumber_++;
  }
  for (u32* slot : {&effect.node, &effect.other, &effect.target}) *slot = *slot == none ? none : numberInSlot_[*slot];
  const engine::Task task = r.status->task;
  const bool hasNoTime = task == engine::Task::Leap || (task == engine::Task::Pools && !r.rules->needsTimes);
  if (!hasNoTime) return tell({r.status->time, rule, effect});
  untimed_.push_back({0, rule, effect});
  places_.push_back(engine::placeInLeap(*r.status, r.status->leap.next).place);
}

void EventRecorder::endLeap(const Realization& r) {
  if (untimed_.empty()) return;
  std::vector<u32> distinct = places_;  // since an event may have several effects
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const std::vector<double> times = timesInLeap(placeInLeap(*r.status, r.status->leap.first), r.random, distinct);
  for (std::size_t i = 0, event = 0; i < untimed_.size(); ++i) {
    if (distinct[event] != places_[i]) ++event;
    tell({times[event], untimed_[i].rule, untimed_[i].effect});
  }
  untimed_.clear();
  places_.clear();
}

}  // namespace coevo::cpu
