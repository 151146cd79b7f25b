#include "plan/scenario_setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/tables/number_columns.hpp"
#include "plan/grid.hpp"
#include "plan/limits.hpp"
#include "plan/shard.hpp"
#include "support/decoding.hpp"
#include "support/files.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

constexpr double defaultIntervals = 100;

void chooseTimes(Scenario& scenario, const Options& options) {
  const double end = withinLimits(&Options::tEnd, options.tEnd.value_or(scenario.model.defaults.tEnd));
  if (std::isinf(end)) {
    if (options.dt && *options.dt != end)
      throw InputError("--t-end inf has no samples between the start and the stop; drop --dt");
    scenario.dt = end;
    scenario.times = {0, end};
    return;
  }
  const double usualDt = end > 0 ? end / defaultIntervals : 1;
  scenario.dt = withinLimits(&Options::dt, options.dt.value_or(usualDt));
  if (end / scenario.dt > mostIntervals) {
    throw InputError(fmt::format("--t-end over --dt is {:.6g}, and the most is {:.0f}; raise --dt", end / scenario.dt,
                                 mostIntervals));
  }
  // The last interval may be short. A multiple of dt that misses the end only by rounding is the end.
  for (int i = 0; i * scenario.dt < end * (1 - 1e-9); ++i) scenario.times.push_back(i * scenario.dt);
  scenario.times.push_back(std::abs(end));
}

/// A table's file is found from the folder of the model's own.
void readTables(Model& model, const Options& options) {
  std::map<std::string, std::vector<TableRow>> rowsByTable;
  for (const TableSpec& table : model.tables) {
    if (table.shape.rows > 0) continue;
    if (table.file == standardInput) throw InputError(table.place + ": a table cannot be read from standard input");
    const std::filesystem::path file =
        std::filesystem::path(options.modelText.empty() ? options.model : "").parent_path() / table.file;
    std::vector<TableRow>& rows = rowsByTable[table.name];
    parseTimeSeries(readText(file, "table", mostBytesOfSettings).utf8, file.string(), table.column,
                    [&](double time, double value) {
                      checkTableRow(table.shape, rows, {time, value});
                      rows.push_back({time, value});
                    });
  }
  if (!rowsByTable.empty())
    model = parseModel(textWithTables(model, rowsByTable),
                       options.modelText.empty() ? options.model : options.model + ".toml");
}

void tellOfIdleInterventions(const Scenario& scenario, const Observer& observer) {
  const Schedule& schedule = scenario.schedule;
  const auto scheduled = std::span(schedule.scheduled).first(schedule.scheduledCount);
  const auto triggered = std::span(schedule.triggered).first(schedule.triggeredCount);
  for (u32 number = 0; number < scenario.model.interventions.size(); ++number) {
    const InterventionSpec& spec = scenario.model.interventions[number];
    const auto isOfIt = [&](const auto& one) { return one.measure.intervention == number; };
    if (!spec.level) {
      if (std::ranges::none_of(scheduled, isOfIt))
        tell(observer, spec.title() + " comes after --t-end, and so does nothing");
      continue;
    }
    const Level& level = std::ranges::find_if(triggered, isOfIt)->level;
    const double nodes = level.states.sum([&](u32 state) { return scenario.nodesInState[state]; });
    if (level.holdsFor(nodes, static_cast<double>(scenario.nodes)))
      tell(observer,
           spec.title() +
               ": the count starts beyond that level, so the trigger waits until it has come back and crosses it");
  }
}

/// With the closures and interventions of the options.
Model withAdditions(Model model, const Options& options) {
  for (const std::string& closure : options.closures) model.addUsersClosure(closure);
  if (std::ranges::count(options.theories, regularClosure) > 0) model.addRegularClosure();
  std::vector<std::string> given;
  given.reserve(options.parameters.size() + options.vary.size());
  for (const auto& parameter : options.parameters) given.push_back(parameter.first);
  std::ranges::transform(options.vary, std::back_inserter(given), variedName);
  addInterventions(model, options.at, given);
  return model;
}

/// The points of the sweep at whose parameters the model gives no valid rules. A run is one point.
std::size_t refusedPoints(const Model& model, const Options& options) {
  const auto isRefusedAt = [&](const Values& parameters) {
    try {
      model.bind(parameters);
      return false;
    } catch (const InputError&) {
      return true;
    }
  };
  // No network has been read yet. Its size matters only to a parameter whose default has `nodes` in it.
  const Values given = model.parameterValues(options.parameters, options.nodes.value_or(model.defaults.nodes));
  if (options.vary.empty()) return isRefusedAt(given) ? 1 : 0;
  const Grid grid(options.vary, model);
  std::size_t refused = 0;
  for (std::size_t point = 0; point < grid.size(); ++point) refused += isRefusedAt(grid.valuesAt(point, given)) ? 1 : 0;
  return refused;
}

/// A rate such as `pi * (A + b * B)` was one general rule in 0.8.0, and is now up to one plain rule for each state.
/// Those may be too many for a model, or be negative at shares that no realization reaches.
bool runsBetterAs080ReadIt(const Model& model, const Options& options) {
  if (!model.hasRulesThatWereGeneral) return false;
  try {
    const std::size_t refused = refusedPoints(withAdditions(model, options), options);
    if (refused == 0) return false;
    Model earlier = model;
    readRulesAgain(earlier, RateReading::UpTo080);
    return refusedPoints(withAdditions(std::move(earlier), options), options) < refused;
  } catch (const InputError&) {
    return false;  // a fault of the options is reported where they are checked
  }
}

}  // namespace

void checkUnchanged(std::string_view flag, const std::filesystem::path& file, std::uint32_t found,
                    std::optional<std::uint32_t> recorded) {
  if (!recorded || found == *recorded) return;
  throw InputError(
      fmt::format("the file '{}' has changed: its checksum is {:08x}, and {:08x} was recorded; give it "
                  "with {} to use it as it is",
                  file.string(), found, *recorded, flag));
}

Model chooseModel(const Options& options, std::optional<RateReading> begunUnder) {
  Model model =
      options.modelText.empty() ? loadModel(options.model) : parseModel(options.modelText, options.model + ".toml");
  readTables(model, options);
  if (begunUnder && *begunUnder != model.rateReading) readRulesAgain(model, *begunUnder);
  if (!begunUnder && runsBetterAs080ReadIt(model, options)) readRulesAgain(model, RateReading::UpTo080);
  return withAdditions(std::move(model), options);
}

Scenario makeScenario(const Options& options, const Observer& observer, std::optional<RateReading> begunUnder) {
  Scenario scenario = makeUnboundScenario(chooseModel(options, begunUnder), options, observer);
  scenario.setParameters(scenario.parameters);
  tellOfIdleInterventions(scenario, observer);
  return scenario;
}

Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer) {
  Scenario scenario;
  scenario.model = std::move(model);
  scenario.interruption = {observer.interrupted};
  chooseTimes(scenario, options);
  chooseNetwork(scenario, options, observer);
  chooseTraits(scenario, options, observer);
  scenario.parameters = scenario.model.parameterValues(options.parameters, scenario.nodes);
  chooseStates(scenario, options, observer);
  return scenario;
}

Options withScenario(Options options, const Scenario& scenario) {
  options.model = scenario.model.name;
  options.modelText = scenario.model.text;
  options.parameters = scenario.parameters;
  options.init = scenario.init;
  options.initNodes = scenario.initNodes;
  options.nodes = scenario.nodes;
  options.links = scenario.links;
  options.generator = scenario.generator;
  options.networkCrc32 = scenario.network ? scenario.network->crc32 : 0;
  options.statesCrc32 = scenario.statesCrc32;
  options.attributesCrc32 = scenario.attributesCrc32;
  options.tEnd = scenario.times.back();
  options.dt = scenario.dt;
  if (options.count == "all") options.count.clear();  // the default, so the work is the same with and without it
  if (!options.shard.empty()) options.shard = Shard(options.shard).text();
  return options;
}

}  // namespace coevo
