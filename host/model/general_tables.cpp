// Compiles the tables of a model that has general rules.
#include <algorithm>

#include "model/rate_bounds.hpp"
#include "model/rule_tables.hpp"

namespace coevo {
namespace {

/// Candidates that come equally to all nodes look at each link a bounded number of times in a unit of time. If they ask
/// only about their own node, counting its neighbours then is cheaper than telling them of every change.
bool countsWhenAsked(const GeneralRule& rule, std::span<const RateBound> bounds) {
  const auto isOfAnother = [](const Instruction& step) { return step.op == Op::Neighbours && step.node != 0; };
  const bool boundIsFlat = bounds.back().forEachLink == 0 && bounds.back().atAnyDegree == bounds.front().atAnyDegree;
  return rule.per == RatePer::Node && boundIsFlat && std::ranges::none_of(rule.program, isOfAnother);
}

/// For a rule that reads only the clock. No bound is far below that for all times, so none is 0.
void boundByStretch(GeneralRules& general, u32 index, KnownRanges known) {
  const double overall = general.bounds[0][index].atAnyDegree;
  const u32 row = general.stretches.rules++;
  general.stretches.ruleOf[row] = static_cast<u8>(index);
  for (u32 stretch = 0; stretch < general.stretches.count; ++stretch) {
    known.times = {general.stretches.startOf(stretch), general.stretches.startOf(stretch + 1)};
    const double bound = boundsOf(general.list[index], known)[0].atAnyDegree;
    general.stretches.bounds[row][stretch] = std::clamp(bound, overall / 1024, overall);
  }
}

/// As many as the candidates are worth, since each new one takes some work.
void divideTime(Rules& tables, const Circumstances& circumstances) {
  constexpr double candidatesOfAStretch = 50'000;
  const double end = circumstances.known.times.most;
  const double candidates =
      end * (tables.bands.nodeBound * circumstances.nodes + tables.bands.linkBound * circumstances.links);
  if (!(candidates >= 2 * candidatesOfAStretch && candidates < unbounded)) return;
  Stretches& stretches = tables.general.stretches;
  stretches.count = static_cast<u32>(std::min<double>(candidates / candidatesOfAStretch, Stretches::most));
  stretches.length = end / stretches.count;
  for (u32 index = 0; index < tables.count && stretches.rules < Stretches::mostRules; ++index) {
    const GeneralRule& rule = tables.general.list[index];
    if (rule.asks == GeneralRule::Clock && !rule.isTimed) boundByStretch(tables.general, index, circumstances.known);
  }
}

/// A rule's neighbour counts are tracked as those of `direct` are, so that the same code builds them.
void trackStatesOf(const GeneralRule& rule, Channels& channels) {
  for (const Instruction& step : std::span(rule.program).first(rule.conditionLength + rule.rateLength)) {
    for (u32 state = 0; step.op == Op::Neighbours && state < maxStates; ++state) {
      if (step.states.has(state) && channels.trackRow[state] == none)
        channels.trackRow[state] = channels.trackedStates++;
    }
  }
}

/// What must be kept of the network for some rules.
struct NeedsOfRules {
  void add(const GeneralRule& rule) {
    array = array || rule.per == RatePer::Link;
    for (const NodePick& pick : std::span(rule.picks).first(rule.nodes).subspan(rule.siteNodes())) {
      lists = lists || pick.isNearby() || pick.byDegree;
      array = array || (pick.byDegree && !pick.isNearby());
      asksIfLinked = asksIfLinked || pick.among == NodePick::Strangers;
    }
    for (const Effect& effect : std::span(rule.effects).first(rule.effectCount)) {
      lists = lists || effect.byDegree || effect.kind == Effect::Death;
      array = array || effect.byDegree;
      asksIfLinked = asksIfLinked || effect.gainsLink() || effect.kind == Effect::Attach;
      const bool editsALink = effect.dropsLink() || effect.kind == Effect::Switch;
      asksForSlots =
          asksForSlots || effect.kind == Effect::Death || (editsALink && !rule.isSiteLink(effect.node, effect.other));
    }
    for (const Instruction& step : std::span(rule.program).first(rule.conditionLength + rule.rateLength)) {
      lists = lists || step.countsNeighbours();
      asksIfLinked = asksIfLinked || step.op == Op::Linked;
      const bool readsALink = step.op == Op::Weight || step.op == Op::IsOfKind;
      asksForSlots =
          asksForSlots || step.op == Op::NeighboursByKind || (readsALink && !rule.isSiteLink(step.node, step.other));
    }
  }

  bool lists = false, array = false, asksIfLinked = false;
  bool asksForSlots = false;  ///< of a link that is not the site
};

Sites sitesOf(const GeneralRule& rule) {
  switch (rule.per) {
    case RatePer::Node:
      return OnNodes;
    case RatePer::Link:
      return rule.goesByWeight ? OnWeights : OnLinks;
    case RatePer::Pair:
      return OnPairs;
    case RatePer::Network:
      return OnNetwork;
  }
  COEVO_UNREACHABLE();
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
                                                 const std::vector<State>& active, const Circumstances& circumstances) {
  COEVO_EXPECT(rules.size() == inFull.size());
  const std::shared_ptr<Rules> tables = listRules(stateCount, rules, active);
  tables->areGeneral = true;
  Channels& channels = tables->channels;
  channels.ofType.fill(none);
  channels.trackRow.fill(none);
  for (State state = 0; state < stateCount; ++state) channels.list[channels.count++] = {state, vacant};

  GeneralRules& general = tables->general;
  const KnownRanges& known = circumstances.known;
  general.traits = circumstances.traits;
  general.totalWeight = circumstances.totalWeight;
  general.schedule = circumstances.schedule;
  general.tables = known.clockwork.tables;
  std::ranges::copy(known.attributes, general.attributes.begin());

  NeedsOfRules needs{.array = general.traits.ofLinks()};
  for (u32 index = 0; index < rules.size(); ++index) {
    GeneralRule& rule = general.list[index] = inFull[index];
    rule.lastTime = lastTimeOf(rule, known);
    needs.add(rule);
    for (const Effect& effect : std::span(rule.effects).first(rule.effectCount)) {
      tables->hasDeaths = tables->hasDeaths || effect.kind == Effect::Death;
      tables->birthLinks = std::max(tables->birthLinks, effect.links);
    }
    std::array<RateBound, degreeClasses> bounds = boundsOf(rule, known);
    const bool countsNeighbours = std::ranges::any_of(rule.program, &Instruction::countsNeighbours);
    if (!flatten(bounds) && countsNeighbours) general.countsDegrees = true;
    if (!countsWhenAsked(rule, bounds)) trackStatesOf(rule, channels);
    for (u32 top = 0; top < degreeClasses; ++top) general.bounds[top][index] = bounds[top];

    const u64 bit = u64{1} << index;
    (rule.isTimed ? general.timedOf : general.ofActor[sitesOf(rule)])[rules[index].actor] |= bit;
    if (std::ranges::none_of(bounds, [](RateBound bound) { return bound.forEachLink > 0; })) continue;
    general.ofActor[OnLinkEnds][rules[index].actor] |= bit;
    needs.array = true;
  }
  general.needsLists = needs.lists;
  general.needsLinkArray = needs.array || !needs.lists;
  general.needsSlots = needs.lists && needs.array && needs.asksForSlots;
  general.needsLinkSet = !needs.lists && (needs.asksIfLinked || needs.asksForSlots);

  // For estimates of the work.
  const std::array<double, KindsOfSites> usual =
      general.candidateRates(general.bounds[classOfDegree(30)].data(), tables->states);
  tables->bands.nodeBound = usual[OnNodes];
  tables->bands.linkBound = usual[OnLinks] + usual[OnWeights] * circumstances.meanWeight + 2 * usual[OnLinkEnds];
  tables->bands.pairBound = usual[OnPairs];
  tables->bands.birthRate = usual[OnNetwork];
  divideTime(*tables, circumstances);
  return tables;
}

}  // namespace coevo
