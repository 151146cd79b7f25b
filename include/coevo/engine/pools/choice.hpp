// Chooses the plan of `pools` for any model, from a census.
#pragma once

#include <cmath>

#include "coevo/engine/cost.hpp"

namespace coevo::engine {

/// A plan, and what it takes in a unit of simulated time.
struct PoolForecast {
  PoolPlan plan;
  double candidates = 0;
  double cost = 0;
  double rows = 0;  ///< in its pools of links, at any moment
};

/// For one lane.
class PoolChoice {
 public:
  COEVO_FN PoolChoice(const Rules& rules, const Census& census, u32 liveNodes)
      : rules_(rules),
        census_(census),
        liveNodes_(liveNodes),
        nodeSlots_(liveNodes * (rules.hasDeaths ? 1.25 : 1) + 1) {}

  /// It tries each link rule from its rarer end, and then each state in turn as the driver of all the rules that name
  /// it.
  COEVO_FN PoolForecast best(bool isQuiet) const {
    const StateSet listed = statesToList();
    PoolForecast best;
    for (u32 favoured = 0; favoured <= rules_.states; ++favoured) {
      PoolPlan plan;
      plan.listed = listed;
      plan.drivenByPartner = chooseDrivers(favoured);
      plan.isForQuietRun = isQuiet;
      if (!isQuiet) plan.owners = ownersFor(plan);
      COEVO_NOT_UNROLLED
      for (plan.widthBits = 0; plan.widthBits <= PoolPlan::mostWidthBits; ++plan.widthBits) {
        if (isQuiet && plan.widthBits != PoolPlan::quietWidthBits) continue;
        const PoolForecast other = forecastOf(plan);
        const bool couldBeWider = !isQuiet && plan.widthBits < PoolPlan::mostWidthBits;
        if (couldBeWider && other.rows > mostRows()) continue;
        if (best.cost == 0 || other.cost < best.cost) best = other;
      }
    }
    return best;
  }

  COEVO_FN PoolForecast forecastOf(const PoolPlan& plan) const {
    PoolForecast ahead{plan};
    for (u32 state = 0; state < rules_.states; ++state) {
      addLinkPool(ahead, state);
      add(ahead, plan.listed.has(state) ? nodePool(state) : allSlots(state));
    }
    for (u32 i = 0; i < rules_.count; ++i) {
      const Rule& rule = rules_.list[i];
      const double flow = flowOf(rule, census_, liveNodes_);
      ahead.cost += flow * (eventCostUnder(plan, i) + (rule.scaledBy.empty() ? 0 : cost::leapScreening));
      if (rule.ratePer() == RatePer::Network) add(ahead, {rule.rate, cost::poolCandidate * rule.rate});
    }
    return ahead;
  }

 private:
  struct Load {
    double candidates, cost;
  };

  /// Narrow rows of a common state would take more memory than the lists themselves.
  COEVO_FN double mostRows() const { return (liveNodes_ + census_.liveLinks(rules_.states)) / 3.0 + 16384; }

  static COEVO_FN void add(PoolForecast& ahead, Load load) {
    ahead.candidates += load.candidates;
    ahead.cost += load.cost;
  }

  /// Nodes that enter a state in a unit of time.
  COEVO_FN double inflow(u32 state) const {
    double flow = 0;
    for (u32 i = 0; i < rules_.count; ++i) {
      if (rules_.list[i].result == state) flow += flowOf(rules_.list[i], census_, liveNodes_);
    }
    return flow;
  }

  /// A pool with its best spare room, as in Sifting::reserve().
  static COEVO_FN Load pool(double entries, double ratePerPlace, double entryInflow, double siftedEntry) {
    const double waste = cost::blankCandidate * ratePerPlace;
    const double sifting = cost::poolLeap + siftedEntry * entries;
    double spare = cost::mostSpare(entries);
    if (waste > 0) spare = lesser(spare, sqrt(sifting * entryInflow / waste));
    const double taking = cost::poolCandidate * ratePerPlace * entries + waste * spare;
    return {ratePerPlace * (entries + spare), taking + sifting * entryInflow / greater(spare, 1.0)};
  }

  /// The candidates that node rules and new links give to a slot that might hold this state.
  COEVO_FN double ratePerNode(u32 state) const {
    double rate = 0;
    for (u32 i = 0; i < rules_.count; ++i) {
      const Rule& rule = rules_.list[i];
      if (rule.actor == state && !rule.actsOnLink()) rate += rule.rate * (rule.createsLink() ? nodeSlots_ : 1);
    }
    return rate;
  }

  COEVO_FN Load allSlots(u32 state) const {
    const double candidates = ratePerNode(state) * nodeSlots_;
    return {candidates, cost::poolCandidate * candidates};
  }

  COEVO_FN Load nodePool(u32 state) const {
    const double flow = inflow(state);
    const Load load = pool(census_.nodes[state], ratePerNode(state), flow, cost::siftedNode);
    return {load.candidates, load.cost + (cost::enrolment + cost::siftedNode) * flow};
  }

  /// The link ends that the lists of a state's nodes hold.
  COEVO_FN double keptEnds(const PoolPlan& plan, u32 state) const {
    u64 ends = 0;
    COEVO_NOT_UNROLLED
    for (u32 other = 0; other < rules_.states; ++other) {
      if (plan.owners.empty() || !rules_.bands.inert[linkType(state, other)]) ends += census_.pairs(state, other);
    }
    return static_cast<double>(ends);
  }

  COEVO_FN void addLinkPool(PoolForecast& ahead, u32 state) const {
    double rate = 0;
    for (u32 i = 0; i < rules_.count; ++i) {
      if (rules_.list[i].actsOnLink() && ahead.plan.driverOf(rules_, i) == state) rate += rules_.list[i].rate;
    }
    if (rate == 0) return;
    const double width = ahead.plan.width();
    const double nodes = census_.nodes[state];
    const double flow = inflow(state);
    const double ends = keptEnds(ahead.plan, state);
    // A state without nodes will get them with the mean degree.
    const double degree = nodes > 0 ? ends / nodes : 2.0 * census_.liveLinks(rules_.states) / nodeSlots_;
    // A list's last row is half empty on average. One that is mostly shorter than a row has one unless it is empty.
    const double halfEmpty = lesser((degree + (width - 1) / 2) / width, degree);
    const double rows = greater(halfEmpty, degree / (degree + 1));
    ahead.rows += nodes * rows;
    const Load load = pool(nodes * rows, rate * width, flow * rows, cost::siftedRow);
    add(ahead, {load.candidates, load.cost + flow * (cost::enrolment + cost::pooledRow * rows)});
  }

  /// The probes of one search for a rule's target.
  COEVO_FN double probing(const Rule& rule, StateSet listed) const {
    if ((rule.targets.bits & ~listed.bits) == 0) return cost::failedProbe / 2;
    const double probes = greater(nodeSlots_ / (census_.nodesIn(rule.targets) + 1.0), 1.0);
    return (1 - 1 / probes) * (cost::probeSetup + cost::probe * probes);
  }

  COEVO_FN double eventCostUnder(const PoolPlan& plan, u32 index) const {
    const Rule& rule = rules_.list[index];
    switch (rule.kind) {
      case RuleKind::Spontaneous:
      case RuleKind::Contact:
        return 0;
      case RuleKind::Death:
        return cost::enrolment;
      case RuleKind::Rewire: {
        const bool byOwner = plan.owners.has(rule.actor);
        return (byOwner ? cost::ownedRewire : cost::poolRewire) + probing(rule, plan.listed);
      }
      case RuleKind::Cut:
        return cost::poolCut;
      case RuleKind::Create:
        return cost::leapCreate;
      case RuleKind::Birth:
        return cost::leapBirth + cost::poolBirthLink * rule.links;
      case RuleKind::General:  // which has a method of its own
        break;
    }
    COEVO_UNREACHABLE();
  }

  /// A state gets a pool of its nodes if that saves more candidates and probes than it costs to keep.
  COEVO_FN StateSet statesToList() const {
    const auto extraCost = [&](u32 state) { return nodePool(state).cost - allSlots(state).cost; };
    StateSet listed;
    const auto listIfRoom = [&](StateSet more) {
      const StateSet both{listed.bits | more.bits};
      if (both.sum([](u32 /*state*/) { return 1U; }) <= maxNodePools) listed = both;
    };
    for (u32 state = 0; state < rules_.states; ++state) {
      if (extraCost(state) < 0) listIfRoom(StateSet::of(state));
    }
    for (u32 i = 0; i < rules_.count; ++i) {
      const StateSet targets = rules_.list[i].targets;
      const StateSet unlisted{targets.bits & ~listed.bits};
      double saving = 0;
      for (u32 j = 0; j < rules_.count && !unlisted.empty(); ++j) {
        const Rule& rule = rules_.list[j];
        if (rule.targets.bits != targets.bits) continue;
        // Its rate, and not its flow: a search is dearest when there is no target at all.
        const double searches = rule.rate * static_cast<double>(census_.pairs(rule.actor, rule.partner));
        saving += searches * (probing(rule, listed) - probing(rule, targets));
      }
      if (saving > unlisted.sum(extraCost)) listIfRoom(targets);
    }
    return listed;
  }

  /// `favoured` may be no state at all.
  COEVO_FN u64 chooseDrivers(u32 favoured) const {
    u64 byPartner = 0;
    for (u32 i = 0; i < rules_.count; ++i) {
      const Rule& rule = rules_.list[i];
      if (!rule.actsOnLink() || rule.actor == favoured) continue;
      const bool isRarer = census_.linkEnds(rule.partner, rules_.states) < census_.linkEnds(rule.actor, rules_.states);
      if (rule.partner == favoured || isRarer) byPartner |= u64{1} << i;
    }
    return byPartner;
  }

  /// The drivers and all that they can become, unless a rule acts on a link between two of those.
  COEVO_FN StateSet ownersFor(const PoolPlan& plan) const {
    StateSet owners;
    for (u32 i = 0; i < rules_.count; ++i) {
      if (rules_.list[i].actsOnLink()) owners.add(rules_.reach[plan.driverOf(rules_, i)]);
    }
    for (u32 i = 0; i < rules_.count; ++i) {
      const Rule& rule = rules_.list[i];
      if (rule.actsOnLink() && owners.has(rule.actor) && owners.has(rule.partner)) return {};
    }
    return owners;
  }

  const Rules& rules_;
  const Census& census_;
  u32 liveNodes_;
  double nodeSlots_;  ///< on average, between two compactions
};

}  // namespace coevo::engine
