// Decides what a realization does next. One lane runs it, between the tasks of the whole team.
//
// Whatever can change a result is decided from the network and the work counted so far, and never from a
// slab's capacity, a team's size or a clock.
#pragma once

#include "coevo/engine/candidates.hpp"
#include "coevo/engine/cost.hpp"
#include "coevo/engine/poisson.hpp"
#include "coevo/engine/pools/leap.hpp"
#include "coevo/engine/pools/repacking.hpp"

namespace coevo::engine {

/// What a back end's counting can read.
enum class CountsFrom : u8 {
  Links,
  LinksOrRows,  ///< the neighbour lists too, so the link array need not be brought up to date
};

class Planner {
 public:
  COEVO_FN Planner(const Realization& realization, Brief brief, CountsFrom countsFrom)
      : r_(realization), status_(*realization.status), brief_(brief), countsFrom_(countsFrom) {}

  /// The next task on the way to the sample time `until`. The back end takes the census for Task::Census, and the
  /// census and the counts for Task::Sample if the status says that they are due.
  COEVO_FN Task next(double until) {
    if (status_.bookmark.midway()) return status_.task;
    const LeapPlan& leap = status_.leap;
    if (leap.next < leap.end && !status_.outgrown) return status_.task;
    if (status_.task == Task::Leap) finishLeap();
    status_.task = choose(until);
    if (status_.task == Task::Sample) prepareSample(until);
    if (status_.task == Task::Census) clearCensus();
    return status_.task;
  }

 private:
  /// A compaction costs about this many candidates for each slot.
  static constexpr double compactionCost = 3;
  static constexpr double longestLeap = 1 << 22;

  /// After a leap in which nothing fired, the realization may be frozen, which a review will see. That is asked for
  /// once the idle candidates have cost about as much as its census.
  COEVO_FN void finishLeap() const {
    const LeapPlan& leap = status_.leap;
    endLeap(r_);
    status_.idleCandidates =
        status_.events > leap.eventsBefore ? 0 : status_.idleCandidates + leap.end - leap.first + 1;
    if (status_.idleCandidates <= u64{status_.nodeSlots} + status_.linkSlots) return;
    status_.budget = 0;
    status_.idleCandidates = 0;
  }

  COEVO_FN Task choose(double until) {
    if (status_.outgrown) return Task::Outgrown;
    if (!r_.rules->hasTimeline) status_.dueAt = unbounded;
    for (;;) {
      if (status_.workArea == WorkArea::Rows) return Task::FillPools;
      if (needsRowsFirst()) return withLinks(Task::BuildRows);
      if (needsNodeCounts() && !takeNodeCountsFromCensus()) return Task::CountNodes;
      if (needsTimeline()) return Task::Timeline;
      if (status_.time >= until) return toSample(until);
      if (status_.frozen) {
        status_.time = status_.stopBefore(until);
      } else if (status_.budget <= 0 || status_.method == Method::Auto || targetsCollapsed(status_)) {
        return status_.censusIsCurrent() ? Task::Review : counting(Task::Census);
      } else if (tooManyVacant(status_)) {
        return compaction();
      } else {
        return status_.method == Method::Leap ? underLeap(status_.stopBefore(until)) : onLists();
      }
    }
  }

  /// A quiet run has them from its start. The length of a stay may depend on the neighbours, and its end be a death.
  COEVO_FN bool needsRowsFirst() const {
    if (status_.workArea == WorkArea::Pools) return false;
    const bool isStart = status_.isAtStart();
    if (isStart && status_.method == Method::Pools && status_.reviewMark == 0) return true;
    const bool staysNeedThem = r_.rules->general.staysCountNeighbours || (r_.rules->hasDeaths && !isStart);
    return r_.layout->traits.hasStays && staysNeedThem && status_.timelineIsDue();
  }

  COEVO_FN bool needsTimeline() const {
    return r_.rules->hasTimeline && (status_.timelineIsDue() || !status_.hasRates || needsMeasuring(r_));
  }

  COEVO_FN bool takesInTurn() const { return status_.workArea == WorkArea::Pools && goesInTurn(r_.poolTable()); }

  COEVO_FN bool needsNodeCounts() const {
    return !status_.hasNodeCounts && (r_.isWitnessed() || needsTimeline() || takesInTurn() ||
                                      (status_.workArea == WorkArea::Pools && searchIsDue(r_)));
  }

  COEVO_FN bool takeNodeCountsFromCensus() const {
    if (!status_.censusIsCurrent()) return false;
    r_.population().inState = r_.census().nodes;
    return status_.hasNodeCounts = true;
  }

  COEVO_FN void clearCensus() const {
    status_.censusMark = status_.events + 1;
    r_.census() = {};
  }

  COEVO_FN Task toSample(double until) const {
    // An outcome must know whether the realization has stopped, and its counts may not show that.
    const bool isLast = r_.layout->watch.seesEvents && r_.rules->hasTimeline && until >= brief_.endTime && until > 0;
    if (isLast && !status_.frozen && status_.workArea == WorkArea::Pools && status_.searchedAt < status_.time)
      return Task::Search;
    if (isLast && !status_.frozen && status_.workArea != WorkArea::Pools && r_.rules->canLeap) {
      if (!status_.censusIsCurrent()) return counting(Task::Census);
      status_.frozen = forecast(flowsOf(r_)).events == 0;
    }
    return counting(Task::Sample);
  }

  COEVO_FN void prepareSample(double until) const {
    if (r_.layout->watch.seesEvents && r_.rules->hasTimeline)
      r_.counters()[r_.rules->count] = status_.frozen && status_.dueAt == unbounded ? 1 : 0;
    const bool linksAreHidden = r_.layout->watch.linksOnlyTellTheStop && r_.layout->watch.seesEvents;
    const bool needsHiddenLinks = linksAreHidden && until >= brief_.endTime && r_.tally().rulesThatMatter != 0;
    const bool needsOnlyNodes =
        (brief_.countsOnlyNodes || linksAreHidden) && status_.hasNodeCounts && !needsHiddenLinks;
    const bool countsAreCurrent = status_.countsMark == status_.events + 1;
    status_.countsDue = !needsOnlyNodes && (needsHiddenLinks || !countsAreCurrent);
    status_.countsMark = status_.events + 1;
    if (status_.countsDue) clearCensus();
    COEVO_NOT_UNROLLED
    for (u32 chain = 0; needsOnlyNodes && chain < r_.layout->chains; ++chain)
      r_.counts()[chain] = chain < r_.rules->states ? r_.population().inState[chain] : 0;
  }

  COEVO_FN Task compaction() const { return canRepack(r_) ? Task::Compact : withLinks(Task::Compact); }

  COEVO_FN Task underLeap(double until) {
    if (!status_.linksCurrent) return Task::ListLinks;
    if (status_.workArea != WorkArea::LinkSet && status_.workArea != WorkArea::LinkSetDue)
      status_.workArea = WorkArea::Nothing;
    return linkArrayIsWasteful() ? Task::Compact : planLeap(until);
  }

  /// Under `pools` or `direct`.
  COEVO_FN Task onLists() const {
    if (!poolsAreAsPlanned(r_)) return withLinks(Task::BuildRows);
    if (arenaIsSpent(r_)) return compaction();
    if (!status_.hasNeighbourCounts && needsNeighbourCounts()) return Task::CountNeighbours;
    if (searchIsDue(r_)) return Task::Search;
    if (takesInTurn()) return Task::InTurn;
    // Counting all nodes anew would cost more than a quiet run's events, or than a search.
    const bool keepsCounts = status_.poolPlan.expectsSmallPools || status_.searchedAt > 0;
    status_.hasNodeCounts = status_.hasNodeCounts && (r_.isWitnessed() || keepsCounts);
    return Task::Pools;
  }

  /// Without hubs, counting a node's neighbours when a formula asks is cheaper than telling them of every change.
  COEVO_FN bool needsNeighbourCounts() const {
    constexpr u32 degreeOfAHub = 200;
    const PoolPlan& plan = status_.poolPlan;
    return plan.hasTrees ||
           (r_.rules->general.asksNeighbourCounts && status_.mostDegree > degreeOfAHub && !plan.expectsSmallPools);
  }

  COEVO_FN Task withLinks(Task task) const { return status_.linksCurrent ? task : Task::ListLinks; }

  COEVO_FN Task counting(Task task) const {
    return countsFrom_ == CountsFrom::LinksOrRows && status_.workArea == WorkArea::Pools ? task : withLinks(task);
  }

  COEVO_FN double candidateRate(u32 nodeSlots, u32 linkEnd) const {
    return r_.bands().candidateRate(nodeSlots, linkEnd - lesser(linkEnd, status_.inertLinks));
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
    const Bands& bands = r_.bands();
    double wanted = lesser(static_cast<double>(status_.budget) + 64, double{longestLeap});
    if (status_.usesShortlist) wanted = lesser(wanted, shortlistLife(status_.nodeSlots));
    double tau = lesser(until - status_.time, wanted / candidateRate(status_.nodeSlots, status_.linkSlots));
    // Few enough births and new links to keep the pools tight. Should a reserve run out, the leap stops there.
    const double creationRate = bands.pairBound * (status_.nodeSlots + 1.0) * (status_.nodeSlots + 1.0);
    if (bands.birthRate > 0) tau = lesser(tau, (status_.nodeSlots / 128.0 + 2) / bands.birthRate);
    if (creationRate > 0) tau = lesser(tau, ((status_.linkSlots + status_.nodeSlots) / 16.0 + 8) / creationRate);
    const auto reserveFor = [&](double rate) {
      return rate > 0 ? static_cast<u32>(rate * tau + 3.5 * sqrt(rate * tau)) + 1 : 0;
    };
    const u32 reserve = reserveFor(bands.birthRate);
    plan.creations = reserveFor(creationRate);
    plan.nodeEnd = status_.nodeSlots + reserve;
    const u64 linkEnd = status_.linkSlots + plan.creations + u64{reserve} * lesser(r_.rules->birthLinks, plan.nodeEnd);
    if (plan.nodeEnd >= r_.layout->capacity.nodes || linkEnd >= r_.layout->capacity.links) return Task::Outgrown;
    plan.linkEnd = static_cast<u32>(linkEnd);

    const double rate = divideWords(r_, FlatCandidates(r_));
    tau = lesser(tau, 2 * longestLeap / rate);
    plan.endTime = tau < until - status_.time ? lesser(until, status_.time + tau) : until;
    plan.first = plan.next = (status_.draws + 4) / 4 * 4;  // fresh even when the last leap was empty
    Stream stream{r_.random, Purpose::CandidateCount, plan.first};
    const u64 candidates = poisson(rate * (plan.endTime - status_.time), stream);
    plan.eventsBefore = status_.events;
    status_.hasNodeCounts = status_.hasNodeCounts && r_.isWitnessed();
    plan.end = status_.draws = plan.first + candidates;
    status_.budget -= static_cast<i64>(candidates);
    status_.waste += tau * greater(0.0, rate - candidateRate(status_.tidyNodes, status_.tidyLinks));
    return Task::Leap;
  }

  const Realization& r_;
  Status& status_;
  Brief brief_;
  CountsFrom countsFrom_;
};

}  // namespace coevo::engine
