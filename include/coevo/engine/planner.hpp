// Decides what a realization does next. One lane runs it, between the tasks of the whole team.
//
// Whatever can change a result is decided from the network and the work counted so far, and never from a
// capacity, a team's size or a clock.
#pragma once

#include "coevo/engine/candidates.hpp"
#include "coevo/engine/cost.hpp"
#include "coevo/engine/direct.hpp"
#include "coevo/engine/poisson.hpp"
#include "coevo/engine/pools/leap.hpp"
#include "coevo/engine/pools/repacking.hpp"
#include "coevo/engine/review.hpp"

namespace coevo::engine {

/// What a back end's counting can read.
enum class CountsFrom : u8 {
  Links,
  LinksOrRows,  ///< the lists of `pools` too, so the link array need not be brought up to date
};

class Planner {
 public:
  COEVO_FN Planner(const Realization& realization, Brief brief, CountsFrom countsFrom)
      : r_(realization),
        status_(*realization.status),
        bands_(realization.rules->bands),
        brief_(brief),
        countsFrom_(countsFrom) {}

  /// The next task on the way to the sample time `until`. The back end takes the census for Task::Census, and the
  /// census and the counts for Task::Sample if the status says that they are due.
  COEVO_FN Task next(double until) {
    if (status_.bookmark.midway()) return status_.task;
    const LeapPlan& leap = status_.leap;
    if (leap.next < leap.end && !status_.outgrown) return status_.task;
    if (status_.task == Task::Leap) {
      endLeap(r_);
      if (status_.events == leap.eventsBefore) status_.budget = 0;  // it may be frozen, which a review will see
    }
    status_.task = choose(until);
    status_.countsDue = status_.task == Task::Sample && status_.countsMark != status_.events + 1;
    if (status_.countsDue) status_.countsMark = status_.events + 1;
    if (status_.countsDue || status_.task == Task::Census) {
      status_.censusMark = status_.events + 1;
      r_.census() = {};
    }
    return status_.task;
  }

 private:
  /// A compaction costs about this many candidates for each slot.
  static constexpr double compactionCost = 3;
  static constexpr double longestLeap = 1 << 22;

  COEVO_FN Task choose(double until) {
    if (status_.outgrown) return Task::Outgrown;
    if (r_.rules->areGeneral) return underGeneralRules(until);
    if (status_.index == WorkArea::Rows) return Task::FillPools;
    if (status_.time < until && (status_.budget <= 0 || targetsCollapsed(status_)) && !status_.frozen) {
      if (!status_.censusIsCurrent()) return counting(Task::Census);
      Review(r_, brief_).decide();
    }
    if (status_.frozen) status_.time = greater(status_.time, until);
    if (status_.time >= until) return counting(Task::Sample);
    if (tooManyVacant(status_)) return poolsAreAsPlanned(r_) ? Task::Compact : withLinks(Task::Compact);
    switch (status_.method) {
      case Method::Leap:
        return underLeap(until);
      case Method::Direct:
        return underDirect();
      case Method::Pools:
        return underPools();
      case Method::Auto:  // only until the first review
        break;
    }
    COEVO_UNREACHABLE();
  }

  COEVO_FN Task underGeneralRules(double until) {
    if (status_.frozen) status_.time = greater(status_.time, until);
    if (status_.time >= until && !needsGeneralTaskToSample()) return withLinks(Task::Sample);
    if (status_.time < until && tooManyVacant(status_)) return withLinks(Task::Compact);
    const bool hasLists = status_.index == WorkArea::Neighbours || status_.index == WorkArea::GeneralLists;
    return hasLists || !r_.rules->general.needsLists ? Task::General : withLinks(Task::ListNeighbours);
  }

  /// That task gives the start its traits, and counts chains by the kinds of their links.
  COEVO_FN bool needsGeneralTaskToSample() const {
    const TraitSizes& traits = r_.layout->traits;
    return (traits.any() && status_.draws == 0) || (traits.linkKinds > 0 && status_.countsMark != status_.events + 1);
  }

  COEVO_FN Task underLeap(double until) {
    if (!status_.linksCurrent) return Task::ListLinks;
    if (status_.index != WorkArea::LinkSet && status_.index != WorkArea::LinkSetDue) status_.index = WorkArea::Nothing;
    return linkArrayIsWasteful() ? Task::Compact : planLeap(until);
  }

  COEVO_FN Task underDirect() const {
    if (status_.index != WorkArea::Neighbours) return withLinks(Task::ListNeighbours);
    return hasRoomToGrow(r_) ? Task::Direct : Task::Outgrown;
  }

  COEVO_FN Task underPools() const {
    if (!poolsAreAsPlanned(r_)) return withLinks(Task::BuildRows);
    return arenaIsSpent(r_) ? Task::Compact : Task::Pools;
  }

  COEVO_FN Task withLinks(Task task) const { return status_.linksCurrent ? task : Task::ListLinks; }

  COEVO_FN Task counting(Task task) const {
    return countsFrom_ == CountsFrom::LinksOrRows && status_.index == WorkArea::Pools ? task : withLinks(task);
  }

  COEVO_FN double candidateRate(u32 nodeSlots, u32 linkEnd) const {
    return bands_.candidateRate(nodeSlots, linkEnd - lesser(linkEnd, status_.inertLinks));
  }

  COEVO_FN bool linkArrayIsWasteful() const {
    const double slots = static_cast<double>(status_.nodeSlots) + status_.linkSlots;
    return status_.compactionDue || status_.waste > compactionCost * (slots + 64) ||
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

    const double rate = divideWords(r_, FlatCandidates(r_));
    tau = lesser(tau, 2 * longestLeap / rate);
    plan.endTime = tau < until - status_.time ? lesser(until, status_.time + tau) : until;
    plan.first = plan.next = (status_.draws + 4) / 4 * 4;  // fresh even when the last leap was empty
    Stream stream{r_.random, Purpose::CandidateCount, plan.first};
    const u64 candidates = poisson(rate * (plan.endTime - status_.time), stream);
    plan.eventsBefore = status_.events;
    plan.end = status_.draws = plan.first + candidates;
    status_.budget -= static_cast<i64>(candidates) + 16;
    status_.waste += tau * greater(0.0, rate - candidateRate(status_.tidyNodes, status_.tidyLinks));
    return Task::Leap;
  }

  const Realization& r_;
  Status& status_;
  const Bands& bands_;
  Brief brief_;
  CountsFrom countsFrom_;
};

}  // namespace coevo::engine
