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

Parties EventRecorder::numbered(const Realization& r, u32 rule, Parties slots) {
  const Rule& fired = r.rules->list[rule];
  if (fired.ratePer() == RatePer::Network) {
    numberInSlot_.resize(r.status->nodeSlots);
    numberInSlot_.back() = nextNumber_++;
    return {.actor = numberInSlot_.back()};
  }
  const bool makesLink = fired.createsLink() || !fired.targets.empty();
  return {.actor = numberInSlot_[slots.actor],
          .partner = fired.actsOnLink() ? numberInSlot_[slots.partner] : none,
          .target = makesLink ? numberInSlot_[slots.target] : none};
}

void EventRecorder::tell(const LoggedEvent& event) {
  if (++seen_ <= told_) return;
  told_ = seen_;
  listener_.onEvent(event);
}

void EventRecorder::afterEvent(const Realization& r, u32 rule, Parties slots) {
  tell({r.status->time, rule, numbered(r, rule, slots)});
}

void EventRecorder::afterDeed(const Realization& r, u32 rule, const engine::Deed& deed) {
  if (deed.kind == Effect::Birth) {
    numberInSlot_.resize(r.status->nodeSlots);
    numberInSlot_.back() = nextNumber_++;
  }
  const auto numberOf = [&](u32 slot) { return slot == none ? none : numberInSlot_[slot]; };
  if (deed.kind == Effect::Switch) {
    return tell({.time = r.status->time,
                 .rule = rule,
                 .nodes = {numberOf(deed.node), numberOf(deed.other)},
                 .switched = {{deed.from, deed.to}}});
  }
  const RuleKind ofChange = deed.other == none ? RuleKind::Spontaneous : RuleKind::Contact;
  const std::map<Effect::Kind, RuleKind> kinds = {{Effect::Change, ofChange},       {Effect::Birth, RuleKind::Birth},
                                                  {Effect::Cut, RuleKind::Cut},     {Effect::Move, RuleKind::Rewire},
                                                  {Effect::Join, RuleKind::Create}, {Effect::Death, RuleKind::Death}};
  tell({r.status->time,
        rule,
        {numberOf(deed.node), numberOf(deed.other), numberOf(deed.target)},
        Rule{kinds.at(deed.kind), deed.from, vacant, deed.to}});
}

void EventRecorder::afterCandidate(const Realization& r, u64 candidate, u32 rule, Parties slots) {
  untimed_.push_back({0, rule, numbered(r, rule, slots)});
  places_.push_back(engine::placeInLeap(*r.status, candidate).place);
}

void EventRecorder::endLeap(const Realization& r) {
  const engine::LeapClock clock(r.random, engine::placeInLeap(*r.status, r.status->leap.first));
  const std::vector<double> times = clock.timesAt(places_);
  for (std::size_t i = 0; i < times.size(); ++i) tell({times[i], untimed_[i].rule, untimed_[i].nodes});
  untimed_.clear();
  places_.clear();
}

}  // namespace coevo::cpu
