#include "study/record.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "support/text.hpp"

namespace coevo {
namespace {

using Json = nlohmann::ordered_json;

// A sweep's tables have no time column, so a reader of the first format must not take it for a run.
constexpr int runFormat = 1;
constexpr int sweepFormat = 2;
constexpr int branchFormat = 3;

/// Reads the keys of one object, and names the one at fault.
struct JsonKeys {
  const Json& object;

  template <class T>
  T get(const char* key) const {
    if (!object.contains(key)) throw InputError(fmt::format("the key '{}' is missing", key));
    const Json& value = object.at(key);
    const bool isWhole = std::is_unsigned_v<T> ? value.is_number_unsigned() : value.is_number_integer();
    try {
      if (!std::is_integral_v<T> || std::is_same_v<T, bool> || isWhole) return value.get<T>();
    } catch (const Json::type_error&) {  // NOLINT(bugprone-empty-catch): named below
    }
    throw InputError(fmt::format("'{}' has a value of the wrong kind", key));
  }

  template <class T>
  std::optional<T> find(const char* key) const {
    return object.contains(key) ? std::optional(get<T>(key)) : std::nullopt;
  }
};

void readNetwork(Record& record, const JsonKeys& network) {
  record.nodes = network.get<std::int64_t>("nodes");
  record.links = network.get<std::int64_t>("links");
  const auto file = network.find<std::string>("file");
  if (!file) {
    record.options.nodes = record.nodes;
    record.options.links = record.links;
    return;
  }
  record.options.network = *file;
  record.absoluteNetwork = network.find<std::string>("absolute_file").value_or("");
  const auto digits = network.get<std::string>("crc32");
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, record.options.networkCrc32.emplace(), 16).ptr != end) {
    throw InputError("'crc32' is not a checksum");
  }
}

Record readKeys(const JsonKeys& keys) {
  using Texts = std::vector<std::string>;
  const auto format = keys.get<std::int64_t>("format");
  if (format < runFormat || format > branchFormat) {
    throw InputError(
        fmt::format("this release reads result formats {} to {}, not {}", runFormat, branchFormat, format));
  }
  Record record;
  Options& options = record.options;
  const auto model = keys.get<Json>("model");
  options.model = JsonKeys{model}.get<std::string>("name");
  options.modelText = JsonKeys{model}.get<std::string>("text");
  options.parameters = keys.get<Values>("parameters");
  options.init = keys.get<Values>("init");
  readNetwork(record, {keys.get<Json>("network")});
  record.isBranch = format == branchFormat;
  if (!record.isBranch) {
    options.tEnd = keys.get<double>("t_end");
    options.dt = keys.get<double>("dt");
    options.runs = keys.get<std::int64_t>("runs");
  }
  options.closures = keys.find<Texts>("closures").value_or(Texts());
  options.degrees = keys.find<bool>("degrees").value_or(false);
  if (format != runFormat) options.vary = keys.get<Texts>("vary");
  options.seed = keys.get<std::uint64_t>("seed");
  options.chains = keys.get<Texts>("chains");
  options.theories = keys.get<Texts>("theories");
  options.method = keys.get<std::string>("method");
  if (format == sweepFormat) {
    options.hysteresis = keys.find<bool>("hysteresis").value_or(false);
    options.reseed = keys.find<double>("reseed");
    options.tMax = keys.get<double>("t_max");
    options.burnIn = keys.find<double>("burn_in");
    options.precision = keys.find<double>("precision");
  }
  record.version = keys.get<std::string>("version");
  record.work = {keys.get<std::string>("backend"),
                 keys.get<std::string>("hardware"),
                 keys.get<double>("seconds"),
                 keys.get<engine::u64>("events"),
                 keys.get<engine::u64>("direct_events"),
                 keys.find<engine::u64>("died_out"),
                 keys.find<Texts>("failures").value_or(Texts())};
  return record;
}

}  // namespace

std::string version() { return COEVO_VERSION; }

std::string writeRecord(const Options& options, const Scenario& scenario, engine::u32 runs, const Work& work) {
  const bool isSweep = !options.vary.empty();
  Json network = {{"nodes", scenario.nodes}, {"links", scenario.links}};
  if (scenario.network) {
    std::error_code noFolder;
    network["file"] = options.network.string();
    network["absolute_file"] = std::filesystem::absolute(options.network, noFolder).lexically_normal().string();
    network["crc32"] = fmt::format("{:08x}", scenario.network->crc32);
  }
  Json json;
  json["format"] = runs == 0 ? branchFormat : isSweep ? sweepFormat : runFormat;
  json["version"] = version();
  json["model"] = {{"name", scenario.model.name}, {"text", scenario.model.text}};
  json["parameters"] = scenario.parameters;
  if (isSweep) json["vary"] = options.vary;
  json["init"] = scenario.init;
  json["network"] = network;
  if (runs > 0) {
    json["t_end"] = scenario.times.back();
    json["dt"] = scenario.dt;
    json["runs"] = runs;
  }
  if (options.hysteresis) json["hysteresis"] = true;
  if (options.reseed) json["reseed"] = *options.reseed;
  if (options.degrees) json["degrees"] = true;
  if (!options.closures.empty()) json["closures"] = options.closures;
  if (options.tMax) json["t_max"] = *options.tMax;
  if (options.burnIn) json["burn_in"] = *options.burnIn;
  if (options.precision) json["precision"] = *options.precision;
  json["seed"] = options.seed;
  json["chains"] = options.chains;
  json["theories"] = options.theories;
  json["method"] = options.method;
  json["backend"] = work.backend;
  json["hardware"] = work.hardware;
  json["events"] = work.events;
  json["direct_events"] = work.directEvents;
  if (work.diedOut) json["died_out"] = *work.diedOut;
  if (isSweep) json["failures"] = work.failures;
  json["seconds"] = work.seconds;
  // A path need not be UTF-8, and JSON must be.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Record readRecord(std::string_view text, const std::string& file) {
  try {
    return readKeys({Json::parse(plainText(text, file))});
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{} is not whole JSON:{}", file, message.substr(message.find(']') + 1, 120)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace coevo
