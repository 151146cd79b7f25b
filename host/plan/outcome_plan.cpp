#include "plan/outcome_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "coevo/api/options.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using ColumnKind = OutcomeColumn::Kind;

std::vector<OutcomeColumn> columnsOfAnOutcome(const Model& model, const Measurements& measurements) {
  std::vector<OutcomeColumn> columns = {{"run", ColumnKind::Run}, {"t_stop", ColumnKind::StopTime}};
  for (const NamedChain& column : measurements.columns) {
    columns.push_back({column.name, ColumnKind::Chain, measurements.indexOf(column.chain)});
  }
  for (u32 state = 0; state < model.states.size(); ++state) {
    columns.push_back({"peak_" + model.states[state], ColumnKind::Peak, state});
    columns.push_back({"t_peak_" + model.states[state], ColumnKind::PeakTime, state});
  }
  for (u32 rule = 0; rule < model.rulesInFile(); ++rule) {
    columns.push_back({fmt::format("fired_{}", rule + 1), ColumnKind::Fired, rule});
  }
  columns.push_back({"components", ColumnKind::Components});
  columns.push_back({"largest_component", ColumnKind::LargestComponent});
  columns.push_back({"triangles", ColumnKind::Triangles});
  u32 triggers = 0;
  u32 measures = 0;
  for (const InterventionSpec& intervention : model.interventions) {
    if (!intervention.level) continue;
    columns.push_back({fmt::format("t_trigger_{}", ++triggers), ColumnKind::TriggerTime, measures});
    measures += static_cast<u32>(intervention.measures.size());
  }
  return columns;
}

void refuseRepeatedColumns(const std::vector<OutcomeColumn>& columns) {
  std::set<std::string> names;
  for (const OutcomeColumn& column : columns) {
    if (names.insert(column.name).second) continue;
    throw InputError(fmt::format("'{}' would clash with a column of the outcomes; rename that state", column.name));
  }
}

/// Under any of its spellings. Gives `none` if the name is no chain.
u32 columnOfChain(const std::string& name, const std::vector<OutcomeColumn>& columns, const Model& model,
                  const Measurements& measurements) {
  u32 chain = 0;
  try {
    chain = measurements.indexOf(model.chain(name));
  } catch (const InputError&) {
    return none;
  }
  for (u32 place = 0; place < columns.size(); ++place) {
    if (columns[place].kind == ColumnKind::Chain && columns[place].of == chain) return place;
  }
  if (measurements.counted == Counted::Nodes && model.chain(name).length() == 2)
    throw InputError(fmt::format("{} is not counted under --count nodes; give --count links", name));
  if (measurements.counted != Counted::All)
    throw InputError(fmt::format("{0} is not counted; give --count all, and --chains {0}", name));
  throw InputError(fmt::format("{0} is not counted; add --chains {0}", name));
}

}  // namespace

Condition::Condition(const std::string& text, const std::vector<OutcomeColumn>& columns, const Model& model,
                     const Measurements& measurements)
    : formula_(model.formulaInChains(text)) {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), &OutcomeColumn::name);
  for (const std::string& name : formula_.variables()) {
    const bool isParameter = std::ranges::count(model.parameterNames(), name) > 0;
    auto column = static_cast<u32>(std::ranges::find(names, name) - names.begin());
    if (column == names.size()) column = isParameter ? none : columnOfChain(name, columns, model, measurements);
    if (column == none && !isParameter) throw InputError(unknownName("outcome", name, names));
    if (column != none && isParameter)
      throw InputError(fmt::format("'{}' is both an outcome and a parameter; rename one", name));
    columnOfVariable_.push_back(column);
  }
  if (columnsRead().empty()) throw InputError("it names no outcome; give a comparison such as 'R > 100'");
  if (text.find_first_of("<>=") == std::string::npos)
    throw InputError("it compares nothing; give a comparison such as 'R > 100'");
}

std::vector<u32> Condition::columnsRead() const {
  std::vector<u32> places = columnOfVariable_;
  std::erase(places, none);
  return places;
}

bool Condition::isMetBy(OutcomeRow row, const std::vector<OutcomeColumn>& columns, const Values& parameters) const {
  std::vector<double> values;
  values.reserve(columnOfVariable_.size());
  for (std::size_t i = 0; i < columnOfVariable_.size(); ++i) {
    const u32 column = columnOfVariable_[i];
    values.push_back(column == none ? parameters.at(formula_.variables()[i]) : columns[column].numberIn(row[column]));
  }
  const double value = formula_(values);
  if (value != 0 && value != 1) {
    throw InputError(
        fmt::format("--given {} is {} for realization {}, and must be true or false", quote(text()), value, row[0]));
  }
  return value == 1;
}

engine::Watch OutcomePlan::watch() const {
  engine::Watch needed{
      .seesEvents = listsOutcomes || incidence, .describesNetwork = listsOutcomes, .keepsStates = nodeRisk};
  for (const u32 place : given ? given->columnsRead() : std::vector<u32>()) {
    switch (columns[place].kind) {
      case ColumnKind::StopTime:
      case ColumnKind::Peak:
      case ColumnKind::PeakTime:
      case ColumnKind::Fired:
      case ColumnKind::TriggerTime:
        needed.seesEvents = true;
        break;
      case ColumnKind::Components:
      case ColumnKind::LargestComponent:
      case ColumnKind::Triangles:
        needed.describesNetwork = true;
        break;
      case ColumnKind::Run:
      case ColumnKind::Chain:
      case ColumnKind::Given:
        break;
    }
  }
  return needed;
}

std::string quantileColumn(const std::string& chain, double quantile) {
  return fmt::format("{}_q{:.12g}", chain, 100 * quantile);
}

std::string incidenceColumn(std::size_t rule) { return fmt::format("incidence_{}", rule + 1); }

OutcomePlan planOutcomes(const Options& options, const Model& model, const Measurements& measurements) {
  OutcomePlan plan;
  plan.listsOutcomes = options.outcomes;
  plan.incidence = options.incidence;
  plan.nodeRisk = options.nodeRisk;
  for (const double quantile : options.quantiles) {
    if (quantile >= 0 && quantile <= 1) continue;
    throw InputError(fmt::format("--quantiles has {}; a quantile is from 0 to 1, such as 0.05", quantile));
  }
  const std::set<double> distinct(options.quantiles.begin(), options.quantiles.end());
  plan.quantiles.assign(distinct.begin(), distinct.end());
  if (!options.outcomes && options.given.empty()) return plan;

  plan.columns = columnsOfAnOutcome(model, measurements);
  if (!options.given.empty()) {
    try {
      plan.given.emplace(options.given, plan.columns, model, measurements);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--given: {}", error.what()));
    }
    plan.columns.push_back({"given", ColumnKind::Given});
  }
  refuseRepeatedColumns(plan.columns);
  return plan;
}

}  // namespace coevo
