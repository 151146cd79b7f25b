// addBounds(): what is known of a rule's rate before there is a network.
#include <algorithm>

#include "model/rate_factors.hpp"
#include "model/rule_tables.hpp"

namespace coevo {
namespace {

using BoundsByClass = std::array<RateBound, degreeClasses>;

/// If the bound at the largest degrees is hardly above that at the smallest, it serves for all, and no degrees need be
/// measured.
bool flatten(BoundsByClass& bounds) {
  const RateBound last = bounds.back();
  const bool isFlat = last.forEachLink == 0 && last.baseline <= 1.1 * bounds[4].baseline && last.baseline < unbounded;
  if (isFlat) bounds.fill(last);
  return isFlat;
}

/// The neighbours that the two ends of a link have in common are mostly far fewer than the largest degree.
GeneralRule::Growth growthOf(const GeneralRule& rest) {
  bool asksCommon = false;
  for (const Instruction& step : rest.program) {
    const bool isCommonOfSite = step.op == Op::Common && rest.isSiteLink(step.node, step.other);
    if (step.countsNeighbours() && !isCommonOfSite) return GeneralRule::WithDegrees;
    asksCommon = asksCommon || isCommonOfSite;
  }
  return asksCommon ? GeneralRule::WithCommonNeighbours : GeneralRule::Never;
}

/// Candidates may reach the rule's node by a link to a `needed` neighbour. Those that fall on the node itself go by the
/// share of such neighbours, if that hardly raises their rate.
void openWaysByNeighbours(GeneralRule& form, const GeneralRule& rest, StateSet needed, const KnownRanges& known,
                          BoundsByClass& bounds) {
  const NodePick& second = form.picks[1];
  form.picksTheNeeded =
      form.nodes >= 2 && second.isUniformNeighbour() && second.states == needed && second.mustBe.hasAll(needed);
  const auto byShare = form.grows == GeneralRule::Never ? boundsByShare(rest, known, needed) : std::nullopt;
  form.goesByShare = byShare && byShare->back().most <= 1.1 * bounds.back().baseline;
  for (u32 top = 0; form.goesByShare && top < degreeClasses; ++top) {
    bounds[top].leastByShare = byShare->back().least;
    bounds[top].baseline = byShare->back().most;
  }
  constexpr double worthASource = 0.01;  // of the upper bound
  const RateBound& usual = bounds[classOfDegree(usualDegree)];
  form.hasLowerBound = usual.leastByShare > worthASource * usual.baseline ||
                       usual.forEachNeeded.least > worthASource * usual.forEachNeeded.most;
}

/// For estimates of the work, with the parameters of the start.
void noteUsualRates(Rules& rules, u32 index, KnownRanges known) {
  const GeneralRule& form = rules.general.list[index];
  known.variables.clear();
  for (const double value : rules.general.schedule.variablesAtStart) known.variables.push_back({value, value});
  const ValueRange factor = known.ofFormula(std::span(form.factor).first(form.factorLength));
  const double most = std::clamp(factor.values.most, 0.0, 1e100);
  const double least = std::clamp(factor.values.least, 0.0, most);
  rules.rates.most[index] = rules.general.bounds[classOfDegree(form.usualMeasure())][index].times({least, most});
  rules.rates.least[index] = form.isSameAtAllSites ? least : 0;
}

}  // namespace

void addBounds(Rules& rules, u32 index, const Circumstances& circumstances) {
  const KnownRanges& known = circumstances.known;
  Rule& rule = rules.list[index];
  GeneralRules& general = rules.general;
  GeneralRule& form = general.list[index];
  form.lastTime = lastTimeOf(form, known);
  const GeneralRule rest = takeOutCommonFactor(form, known);

  const bool needsNeighbour = form.per == RatePer::Node && !rule.outline.neighbours.empty();
  BoundsByClass bounds = boundsOf(rest, known, needsNeighbour ? rule.outline.neighbours : StateSet());
  if (!flatten(bounds)) form.grows = growthOf(rest);
  form.growsWithOwnDegree = std::ranges::any_of(bounds, [](RateBound bound) { return bound.forEachLink > 0; });
  if (needsNeighbour) {
    rule.others = rule.outline.neighbours;
    openWaysByNeighbours(form, rest, rule.others, known, bounds);
  }
  for (u32 top = 0; top < degreeClasses; ++top) general.bounds[top][index] = bounds[top];

  const bool countsNeighbours = std::ranges::count(rest.program, Op::Neighbours, &Instruction::op) > 0;
  general.asksNeighbourCounts |= countsNeighbours;
  general.measuresDegrees |= countsNeighbours || form.grows == GeneralRule::WithDegrees;
  general.measuresCommonNeighbours |= form.grows == GeneralRule::WithCommonNeighbours;
  for (const Instruction& step : form.factor) {
    if (step.op == Op::Share) general.sharesAsked.add(step.states);
    general.factorsReadTheClock |= step.readsTheClock();
  }
  noteUsualRates(rules, index, known);
}

}  // namespace coevo
