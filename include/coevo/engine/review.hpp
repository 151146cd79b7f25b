// Chooses a realization's method from a fresh census, and how much work to do before the next one.
#pragma once

#include "coevo/engine/pools/choice.hpp"
#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// For one lane. It takes the method that would cost least over a horizon if the census stayed as it is, counting what
/// it costs to build that method's lists.
class Review {
 public:
  COEVO_FN Review(const Realization& realization, Brief brief)
      : r_(realization),
        status_(*realization.status),
        census_(realization.census()),
        brief_(brief),
        liveLinks_(census_.liveLinks(realization.rules->states)),
        slots_(static_cast<double>(status_.liveNodes) + liveLinks_),
        ahead_(forecast(flowsOf(realization))) {}

  COEVO_FN void decide() {
    COEVO_EXPECT(status_.censusIsCurrent());
    // For other rules the forecast is only a bound, and only for a while.
    status_.frozen = r_.rules->canLeap && ahead_.events == 0;
    if (status_.frozen) return;

    notes().horizon = findHorizon();
    notes().pools = {};
    if (considersPools()) choosePools();
    // A fresh copy, so that a GPU need not hold this one in registers while it compares plans.
    Review(r_, brief_).decideWith(notes().pools);
  }

 private:
  /// Forecasts are rough, so a change must promise to be cheaper by this factor.
  static constexpr double switchMargin = 1.1;
  static constexpr double planMargin = 1.03;  ///< between two plans of `pools`, which err alike

  /// Within which a change of method or plan must pay for itself. The peak of an outbreak is soon over, but a
  /// realization may be expected to go on for as long again as it has.
  COEVO_FN double findHorizon() const {
    const double timeLeft = brief_.timeLeftAt(status_.time);
    if (isFirst()) return timeLeft;
    return lesser(timeLeft, greater(status_.time, flowsOf(r_).lifeOfCensus()));
  }

  COEVO_FN bool isFirst() const { return status_.method == Method::Auto; }

  COEVO_FN ReviewNotes& notes() const { return *r_.at<ReviewNotes>(r_.layout->reviewNotes); }

  COEVO_FN void decideWith(PoolForecast& pools) const {
    const Method before = status_.method;
    const Method wanted = methodToUse();
    if (wanted == Method::Auto) pools = PoolChoice(flowsOf(r_)).inTurnIfThatPays(pools, likelyEvents());
    status_.method = wanted == Method::Auto ? cheapest(pools) : wanted;
    status_.reviewMark = status_.events + 1;
    if (status_.workArea == WorkArea::Pools) status_.mostDegree = none;  // which may have fallen
    status_.reviews = status_.method == before ? status_.reviews + 1 : 0;

    switch (status_.method) {
      case Method::Direct:
        // Its review is dearer, and only `auto` has much use for one.
        status_.poolPlan = r_.rules->channels.plan;
        return setBudget(ahead_.events, ahead_.directCost, wanted == Method::Auto ? 2 : 64);
      case Method::Pools:
        status_.poolPlan = pools.plan;
        return setBudget(pools.candidates, pools.cost);
      case Method::Leap:
        prepareLeap(before);
        return setBudget(ahead_.candidates, ahead_.leapCost);
      case Method::Auto:
        COEVO_UNREACHABLE();
    }
  }

  /// The candidates until the next review, if a unit of time has so many of them at that cost.
  COEVO_FN void setBudget(double candidates, double cost, double patience = 1) const {
    constexpr double dearest = 1e4;  // nanoseconds for a candidate
    const double work = patience * workUntilNextReview(cost);
    status_.budget = static_cast<i64>(work * (candidates * dearest > cost ? candidates / cost : 1 / dearest)) + 1;
  }

  /// The one that the user asked for, if it can do the job.
  COEVO_FN Method methodToUse() const {
    // Only a search can show that the links which a census counts have nowhere to go.
    const bool nothingFiredSinceReview = status_.reviewMark == status_.events + 1;
    const bool mayBeStuck = r_.rules->hasTimeline && brief_.isOpenEnded && nothingFiredSinceReview;
    if (mayBeStuck && r_.rules->canLeap && !isFirst()) return Method::Direct;
    return brief_.method == Method::Leap && !r_.rules->canLeap ? Method::Pools : brief_.method;
  }

  COEVO_FN double building() const { return cost::buildingLists * slots_ + 2 * cost::poolLeap; }

  /// So little will happen that the CPU can update its counts, which needs pools without owners.
  COEVO_FN bool expectsFewEvents() const {
    return methodToUse() == Method::Auto &&
           16 * ahead_.events * (status_.time + brief_.timeLeftAt(status_.time)) < slots_;
  }

  COEVO_FN bool listsFit() const { return arenaWordsFor(status_.liveNodes, liveLinks_) <= mostArenaWords / 2; }

  COEVO_FN bool considersPools() const {
    if (methodToUse() != Method::Auto) return methodToUse() == Method::Pools;
    if (!r_.rules->canLeap) return true;
    return listsFit() && (status_.method == Method::Pools ||
                          lesser(ahead_.leapCost, ahead_.directCost) * notes().horizon > building());
  }

  COEVO_FN void choosePools() const {
    const PoolChoice choice(flowsOf(r_));
    PoolForecast& best = notes().pools = choice.best(expectsFewEvents());
    const bool areBuilt = status_.method == Method::Pools && status_.workArea == WorkArea::Pools;
    if (!areBuilt) return;
    const PoolForecast present = choice.forecastOf(status_.poolPlan);
    if ((present.cost - planMargin * best.cost) * notes().horizon <= building()) best = present;
  }

  /// A census tends to be taken just when a huge rate has something to act on, and then foresees far too many.
  COEVO_FN double likelyEvents() const {
    return status_.events > 0 ? lesser(ahead_.events, static_cast<double>(status_.events) / status_.time)
                              : ahead_.events;
  }

  /// In nanoseconds. Reviews grow rarer while the choice stands, until they are a few percent of the work. But a new
  /// choice is not trusted for long if the census behind it is about to be overturned, as by a huge rate.
  COEVO_FN double workUntilNextReview(double costOfUnitTime) const {
    const double slots = slots_ + 256;
    const double usual = slots * (32 << lesser(status_.reviews, 4U));
    if (status_.reviews > 0 || !r_.rules->canLeap) return usual;
    return greater(cost::takingCensus * slots, lesser(usual, costOfUnitTime * flowsOf(r_).lifeOfCensus()));
  }

  COEVO_FN Method cheapest(const PoolForecast& pools) const {
    const auto costOf = [&](Method method, double rate, double toBuild) {
      return method == status_.method ? rate * notes().horizon : switchMargin * rate * notes().horizon + toBuild;
    };
    // Too short to move the clock.
    const auto wouldStall = [&](double candidates) { return candidates * status_.time > 0x1p52; };

    Method best = Method::Direct;
    double least = listsFit() ? costOf(Method::Direct, ahead_.directCost, building()) : double{unbounded};
    const auto consider = [&](Method method, double candidates, double total) {
      if (wouldStall(candidates) || total >= least) return;
      best = method;
      least = total;
    };
    // Lists that are built may well be wanted again, so a near tie is not worth giving them up.
    const double listing = isFirst() ? 0 : cost::listingLinks * slots_ + building();
    double ofLeap = ahead_.leapCost;
    if (isFirst()) ofLeap /= cost::favourToLeap;
    if (status_.method == Method::Leap) ofLeap /= cost::favourToLeap / switchMargin;  // which the others pay too
    if (r_.rules->canLeap) consider(Method::Leap, ahead_.candidates, costOf(Method::Leap, ofLeap, listing));
    if (considersPools()) consider(Method::Pools, pools.candidates, costOf(Method::Pools, pools.cost, building()));
    return best;
  }

  COEVO_FN void prepareLeap(Method before) const {
    const Bands& bands = r_.bands();
    status_.usesShortlist = ahead_.shortlistPays;
    status_.targetNodes = status_.reviewedTargets = census_.nodesIn(r_.rules->targets);
    // Under the other methods, the link array's size depends on when it was last written.
    const u32 links = before == Method::Leap ? status_.linkSlots - status_.inertLinks : liveLinks_;
    status_.compactionDue = bands.candidateRate(status_.nodeSlots, links) > 1.25 * ahead_.candidates;
  }

  const Realization& r_;
  Status& status_;
  const Census& census_;
  Brief brief_;
  u32 liveLinks_;
  double slots_;
  Forecast ahead_;
};

}  // namespace coevo::engine
