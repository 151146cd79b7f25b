// Chooses a realization's method from a fresh census, and how much work to do before the next one.
#pragma once

#include "coevo/engine/pools/choice.hpp"
#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// For one lane. It takes the method that would reach the end soonest if the census stayed as it is, counting what it
/// costs to build that method's lists.
class Review {
 public:
  COEVO_FN Review(const Realization& realization, Brief brief)
      : r_(realization),
        status_(*realization.status),
        census_(realization.census()),
        brief_(brief),
        timeLeft_(brief.timeLeftAt(status_.time)),
        liveLinks_(census_.liveLinks(realization.rules->states)),
        slots_(static_cast<double>(status_.liveNodes) + liveLinks_),
        ahead_(forecast(*realization.rules, census_, status_.liveNodes)) {}

  COEVO_FN void decide() {
    COEVO_EXPECT(status_.censusIsCurrent());
    status_.frozen = ahead_.events == 0;
    if (status_.frozen) return;

    const PoolForecast pools = considersPools() ? choosePools() : PoolForecast{};
    // A fresh copy, so that a GPU need not hold this one in registers while it compares plans.
    Review(r_, brief_).decideWith(pools);
  }

 private:
  /// Forecasts are rough, so a change must promise to be cheaper by this factor.
  static constexpr double switchMargin = 1.1;
  static constexpr double planMargin = 1.03;  ///< between two plans of `pools`, which err alike

  COEVO_FN void decideWith(const PoolForecast& pools) {
    const Method before = status_.method;
    status_.method = brief_.method == Method::Auto ? cheapest(pools) : brief_.method;
    status_.reviews = status_.method == before ? status_.reviews + 1 : 0;

    // Nanoseconds. Reviews grow rarer while the choice stands, until they are a few percent of the work.
    const double work = (slots_ + 256) * (32 << lesser(status_.reviews, 4U));
    switch (status_.method) {
      case Method::Direct:
        // Its review is dearer, and only `auto` has much use for one.
        return setBudget((brief_.method == Method::Auto ? 2 : 64) * work * ahead_.events / ahead_.directCost);
      case Method::Pools:
        status_.poolPlan = pools.plan;
        return setBudget(work * pools.candidates / pools.cost);
      case Method::Leap:
        prepareLeap(before);
        return setBudget(work * ahead_.candidates / ahead_.leapCost);
      case Method::Auto:
        COEVO_UNREACHABLE();
    }
  }

  COEVO_FN void setBudget(double steps) { status_.budget = static_cast<i64>(steps) + 1; }

  COEVO_FN double building() const { return cost::buildingLists * slots_ + 2 * cost::poolLeap; }

  /// So little will happen that the CPU can update its counts and keep its lists for the next realization. It needs
  /// pools without owners for that, and building them is then not this realization's cost alone.
  COEVO_FN bool isQuiet() const { return 16 * ahead_.events * (status_.time + timeLeft_) < slots_; }

  COEVO_FN bool considersPools() const {
    if (brief_.method != Method::Auto) return brief_.method == Method::Pools;
    if (arenaWordsFor(status_.liveNodes, liveLinks_) > mostArenaWords / 2) return false;
    return status_.method == Method::Pools || isQuiet() ||
           lesser(ahead_.leapCost, ahead_.directCost) * timeLeft_ > building();
  }

  COEVO_FN bool poolsAreBuilt() const { return status_.method == Method::Pools && status_.index == WorkArea::Pools; }

  COEVO_FN PoolForecast choosePools() const {
    const PoolChoice choice(*r_.rules, census_, status_.liveNodes);
    const PoolForecast best = choice.best(isQuiet());
    if (!poolsAreBuilt()) return best;
    const PoolForecast present = choice.forecastOf(status_.poolPlan);
    return (present.cost - planMargin * best.cost) * timeLeft_ > building() ? best : present;
  }

  COEVO_FN Method cheapest(const PoolForecast& pools) const {
    const auto costOf = [&](Method method, double rate, double toBuild) {
      return method == status_.method ? rate * timeLeft_ : switchMargin * rate * timeLeft_ + toBuild;
    };
    // Too short to move the clock.
    const auto wouldStall = [&](double candidates) { return candidates * status_.time > 0x1p52; };

    Method best = Method::Direct;
    double least = costOf(Method::Direct, ahead_.directCost, building());
    const auto consider = [&](Method method, double candidates, double total) {
      if (wouldStall(candidates) || total >= least) return;
      best = method;
      least = total;
    };
    const double listing = status_.method == Method::Auto ? 0 : cost::counting * slots_;
    consider(Method::Leap, ahead_.candidates, costOf(Method::Leap, ahead_.leapCost, listing));
    if (considersPools()) {
      consider(Method::Pools, pools.candidates, costOf(Method::Pools, pools.cost, isQuiet() ? 0 : building()));
    }
    return best;
  }

  COEVO_FN void prepareLeap(Method before) {
    const Bands& bands = r_.rules->bands;
    status_.usesShortlist = ahead_.shortlistPays;
    status_.targetNodes = status_.reviewedTargets = targetNodes(*r_.rules, census_);
    // Under the other methods, the link array's size depends on when it was last written.
    const u32 links = before == Method::Leap ? status_.linkSlots - status_.inertLinks : liveLinks_;
    status_.compactionDue = bands.candidateRate(status_.nodeSlots, links) > 1.25 * ahead_.candidates;
  }

  const Realization& r_;
  Status& status_;
  const Census& census_;
  Brief brief_;
  double timeLeft_;
  u32 liveLinks_;
  double slots_;
  Forecast ahead_;
};

}  // namespace coevo::engine
