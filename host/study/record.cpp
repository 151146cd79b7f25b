#include "study/record.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "checkpoint/shard.hpp"
#include "output/result_folder.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using Json = nlohmann::ordered_json;
using LabelsByState = std::map<std::string, std::vector<std::string>>;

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

void readFileKeys(const JsonKeys& keys, std::filesystem::path& path, std::filesystem::path& absolute,
                  std::optional<std::uint32_t>& crc32) {
  path = keys.get<std::string>("file");
  absolute = keys.find<std::string>("absolute_file").value_or("");
  const auto digits = keys.get<std::string>("crc32");
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, crc32.emplace(), 16).ptr != end)
    throw InputError("'crc32' is not a checksum");
}

void readNetworkKeys(Record& record, const JsonKeys& network) {
  Options& options = record.options;
  record.nodes = network.get<std::int64_t>("nodes");
  record.links = network.get<std::int64_t>("links");
  options.generator = network.find<std::string>("generator").value_or("");
  options.columns = network.find<std::vector<std::string>>("columns").value_or(options.columns);
  if (network.object.contains("file")) {
    readFileKeys(network, options.network, record.absoluteNetwork, options.networkCrc32);
  } else if (const auto degrees = network.find<Json>("degree_file")) {
    readFileKeys({*degrees}, options.degreeFile, record.absoluteNetwork, options.networkCrc32);
  } else {
    options.nodes = record.nodes;
    if (options.generator.empty()) options.links = record.links;
  }
}

Json fileKeys(const std::filesystem::path& path, std::uint32_t crc32, bool isInFolder = false) {
  Json keys = {{"file", path.string()}};
  std::error_code noFolder;
  if (!isInFolder && path != standardInput)
    keys["absolute_file"] = std::filesystem::absolute(path, noFolder).lexically_normal().string();
  keys["crc32"] = fmt::format("{:08x}", crc32);
  return keys;
}

Json networkKeys(const Options& options, const Scenario& scenario) {
  Json keys = {{"nodes", scenario.nodes}, {"links", scenario.links}};
  const std::uint32_t crc32 = scenario.network ? scenario.network->crc32 : 0;
  if (!options.network.empty()) keys.update(fileKeys(options.network, crc32));
  if (options.graph) keys.update(fileKeys(graphFileName, crc32, true));
  if (!options.columns.empty()) keys["columns"] = options.columns;
  if (!options.degreeFile.empty()) keys["degree_file"] = fileKeys(options.degreeFile, crc32);
  if (!scenario.generator.empty()) keys["generator"] = scenario.generator;
  return keys;
}

/// Copying a value recurses, so its depth is bounded here.
Json parseJson(std::string_view text) {
  static constexpr int deepest = 100;
  return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > deepest) throw InputError(fmt::format("it is nested deeper than the limit of {}", deepest));
    return true;
  });
}

/// By JSON pointer.
std::map<std::string, std::string> decisiveKeys(const std::string& record) {
  Json json = parseJson(record);
  for (const char* key : {"version", "backend", "hardware", "events", "direct_events", "died_out", "failures",
                          "partial", "finished", "seconds"}) {
    json.erase(key);
  }
  std::map<std::string, std::string> keys;
  // As one value, since a JSON object of so many keys would be slow.
  if (json.contains("labels_by_state")) {
    keys["/labels_by_state"] =
        fmt::format("{:08x}", checksumOf([&](std::ostream& text) { text << json["labels_by_state"]; }));
    json.erase("labels_by_state");
  }
  const Json flat = json.flatten();
  for (const auto& item : flat.items()) {
    const std::string& key = item.key();
    const bool isName = key == "/model/name" || key.ends_with("/absolute_file") || key.ends_with("/file");
    if (!isName && !item.value().is_null()) keys[key] = item.value().dump();
  }
  return keys;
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
  readNetworkKeys(record, {keys.get<Json>("network")});
  if (const auto states = keys.find<Json>("states"))
    readFileKeys({*states}, options.states, record.absoluteStates, options.statesCrc32);
  for (const auto& [state, labels] : keys.find<LabelsByState>("labels_by_state").value_or(LabelsByState())) {
    for (const std::string& label : labels) options.stateOf[label] = state;
  }
  options.keepRuns = keys.find<bool>("keep_runs").value_or(false);
  options.keepNetworks = keys.find<std::vector<std::int64_t>>("keep_networks").value_or(options.keepNetworks);
  options.shard = keys.find<std::string>("shard").value_or("");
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
                 keys.find<Texts>("failures").value_or(Texts()),
                 keys.find<engine::u64>("finished")};
  return record;
}

}  // namespace

std::string version() { return COEVO_VERSION; }

std::string writeRecord(const Options& options, const Scenario& scenario, engine::u32 runs, const Work& work) {
  const bool isSweep = !options.vary.empty();
  Json json;
  json["format"] = runs == 0 ? branchFormat : isSweep ? sweepFormat : runFormat;
  json["version"] = version();
  if (work.finished) json.update({{"partial", true}, {"finished", *work.finished}});
  if (!options.shard.empty()) json["shard"] = Shard(options.shard).text();
  json["model"] = {{"name", scenario.model.name}, {"text", scenario.model.text}};
  json["parameters"] = scenario.parameters;
  if (isSweep) json["vary"] = options.vary;
  json["init"] = scenario.init;
  json["network"] = networkKeys(options, scenario);
  if (!options.states.empty()) json["states"] = fileKeys(options.states, scenario.statesCrc32);
  for (const auto& [label, state] : options.stateOf) json["labels_by_state"][state].push_back(label);
  if (runs > 0) {
    json["t_end"] = scenario.times.back();
    json["dt"] = scenario.dt;
    json["runs"] = runs;
  }
  if (options.hysteresis) json["hysteresis"] = true;
  if (options.reseed) json["reseed"] = *options.reseed;
  if (options.degrees) json["degrees"] = true;
  if (options.keepRuns) json["keep_runs"] = true;
  if (!options.keepNetworks.empty()) json["keep_networks"] = options.keepNetworks;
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
    return readKeys({parseJson(text)});
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{} is not whole JSON:{}", file, message.substr(message.find(']') + 1, 120)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

std::string firstDifference(const std::string& record, const std::string& earlier, const std::string& free) {
  std::map<std::string, std::string> now = decisiveKeys(record);
  std::map<std::string, std::string> before = decisiveKeys(earlier);
  for (const auto& entry : before) now.try_emplace(entry.first, "not given");
  now.erase(free);
  if (now.at("/format") != before.at("/format")) return "one is a run, and the other a sweep";
  if (now.at("/model/text") != before.at("/model/text")) return "the model's text differs";
  for (const auto& [key, value] : now) {
    const std::string& other = before.try_emplace(key, "not given").first->second;
    if (value != other) return fmt::format("{} is {}, and was {}", quote(key.substr(1)), value, other);
  }
  return "";
}

}  // namespace coevo
