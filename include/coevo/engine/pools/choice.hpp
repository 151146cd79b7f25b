// Chooses the plan of `pools` for any model, from a census.
#pragma once

#include <cmath>

#include "coevo/engine/cost.hpp"

namespace coevo::engine {

/// For one lane.
class PoolChoice : Flows {
 public:
  COEVO_FN explicit PoolChoice(const Flows& flows) : Flows(flows) {}

  /// At every width of a row, it tries each state as the driver of all rules that name it, and then the rarer ends.
  COEVO_FN PoolForecast best(bool isQuiet) const {
    PoolPlan plan;
    plan.byNeighbour = bitsWhere<u64>(rules.count, [&](u32 i) { return goingByNeighbourPays(i); });
    plan.seeksRareKinds = sumOver(rules.count, [&](u32 i) { return savingByRareKinds(i); }) > 0;
    plan.listed = statesToList(plan);
    plan.expectsSmallPools = isQuiet;
    // A GPU has too few registers to keep the best plan so far. So a last pass works it out again from its number.
    constexpr u32 widths = PoolPlan::mostWidthBits + 1;
    u32 best = none;
    double leastCost = 0;
    const u32 variants = (rules.states + 1) * widths;
    COEVO_NOT_UNROLLED
    for (u32 variant = 0;; ++variant) {
      const u32 tried = variant < variants ? variant : best;
      if (variant % widths == 0) {
        plan.drivenByPartner =
            bitsWhere<u64>(rules.count, [&](u32 i) { return partnerShouldDrive(plan, i, tried / widths); });
        plan.owners = isQuiet || !rules.arePlain ? StateSet() : ownersFor(plan);
      }
      plan.widthBits = tried % widths;
      if (isQuiet && plan.widthBits != PoolPlan::usualWidthBits) continue;
      const PoolForecast ahead = forecastOf(plan);
      if (variant == variants) return ahead;
      const bool couldBeWider = !isQuiet && plan.widthBits < PoolPlan::mostWidthBits;
      if ((couldBeWider && ahead.rows > mostRows()) || (leastCost > 0 && ahead.cost >= leastCost)) continue;
      best = variant;
      leastCost = ahead.cost;
    }
  }

  COEVO_FN PoolForecast forecastOf(const PoolPlan& plan) const {
    PoolForecast ahead{plan};
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < rules.states; ++state) {
      const double inflow = into(state);
      addLinkPool(ahead, state, inflow);
      add(ahead, plan.listed.has(state) ? nodePool(plan, state, inflow) : allSlots(plan, state));
    }
    for (u32 i = 0; i < rules.count; ++i) {
      const Rule& rule = rules.list[i];
      const double flow = of(i);
      ahead.cost += flow * (eventCostUnder(plan, rule) + (rule.scaledBy.empty() ? 0 : cost::leapScreening));
      if (rule.ratePer() == RatePer::Network) add(ahead, {flow, cost::poolCandidate * flow});
    }
    return ahead;
  }

  /// Where a huge rate keeps a pool nearly empty, most candidates of a leap would fall on its reserve. This gives the
  /// same plan with its candidates in turn, if that suits it and is far cheaper at this rate of events.
  COEVO_FN PoolForecast inTurnIfThatPays(PoolForecast inLeaps, double events) const {
    constexpr double fewRows = 64;
    constexpr u32 fewNodes = 256;
    PoolForecast inTurn{inLeaps.plan, events, cost::eventInTurn * events, inLeaps.rows};
    inTurn.plan.expectsSmallPools = true;
    const auto needsAPool = [&](u32 state) { return 2 * u64{census.nodes[state]} <= liveNodes; };
    inTurn.plan.listed.bits &= bitsWhere<u32>(rules.states, needsAPool);
    const bool suits =
        inTurn.plan.owners.empty() && inTurn.rows < fewRows && census.nodesIn(inTurn.plan.listed) < fewNodes;
    return suits && cost::blankCandidate * inLeaps.candidates > 2 * inTurn.cost ? inTurn : inLeaps;
  }

 private:
  struct Load {
    double candidates, cost;
  };

  /// On average, between two compactions.
  COEVO_FN double nodeSlots() const { return liveNodes * (rules.hasDeaths ? 1.25 : 1) + 1; }

  /// Narrow rows of a common state would take more memory than the lists themselves.
  COEVO_FN double mostRows() const { return (liveNodes + census.liveLinks(rules.states)) / 3.0 + 16384; }

  static COEVO_FN void add(PoolForecast& ahead, Load load) {
    ahead.candidates += load.candidates;
    ahead.cost += load.cost;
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

  /// The candidates that come to a node in this state, or to each of its links.
  COEVO_FN double rateAt(const PoolPlan& plan, u32 state, bool onLinks) const {
    return sumOver(rules.sources, [&](u32 i) {
      const Source source = sourceOf(rules, plan, i);
      if (source.own != state || source.isOnLinks() != onLinks) return 0.0;
      double each = 1;
      if (source.sites == Source::Pairs)
        each = plan.listed.hasAll(source.others) ? census.nodesIn(source.others) + 1.0 : nodeSlots();
      if (source.sites == Source::Lengths) each = rules.general.lengths.mean;
      return source.rate(rules, rates) * each;
    });
  }

  COEVO_FN Load allSlots(const PoolPlan& plan, u32 state) const {
    const double candidates = rateAt(plan, state, false) * nodeSlots();
    return {candidates, cost::poolCandidate * candidates};
  }

  COEVO_FN Load nodePool(const PoolPlan& plan, u32 state, double flow) const {
    const Load load = pool(census.nodes[state], rateAt(plan, state, false), flow, cost::siftedNode);
    return {load.candidates, load.cost + (cost::enrolment + cost::siftedNode) * flow};
  }

  COEVO_FN void addLinkPool(PoolForecast& ahead, u32 state, double flow) const {
    const double rate = rateAt(ahead.plan, state, true);
    if (rate == 0) return;
    const double width = ahead.plan.width();
    const double nodes = census.nodes[state];
    const double ends = ahead.plan.owners.empty() ? linkEnds(state) : endsNotInert(state);  // in their lists
    // A few nodes say little of those to come, so they are mixed with some of the mean degree.
    constexpr double mixedIn = 16;
    const double degree = (ends + mixedIn * 2 * census.liveLinks(rules.states) / nodeSlots()) / (nodes + mixedIn);
    // A list's last row is half empty on average. One that is mostly shorter than a row has one unless it is empty.
    const double halfEmpty = lesser((degree + (width - 1) / 2) / width, degree);
    const double rows = greater(halfEmpty, degree / (degree + 1));
    ahead.rows += lesser(nodes * rows, ends);
    const Load load = pool(nodes * rows, rate * width, flow * rows, cost::siftedRow);
    add(ahead, {load.candidates, load.cost + flow * (cost::enrolment + cost::pooledRow * rows)});
  }

  /// The probes of one search for a rule's target.
  COEVO_FN double probing(StateSet targets, StateSet listed) const {
    if (listed.hasAll(targets)) return cost::failedProbe / 2;
    const double probes = greater(nodeSlots() / (census.nodesIn(targets) + 1.0), 1.0);
    return (1 - 1 / probes) * (cost::probeSetup + cost::probe * probes);
  }

  COEVO_FN double eventCostUnder(const PoolPlan& plan, const Rule& rule) const {
    const double usual = eventCost(*this, rule).underPools;
    if (rule.kind != RuleKind::Rewire) return usual;
    return (plan.owners.has(rule.actor) ? cost::ownedRewire : usual) + probing(rule.targets, plan.listed);
  }

  /// A state gets a pool of its nodes if that saves more candidates and probes than it costs to keep.
  COEVO_FN StateSet statesToList(const PoolPlan& plan) const {
    const auto extraCost = [&](u32 state) {
      return nodePool(plan, state, into(state)).cost - allSlots(plan, state).cost;
    };
    StateSet listed;
    const auto listIfRoom = [&](StateSet more) {
      const StateSet both{listed.bits | more.bits};
      if (both.size() <= maxNodePools) listed = both;
    };
    COEVO_NOT_UNROLLED
    for (u32 state = 0; state < rules.states; ++state) {
      if (extraCost(state) < 0) listIfRoom(StateSet::of(state));
    }
    COEVO_NOT_UNROLLED
    for (u32 pick = 0; pick < rules.count * maxNamedNodes; ++pick) {
      const StateSet sought = soughtBy(pick);
      const StateSet unlisted{sought.bits & ~listed.bits};
      if (!unlisted.empty() && savingOfPoolsFor(sought, listed) > unlisted.sum(extraCost)) listIfRoom(sought);
    }
    return listed;
  }

  /// Picks are numbered by rule, and then by the node that they name.
  COEVO_FN StateSet soughtBy(u32 pick) const {
    return rules.general.list[pick / maxNamedNodes].soughtAs(pick % maxNamedNodes, rules.states);
  }

  COEVO_FN double savingOfPoolsFor(StateSet sought, StateSet listed) const {
    return sumOver(rules.count * maxNamedNodes, [&](u32 pick) {
      if (soughtBy(pick).bits != sought.bits) return 0.0;
      const u32 index = pick / maxNamedNodes;
      const Rule& rule = rules.list[index];
      const double rate = rates.most[index].baseline;
      if (rule.createsLink() && pick % maxNamedNodes == 1)
        return cost::attempt * rate * census.nodes[rule.actor] * (nodeSlots() - census.nodesIn(sought));
      // A rewiring's rate, and not its flow: a search is dearest when there is no target at all.
      const double searches = rule.targets.empty() ? of(index) : rate * linksOf(rule);
      return searches * (probing(sought, listed) - probing(sought, sought));
    });
  }

  /// A rule that needs a neighbour goes by the links to those if that takes fewer candidates.
  COEVO_FN bool goingByNeighbourPays(u32 index) const {
    const Rule& rule = rules.list[index];
    if (rule.ratePer() != RatePer::Node || rule.others.empty()) return false;
    const double ends = rule.others.isOneState() ? endsOfRarerState(rule) : linkEnds(rule.actor);
    const auto [least, most] = rates.most[index].forEachNeeded;
    const double onLinks = cost::poolCandidate * most * ends + cost::attempt * (most - least) * linksOf(rule);
    const double ofAnAttempt = rules.general.list[index].goesByShare ? cost::attempt / 4 : cost::attempt;
    return onLinks < (cost::poolCandidate + ofAnAttempt) * byOwnNode(index);
  }

  /// Seeking them saves the candidates on all other links, but each node that enters the state must enter one more
  /// pool.
  COEVO_FN double savingByRareKinds(u32 index) const {
    if (rules.general.lengths.areWeights || !rules.general.list[index].goesByLength) return 0;
    const Rule& rule = rules.list[index];
    const double candidates = rates.most[index].baseline * endsOfRarerState(rule);
    return cost::poolCandidate * candidates - cost::enrolmentByLength * into(rule.actor);
  }

  COEVO_FN double endsOfRarerState(const Rule& rule) const {
    return lesser(linkEnds(rule.actor), linkEnds(lowestBit(rule.others.bits)));
  }

  /// `favoured` may be no state at all.
  COEVO_FN bool partnerShouldDrive(const PoolPlan& plan, u32 index, u32 favoured) const {
    const Rule& rule = rules.list[index];
    const bool hasAChoice = (rule.actsOnLink() || plan.goesByNeighbour(index)) && rule.others.isOneState();
    if (!hasAChoice || rule.actor == favoured) return false;
    return rule.others.has(favoured) || endsOfRarerState(rule) < linkEnds(rule.actor);
  }

  /// The drivers and all that they can become, unless a rule acts on a link between two of those.
  COEVO_FN StateSet ownersFor(const PoolPlan& plan) const {
    StateSet owners;
    for (u32 i = 0; i < rules.count; ++i) {
      const Rule& rule = rules.list[i];
      if (rule.actsOnLink()) owners.add(rules.reach[plan.partnerDrives(i) ? rule.partner : rule.actor]);
    }
    const auto isBetweenOwners = [&](const Rule& rule) { return owners.has(rule.actor) && owners.has(rule.partner); };
    const auto forbids = [&](u32 i) { return rules.list[i].actsOnLink() && isBetweenOwners(rules.list[i]); };
    return anyOf(rules.count, forbids) ? StateSet() : owners;
  }
};

}  // namespace coevo::engine
