#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "output/comparison.hpp"

namespace coevo {

std::string version() { return COEVO_VERSION; }

std::string record(const Comparison& run) {
  using Json = nlohmann::ordered_json;
  const Scenario& scenario = run.scenario;

  Json network = {{"nodes", scenario.nodes}, {"links", scenario.links}};
  if (scenario.network) {
    network["file"] = run.options.network.string();
    network["crc32"] = fmt::format("{:08x}", scenario.network->crc32);
  }
  Json json;
  json["format"] = 1;
  json["version"] = version();
  json["model"] = {{"name", scenario.model.name}, {"text", scenario.model.text}};
  json["parameters"] = scenario.parameters;
  json["init"] = scenario.init;
  json["network"] = network;
  json["t_end"] = scenario.times.back();
  json["dt"] = scenario.dt;
  json["runs"] = run.job.runs;
  json["seed"] = run.job.seed;
  json["chains"] = run.options.chains;
  json["theories"] = run.options.theories;
  json["method"] = run.options.method;
  json["backend"] = run.backend;
  json["hardware"] = run.hardware;
  json["events"] = run.totals.events;
  json["direct_events"] = run.totals.directEvents;
  if (!scenario.model.active.empty()) json["died_out"] = run.statistics.extinct(scenario.times.size() - 1);
  json["seconds"] = run.seconds;
  // A path need not be UTF-8, and JSON must be.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace coevo
