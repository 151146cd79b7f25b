#include "continuation/diagram.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "continuation/family.hpp"
#include "theory/reduction.hpp"

namespace coevo {
namespace {

/// The family is that of the reduction, unless that is null.
void addTheory(Diagram& diagram, const Family& family, const std::string& theory, const std::string& parameter,
               const Reduction* reduction) {
  ActiveBranches found = activeBranches(family);
  try {
    if (const Branch inactive = inactiveBranch(family); !inactive.empty())
      found.branches.insert(found.branches.begin(), inactive);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    diagram.summary += fmt::format("{}: the state with no active node is left out: {}\n", theory, error.what());
  }
  std::uint64_t number = 0;
  std::string landmarks;
  for (const Branch& branch : found.branches) {
    ++number;
    for (const BranchPoint& point : branch) {
      auto& row = diagram.table.rows.emplace_back(std::vector<Table::Cell>{theory, number, point.value});
      Eigen::VectorXd counts = family.at(point.value).observe(point.unknowns);
      if (reduction != nullptr) counts = reduction->folded(counts);
      row.insert(row.end(), counts.begin(), counts.end());
      const bool stable = point.landmark.empty() && point.growth < 0;
      row.insert(row.end(),
                 {std::uint64_t{stable ? 1U : 0U}, point.growth, point.landmark.empty() ? "regular" : point.landmark});
      if (!point.landmark.empty())
        landmarks += fmt::format("; {} at {} = {:.7g}", point.landmark, parameter, point.value);
    }
  }
  diagram.summary += fmt::format("{}: {} branch{}{}\n", theory, number, number == 1 ? "" : "es", landmarks);
  if (found.metContinuum)
    diagram.summary +=
        "  Some steady states form a continuum, and cannot be followed. Use sweep for those that a start leads to.\n";
  if (found.heldNodes)
    diagram.summary += "  One branch lies in such a continuum. It keeps the nodes by state that the start led to.\n";
  if (found.unsettledStarts > 0)
    diagram.summary += fmt::format("  From {} of the starts that were tried, the equations did not settle: {}.\n",
                                   found.unsettledStarts, found.firstCause);
}

/// As chooseTheories(), but a theory is the twin of another only if it is so throughout the range. That is tried at
/// both ends, which must be allowed, and at values between them that have nothing special about them.
std::vector<Theory> theoriesOverRange(Scenario& scenario, const Axis& axis, const std::vector<std::string>& names) {
  const auto between = [&](double share) { return std::lerp(axis.values.front(), axis.values.back(), share); };
  const double usual = between(0.618034);  // where no rate is likely to be 0
  scenario.setParameter(axis.name, axis.values.front());
  scenario.setParameter(axis.name, usual);
  std::vector<Theory> theories = chooseTheories(scenario, names);

  std::vector<double> values = {axis.values.front(), axis.values.back()};
  for (int i = 1; i <= 8; ++i) values.push_back(between(std::fmod(i * 0.414214, 1.0)));
  for (const double value : values) {
    scenario.setParameter(axis.name, value);
    for (Theory& theory : theories) {
      if (theory.sameAs.empty()) continue;
      if (!needsReduction(scenario.model) &&
          systemOf(scenario, theory.name).closed->sameAs(*systemOf(scenario, theory.sameAs).closed))
        continue;
      theory.sameAs.clear();
      theory.remark.clear();
    }
  }
  scenario.setParameter(axis.name, usual);
  return theories;
}

}  // namespace

Diagram traceDiagram(Scenario& scenario, Axis axis, const std::vector<std::string>& theories) {
  if (axis.values.size() < 2) throw InputError("--vary: a branch needs a range, such as p=0.001:0.02");
  std::ranges::sort(axis.values);
  Diagram diagram;
  std::vector<std::string>& columns = diagram.table.columns;
  columns = {"theory", "branch", axis.name};
  for (const NamedChain& chain : scenario.model.theoryChains()) columns.push_back(chain.name);
  columns.insert(columns.end(), {"stable", "growth_rate", "point"});
  for (const std::string& name : columns) {
    if (std::ranges::count(columns, name) > 1)
      throw InputError(fmt::format("'{}' would clash with a column of the results; rename it", name));
  }

  if (scenario.model.changesWithTime())
    throw InputError("this model's rates change with time, so it has no steady states to follow");
  std::optional<Reduction> stages;
  if (needsReduction(scenario.model)) {
    scenario.setParameter(axis.name, axis.values.back());
    if (std::ranges::count(stages.emplace(scenario).reduced.shapeParameters, axis.name) > 0)
      throw InputError(
          fmt::format("--vary: {} sets the number of stages, and so cannot be followed along a branch", axis.name));
  }
  for (const Theory& theory : theoriesOverRange(scenario, axis, theories)) {
    if (kindOfTheory(scenario.model, theory.name) == TheoryKind::Heterogeneous) {
      diagram.summary += "Left out: branches are followed for the pair and triple equations only.\n";
    } else if (!theory.remark.empty()) {
      diagram.summary += fmt::format("Left out: {}.\n", theory.remark);
    } else {
      addTheory(diagram, Family(stages ? stages->scenario : scenario, theory.name, axis), theory.name, axis.name,
                stages ? &*stages : nullptr);
    }
  }
  scenario.parameters.erase(axis.name);
  return diagram;
}

}  // namespace coevo
