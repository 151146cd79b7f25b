#include "plan/circumstances.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace coevo {
namespace {

/// It passes over NaN.
Interval rangeOfValues(std::span<const double> values) {
  Interval range;
  for (const double value : values) range = hullOf(range, {value, value});
  return range;
}

std::vector<Interval> rangesOfVariables(const Schedule& schedule) {
  std::vector<Interval> ranges;
  for (const double value : std::span(schedule.variablesAtStart).first(schedule.variableCount))
    ranges.push_back({value, value});
  const auto cover = [&](const Measure& measure) {
    if (!measure.movesNodes())
      ranges[measure.variable] = hullOf(ranges[measure.variable], {measure.value, measure.value});
  };
  for (u32 i = 0; i < schedule.scheduledCount; ++i) cover(schedule.scheduled[i].measure);
  for (u32 i = 0; i < schedule.triggeredCount; ++i) cover(schedule.triggered[i].measure);
  return ranges;
}

}  // namespace

Circumstances circumstancesOf(const Scenario& scenario) {
  const Model& model = scenario.model;
  Circumstances found{scenario.schedule};
  KnownRanges& known = found.known;
  known.times = {0, scenario.times.back()};
  known.clockwork = model.clockwork();
  known.variables = rangesOfVariables(scenario.schedule);

  known.weights = rangeOfValues(scenario.weights);
  if (scenario.weights.empty() || std::ranges::any_of(model.rules, &RuleSpec::addsOrRemovesLinks))
    known.weights = hullOf(known.weights, {weightOfNewLinks, weightOfNewLinks});
  const double totalWeight = std::accumulate(scenario.weights.begin(), scenario.weights.end(), 0.0);
  if (totalWeight > 0) found.meanWeight = totalWeight / static_cast<double>(scenario.weights.size());

  if (!scenario.linkKinds.empty()) found.sharesOfKinds = {};
  for (const LinkKind kind : scenario.linkKinds)
    found.sharesOfKinds[kind] += 1.0 / static_cast<double>(scenario.linkKinds.size());

  for (const AttributeSpec& spec : model.attributes) {
    const std::span given =
        std::span(scenario.attributes).subspan(known.attributes.size() * scenario.nodes, scenario.nodes);
    known.ofGivenAttributes.push_back(rangeOfValues(given));
    try {
      known.attributes.push_back(spec.law ? spec.law->at(scenario.parameters) : Attribute());
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", spec.place, error.what()));
    }
  }
  return found;
}

Givens givensOf(const Scenario& scenario) {
  const auto firstOf = [](const auto& items) { return items.empty() ? nullptr : items.data(); };
  return {firstOf(scenario.linkKinds), firstOf(scenario.weights), firstOf(scenario.attributes),
          firstOf(scenario.model.tableRows), static_cast<u32>(scenario.model.tableRows.size())};
}

}  // namespace coevo
