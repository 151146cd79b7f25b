#include "scenario/scenario.hpp"

#include <fmt/format.h>

#include <cmath>

namespace coevo {
namespace {

constexpr double defaultIntervals = 100;

void chooseTimes(Scenario& scenario, const Options& options) {
  const double end = options.tEnd.value_or(scenario.model.defaults.tEnd);
  if (!(end >= 0 && end <= 1e100)) throw InputError(fmt::format("--t-end is {}; give a time from 0 to 1e100", end));
  scenario.dt = options.dt.value_or(end > 0 ? end / defaultIntervals : 1);
  if (!(scenario.dt > 0 && std::isfinite(scenario.dt))) {
    throw InputError(fmt::format("--dt is {}; give a finite time above 0", scenario.dt));
  }
  if (end / scenario.dt > mostIntervals) {
    throw InputError(fmt::format("--t-end over --dt is {:.6g}, and the most is {:.0f}; raise --dt", end / scenario.dt,
                                 mostIntervals));
  }
  // The last interval may be short. A multiple of dt that misses the end only by rounding is the end.
  for (int i = 0; i * scenario.dt < end * (1 - 1e-9); ++i) scenario.times.push_back(i * scenario.dt);
  scenario.times.push_back(std::abs(end));
}

}  // namespace

std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least) throw InputError(fmt::format("{} is {}; the least is {}", flag, value, least));
  if (value > most) throw InputError(fmt::format("{} is {}; the most is {}", flag, value, most));
  return value;
}

void checkUnchanged(std::string_view flag, const std::filesystem::path& file, std::uint32_t found,
                    std::optional<std::uint32_t> recorded) {
  if (!recorded || found == *recorded) return;
  throw InputError(
      fmt::format("the file '{}' has changed: its checksum is {:08x}, and {:08x} was recorded; give it "
                  "with {} to use it as it is",
                  file.string(), found, *recorded, flag));
}

Model chooseModel(const Options& options) {
  Model model =
      options.modelText.empty() ? loadModel(options.model) : parseModel(options.modelText, options.model + ".toml");
  for (const std::string& closure : options.closures) model.addUsersClosure(closure);
  return model;
}

Scenario makeScenario(const Options& options, const Observer& observer) {
  Scenario scenario = makeUnboundScenario(chooseModel(options), options, observer);
  scenario.rules = scenario.model.bind(scenario.parameters);
  return scenario;
}

Scenario makeUnboundScenario(Model model, const Options& options, const Observer& observer) {
  Scenario scenario;
  scenario.model = std::move(model);
  scenario.interruption = {observer.interrupted};
  chooseTimes(scenario, options);
  chooseNetwork(scenario, options, observer);
  scenario.parameters = scenario.model.parameterValues(options.parameters, scenario.nodes);
  chooseStates(scenario, options, observer);
  return scenario;
}

}  // namespace coevo
