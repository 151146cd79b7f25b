// Decides what a realization does next. One lane runs it, between the tasks of the whole team.
//
// Whatever can change a result is decided from the network and the work counted so far, and never from a
// capacity, a team's size or a clock.
#pragma once

#include "coevo/engine/candidates.hpp"
#include "coevo/engine/cost.hpp"
#include "coevo/engine/direct.hpp"
#include "coevo/engine/poisson.hpp"

namespace coevo::engine {

class Planner {
 public:
  COEVO_FN Planner(const Realization& realization, Method asked)
      : r_(realization), status_(*realization.status), bands_(realization.rules->bands), asked_(asked) {}

  /// The next task on the way to the sample time `until`.
  COEVO_FN Task next(double until) {
    if (status_.bookmark.midway()) return status_.task;
    if (status_.task == Task::Leap) {
      if (status_.leap.next < status_.leap.end) return Task::Leap;
      status_.time = status_.leap.endTime;
    }
    status_.task = choose(until);
    status_.censusCurrent = status_.task == Task::Census || status_.task == Task::Sample;
    if (status_.censusCurrent) r_.census() = {};
    return status_.task;
  }

 private:
  /// A compaction costs about this many candidates for each slot.
  static constexpr double compactionCost = 3;
  static constexpr double longestLeap = 1 << 22;
  /// Switching methods has a price, so the other must be cheaper by this factor.
  static constexpr double switchMargin = 1.1;

  COEVO_FN Task choose(double until) {
    if (status_.time < until && (status_.budget <= 0 || targetsCollapsed(status_)) && !status_.frozen) {
      if (!status_.linksCurrent) return Task::ListLinks;
      if (!status_.censusCurrent) return Task::Census;
      review();
    }
    if (status_.frozen) status_.time = until;
    if (status_.time >= until) return withLinks(Task::Sample);
    if (needsCompaction()) return withLinks(Task::Compact);
    if (status_.method == Method::Leap) return planLeap(until);
    if (status_.index != WorkArea::Neighbours) return withLinks(Task::ListNeighbours);
    return hasRoomToGrow(r_) ? Task::Direct : Task::Outgrown;
  }

  COEVO_FN Task withLinks(Task task) const { return status_.linksCurrent ? task : Task::ListLinks; }

  COEVO_FN double slots() const { return static_cast<double>(status_.nodeSlots) + status_.linkSlots; }

  COEVO_FN double candidateRate(u32 nodeSlots, u32 linkEnd) const {
    return bands_.candidateRate(nodeSlots, linkEnd - status_.inertLinks);
  }

  /// Chooses the method from a fresh census, and how much work to do before the next one.
  COEVO_FN void review() {
    const Census& census = r_.census();
    const Forecast ahead = forecast(*r_.rules, census, status_.liveNodes);
    status_.frozen = ahead.events == 0;
    if (status_.frozen) return;

    Method method = asked_;
    if (method == Method::Auto) {
      const double margin = status_.method == Method::Direct ? 1 / switchMargin : switchMargin;
      const bool leapWouldStall = ahead.candidates * status_.time > 0x1p52;  // too short to move the clock
      method = leapWouldStall || ahead.directCost * margin < ahead.leapCost ? Method::Direct : Method::Leap;
    }
    status_.reviews = method == status_.method ? status_.reviews + 1 : 0;
    status_.method = method;

    // Reviews grow rarer while the choice stands, until they are a few percent of the work.
    const double budget = (slots() + 256) * (32 << lesser(status_.reviews, 4U));
    if (method == Method::Direct) {
      // Its review is dearer, and only `auto` has much use for one.
      status_.budget =
          static_cast<i64>((asked_ == Method::Auto ? 2 : 64) * budget * ahead.events / ahead.directCost) + 1;
      return;
    }
    status_.budget = static_cast<i64>(budget * ahead.candidates / ahead.leapCost) + 1;
    if (status_.index == WorkArea::Neighbours) status_.index = WorkArea::Nothing;
    status_.usesShortlist = ahead.shortlistPays;
    status_.targetNodes = status_.reviewedTargets = targetNodes(*r_.rules, census);
    status_.compactionDue = candidateRate(status_.nodeSlots, status_.linkSlots) > 1.25 * ahead.candidates;
  }

  COEVO_FN bool needsCompaction() const {
    if (tooManyVacant(status_)) return true;
    if (status_.method != Method::Leap) return false;
    return status_.compactionDue || status_.waste > compactionCost * (slots() + 64) ||
           status_.linkSlots > status_.tidyLinks + status_.tidyLinks / 4 + 64;
  }

  /// Gives false if there is no room for one.
  COEVO_FN bool addSentinel() {
    if (status_.nodeSlots >= r_.layout->capacity.nodes) return false;
    status_.sentinel = status_.nodeSlots++;
    r_.states[status_.sentinel] = vacant;
    return status_.hasSentinel = true;
  }

  COEVO_FN Task planLeap(double until) {
    if (r_.rules->cuts && !status_.hasSentinel && !addSentinel()) return Task::Outgrown;
    LeapPlan& plan = status_.leap;
    double wanted = lesser(static_cast<double>(status_.budget) + 64, double{longestLeap});
    if (status_.usesShortlist) wanted = lesser(wanted, shortlistLife(status_.nodeSlots));
    double tau = lesser(until - status_.time, wanted / candidateRate(status_.nodeSlots, status_.linkSlots));
    // Few enough births and new links to keep the pools tight. Should a reserve run out, the leap stops there.
    const double creationRate = bands_.pairBound * (status_.nodeSlots + 1.0) * (status_.nodeSlots + 1.0);
    if (bands_.birthRate > 0) tau = lesser(tau, (status_.nodeSlots / 128.0 + 2) / bands_.birthRate);
    if (creationRate > 0) tau = lesser(tau, ((status_.linkSlots + status_.nodeSlots) / 16.0 + 8) / creationRate);
    const auto reserveFor = [&](double rate) {
      return rate > 0 ? static_cast<u32>(rate * tau + 3.5 * sqrt(rate * tau)) + 1 : 0;
    };
    const u32 reserve = reserveFor(bands_.birthRate);
    plan.creations = reserveFor(creationRate);
    plan.nodePool = status_.nodeSlots + reserve;
    const u64 linkEnd = status_.linkSlots + plan.creations + u64{reserve} * lesser(r_.rules->birthLinks, plan.nodePool);
    if (plan.nodePool >= r_.layout->capacity.nodes || linkEnd >= r_.layout->capacity.links) return Task::Outgrown;
    plan.linkEnd = static_cast<u32>(linkEnd);

    const double rate = CandidatePool(r_).divide();
    tau = lesser(tau, 2 * longestLeap / rate);
    plan.endTime = tau < until - status_.time ? lesser(until, status_.time + tau) : until;
    plan.first = plan.next = (status_.draws + 4) / 4 * 4;  // fresh even when the last leap was empty
    Stream stream{r_.random, Purpose::CandidateCount, plan.first};
    const u64 candidates = poisson(rate * (plan.endTime - status_.time), stream);
    plan.end = status_.draws = plan.first + candidates;
    status_.budget -= static_cast<i64>(candidates) + 16;
    status_.waste += tau * greater(0.0, rate - candidateRate(status_.tidyNodes, status_.tidyLinks));
    return Task::Leap;
  }

  const Realization& r_;
  Status& status_;
  const Bands& bands_;
  Method asked_;
};

}  // namespace coevo::engine
