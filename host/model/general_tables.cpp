// Compiles the tables of a model that has general rules.
#include <algorithm>

#include "model/rate_bounds.hpp"
#include "model/rule_tables.hpp"

namespace coevo {
namespace {

/// A rule's neighbour counts are tracked as those of `direct` are, so that the same code builds them.
void trackStatesOf(const GeneralRule& rule, Channels& channels) {
  for (const Instruction& step : std::span(rule.program).first(rule.conditionLength + rule.rateLength)) {
    for (u32 state = 0; step.op == Op::Neighbours && state < maxStates; ++state) {
      if (step.states.has(state) && channels.trackRow[state] == none)
        channels.trackRow[state] = channels.trackedStates++;
    }
  }
}

void noteNeedsOf(const GeneralRule& rule, Rules& tables) {
  bool& needsLinkArray = tables.general.needsLinkArray;
  needsLinkArray = needsLinkArray || rule.per == RatePer::Link;
  for (const NodePick& pick : rule.picks) needsLinkArray = needsLinkArray || (pick.byDegree && !pick.isNearby());
  for (const Effect& effect : std::span(rule.effects).first(rule.effectCount)) {
    needsLinkArray = needsLinkArray || effect.byDegree;
    tables.general.relinks = tables.general.relinks || effect.dropsLink() || effect.gainsLink();
    tables.hasDeaths = tables.hasDeaths || effect.kind == Effect::Death;
    tables.birthLinks = std::max(tables.birthLinks, effect.links);
  }
  trackStatesOf(rule, tables.channels);
}

/// Rules for different states share their candidates, so each kind of site needs only the tallest stack of bounds.
std::array<double, KindsOfSites> candidateRatesOf(const Rules& tables, const std::array<RateBound, maxRules>& bounds) {
  const GeneralRules& general = tables.general;
  const auto stackOf = [&](RatePer per, State actor, double RateBound::*part, State partner = vacant) {
    double sum = 0;
    for (u64 left = general.rulesOf(per, actor); left != 0; left &= left - 1) {
      const u32 rule = lowestBit(left);
      sum += partner == vacant || general.list[rule].picks[1].mustBe.has(partner) ? bounds[rule].*part : 0;
    }
    return sum;
  };
  constexpr auto flat = &RateBound::atAnyDegree;
  std::array<double, KindsOfSites> rates{};
  const auto cover = [&](Sites kind, double rate) { rates[kind] = std::max(rates[kind], rate); };
  for (State a = 0; a < tables.states; ++a) {
    cover(OnNodes, stackOf(RatePer::Node, a, flat));
    cover(OnLinkEnds, stackOf(RatePer::Node, a, &RateBound::forEachLink));
    for (State b = 0; b < tables.states; ++b) {
      cover(OnLinks, stackOf(RatePer::Link, a, flat, b) + stackOf(RatePer::Link, b, flat, a));
      cover(OnPairs, stackOf(RatePer::Pair, a, flat, b));
    }
  }
  cover(OnNetwork, stackOf(RatePer::Network, vacant, flat));
  return rates;
}

/// If the bound at the largest degrees is hardly above that at the smallest, it serves for all, and no degrees need be
/// counted.
bool flatten(std::array<RateBound, degreeClasses>& bounds) {
  const bool isFlat = bounds.back().forEachLink == 0 && bounds.back().atAnyDegree <= 1.1 * bounds[4].atAnyDegree &&
                      bounds.back().atAnyDegree < unbounded;
  if (isFlat) bounds.fill(RateBound(bounds.back()));
  return isFlat;
}

}  // namespace

std::shared_ptr<const Rules> compileGeneralRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                                 const std::vector<GeneralRule>& inFull,
                                                 const std::vector<State>& active) {
  COEVO_EXPECT(rules.size() == inFull.size());
  const std::shared_ptr<Rules> tables = listRules(stateCount, rules, active);
  tables->areGeneral = true;
  Channels& channels = tables->channels;
  channels.ofType.fill(none);
  channels.trackRow.fill(none);
  for (State state = 0; state < stateCount; ++state) channels.list[channels.count++] = {state, vacant};

  GeneralRules& general = tables->general;
  for (u32 rule = 0; rule < rules.size(); ++rule) {
    general.list[rule] = inFull[rule];
    general.ofActor[static_cast<u32>(inFull[rule].per)][rules[rule].actor] |= u64{1} << rule;
    noteNeedsOf(inFull[rule], *tables);
    std::array<RateBound, degreeClasses> bounds = boundsOf(inFull[rule]);
    if (!flatten(bounds)) general.boundsGrow = true;
    for (u32 top = 0; top < degreeClasses; ++top) general.bounds[top][rule] = bounds[top];
  }
  for (u32 top = 0; top < degreeClasses; ++top) {
    general.candidateRates[top] = candidateRatesOf(*tables, general.bounds[top]);
    general.needsLinkArray = general.needsLinkArray || general.candidateRates[top][OnLinkEnds] > 0;
  }

  // For estimates of the work.
  const std::array<double, KindsOfSites>& usual = general.candidateRates[classOfDegree(30)];
  tables->bands.nodeBound = usual[OnNodes];
  tables->bands.linkBound = usual[OnLinks] + 2 * usual[OnLinkEnds];
  tables->bands.pairBound = usual[OnPairs];
  tables->bands.birthRate = usual[OnNetwork];
  return tables;
}

}  // namespace coevo
