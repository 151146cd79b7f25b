#include "storage/record.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "coevo/error.hpp"
#include "storage/file_names.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using Json = nlohmann::ordered_json;
using JsonPointer = Json::json_pointer;
using StatesByLabel = std::map<std::string, std::string>;
using LabelsByState = std::map<std::string, std::vector<std::string>>;

/// The formats, from 1. A sweep's tables have no time column, so a reader of the first must not take it for a run.
constexpr std::array commandOfFormat = {Command::Run, Command::Sweep, Command::Branch};
/// Each further three are the same, with an option that a reader of the earlier ones would pass over, and so get wrong.
constexpr std::int64_t kindsOfResult = commandOfFormat.size();
constexpr std::int64_t latestResultFormat = kindsOfResult * (1 + latestRevision);
/// JSON has no such number.
constexpr std::string_view infinityInJson = "inf";

bool isRecordedFor(const Option& option, Command command) {
  return option.recorded == Recorded::Always || option.takenBy.empty() || option.isTakenBy(command);
}

OptionList recordedOptions(Command command) {
  OptionList list =
      optionsIn(Form::Record,
                {"shard",         "model",    "model_text", "set",         "vary",      "init",    "nodes",
                 "links",         "network",  "columns",    "degree_file", "generator", "states",  "labels_by_state",
                 "t_end",         "dt",       "runs",       "hysteresis",  "reseed",    "degrees", "keep_runs",
                 "keep_networks", "closures", "t_max",      "burn_in",     "precision", "seed",    "chains",
                 "theories",      "method"});
  std::erase_if(list, [&](const Option* option) { return !isRecordedFor(*option, command); });
  return list;
}

// Writing.

template <class Value>
Json toJson(const Value& value) {
  return value;
}

template <class Number>
Json toJson(const std::optional<Number>& number) {
  return number.value();
}

Json toJson(const std::optional<double>& number) {
  return number == HUGE_VAL ? Json(infinityInJson) : Json(number.value());
}

Json toJson(const std::filesystem::path& path) { return path.string(); }

Json toJson(const StatesByLabel& stateOf) {
  Json labels;
  for (const auto& [label, state] : stateOf) labels[state].push_back(label);
  return labels;
}

/// Beside an input file's name go its absolute path, to find it from any folder, and its checksum.
void describeInputFile(Json& keys, const Option& option, const Options& options) {
  const std::filesystem::path& path = options.*std::get<PathMember>(option.member);
  const bool isInFolder = options.graph && option.member == Member(&Options::network);
  if (!isInFolder && path != standardInput) {
    std::error_code noFolder;
    keys["absolute_file"] = std::filesystem::absolute(path, noFolder).lexically_normal().string();
  }
  keys["crc32"] = fmt::format("{:08x}", (options.*option.checksum).value());
}

void writeOptions(Json& json, Command command, Options options) {
  if (options.graph) options.network = graphFileName;
  for (const Option* option : recordedOptions(command)) {
    if (option->recorded == Recorded::IfSet && !option->isSet(options)) continue;
    const JsonPointer key(option->recordKey());
    json[key] = std::visit([&](auto member) { return toJson(options.*member); }, option->member);
    if (option->checksum != nullptr) describeInputFile(json[key.parent_pointer()], *option, options);
  }
}

// Reading.

/// Reads the keys of one object, and names the one at fault.
struct JsonKeys {
  const Json& object;

  const Json& at(const std::string& key) const {
    if (!object.contains(key)) throw InputError(fmt::format("the key '{}' is missing", key));
    return object.at(key);
  }

  template <class T>
  T get(const std::string& key) const {
    const Json& value = at(key);
    const bool isWhole = std::is_unsigned_v<T> ? value.is_number_unsigned() : value.is_number_integer();
    try {
      if (!std::is_integral_v<T> || std::is_same_v<T, bool> || isWhole) return value.get<T>();
    } catch (const Json::type_error&) {  // NOLINT(bugprone-empty-catch): named below
    }
    throw InputError(fmt::format("'{}' has a value of the wrong kind", key));
  }

  template <class T>
  std::optional<T> find(const std::string& key) const {
    return object.contains(key) ? std::optional(get<T>(key)) : std::nullopt;
  }
};

/// The object at a pointer, which must be there.
JsonKeys keysAt(const Json& json, const JsonPointer& pointer) {
  if (pointer.empty()) return {json};
  return {keysAt(json, pointer.parent_pointer()).at(pointer.back())};
}

template <class Value>
void readKey(Value& value, const JsonKeys& keys, const std::string& key) {
  value = keys.get<Value>(key);
}

template <class Number>
void readKey(std::optional<Number>& number, const JsonKeys& keys, const std::string& key) {
  number = keys.get<Number>(key);
}

void readKey(std::optional<double>& number, const JsonKeys& keys, const std::string& key) {
  number = keys.at(key) == infinityInJson ? HUGE_VAL : keys.get<double>(key);
}

void readKey(std::filesystem::path& path, const JsonKeys& keys, const std::string& key) {
  path = keys.get<std::string>(key);
}

void readKey(StatesByLabel& stateOf, const JsonKeys& keys, const std::string& key) {
  for (const auto& [state, labels] : keys.get<LabelsByState>(key)) {
    for (const std::string& label : labels) stateOf[label] = state;
  }
}

void readInputFile(Record& record, const Option& option, const JsonKeys& keys) {
  if (const auto absolute = keys.find<std::string>("absolute_file")) record.absolutePaths[&option] = *absolute;
  const auto digits = keys.get<std::string>("crc32");
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, (record.options.*option.checksum).emplace(), 16).ptr != end) {
    throw InputError("'crc32' is not a checksum");
  }
}

void readOptions(Record& record, const Json& json) {
  Options& options = record.options;
  for (const Option* option : recordedOptions(record.command)) {
    const JsonPointer key(option->recordKey());
    const bool hasChecksum = option->checksum != nullptr && json.contains(key.parent_pointer() / "crc32");
    if (option->recorded == Recorded::IfSet && !json.contains(key) && !hasChecksum) continue;
    const JsonKeys keys = keysAt(json, key.parent_pointer());
    std::visit([&](auto member) { readKey(options.*member, keys, key.back()); }, option->member);
    if (option->checksum != nullptr) readInputFile(record, *option, keys);
  }
  // The size is always recorded, but is an option only where the network does not set it.
  record.nodes = options.nodes.value();
  record.links = options.links.value();
  const bool isFromFile = !options.network.empty() || !options.degreeFile.empty();
  if (isFromFile) options.nodes.reset();
  if (isFromFile || !options.generator.empty()) options.links.reset();
}

Record readKeys(const JsonKeys& keys) {
  using Texts = std::vector<std::string>;
  const auto format = keys.get<std::int64_t>("format");
  if (format < 1 || format > latestResultFormat) {
    throw InputError(fmt::format("this release reads result formats 1 to {}, not {}", latestResultFormat, format));
  }
  Record record;
  record.command = commandOfFormat.at((format - 1) % kindsOfResult);
  readOptions(record, keys.object);
  record.version = keys.get<std::string>("version");
  record.work = {.backend = keys.get<std::string>("backend"),
                 .hardware = keys.get<std::string>("hardware"),
                 .seconds = keys.get<double>("seconds"),
                 .events = keys.get<u64>("events"),
                 .directEvents = keys.get<u64>("direct_events"),
                 .diedOut = keys.find<u64>("died_out"),
                 .failures = keys.find<Texts>("failures").value_or(Texts()),
                 .finished = keys.find<u64>("finished"),
                 .notes = keys.find<Texts>("notes").value_or(Texts())};
  if (keys.object.contains("given_share")) {
    const JsonKeys given{keys.at("given_share")};
    record.work.given = {given.get<u64>("runs"), given.get<double>("share"), given.get<double>("low"),
                         given.get<double>("high")};
  }
  for (const Json& trigger : keys.find<Json::array_t>("trigger_times").value_or(Json::array_t())) {
    record.work.triggers.push_back({JsonKeys{trigger}.get<u64>("runs"), JsonKeys{trigger}.get<double>("mean")});
  }
  return record;
}

/// Copying a value recurses, so its depth is bounded here.
Json parseJson(std::string_view text) {
  static constexpr int deepest = 100;
  return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > deepest) throw InputError(fmt::format("it is nested deeper than the limit of {}", deepest));
    return true;
  });
}

// Comparing.

/// By JSON pointer. A key that this release does not know is taken to decide the result.
std::map<std::string, std::string> decisiveKeys(const std::string& record) {
  Json json = parseJson(record);
  for (const char* key : {"version", "backend", "hardware", "events", "direct_events", "died_out", "failures",
                          "partial", "finished", "seconds", "given_share", "trigger_times", "notes"}) {
    json.erase(key);
  }
  json["format"] = (json["format"].get<std::int64_t>() - 1) % kindsOfResult;  // the options say the rest
  std::map<std::string, std::string> keys;
  // As one value, since a JSON object of so many keys would be slow.
  if (const JsonPointer labels(optionOf(&Options::stateOf).recordKey()); json.contains(labels)) {
    keys[labels.to_string()] = fmt::format("{:08x}", checksumOf([&](std::ostream& text) { text << json[labels]; }));
    json.erase(labels.back());
  }
  const Json flat = json.flatten();
  for (const auto& item : flat.items()) {
    if (!item.value().is_null()) keys[item.key()] = item.value().dump();
  }
  for (const Option* option : optionsIn(Form::Record)) {
    // A file may move, since its checksum stands for it.
    const bool isFile = option->checksum != nullptr;
    if (isFile) keys.erase((JsonPointer(option->recordKey()).parent_pointer() / "absolute_file").to_string());
    if (isFile || !option->appearsIn(Form::Comparison)) keys.erase(option->recordKey());
  }
  return keys;
}

}  // namespace

std::string writeRecord(Command command, const Options& options, const WorkDone& work) {
  Json json;
  const std::int64_t kind = std::ranges::find(commandOfFormat, command) - commandOfFormat.begin();
  json["format"] = 1 + kind + kindsOfResult * revisionNeeded(options, Form::Record);
  json["version"] = version();
  if (work.finished) json.update({{"partial", true}, {"finished", *work.finished}});
  writeOptions(json, command, options);
  json["backend"] = work.backend;
  json["hardware"] = work.hardware;
  json["events"] = work.events;
  json["direct_events"] = work.directEvents;
  if (work.diedOut) json["died_out"] = *work.diedOut;
  if (const std::optional<Share>& given = work.given) {
    json["given_share"] = {{"runs", given->runs}, {"share", given->share}, {"low", given->low}, {"high", given->high}};
  }
  for (const auto [runs, mean] : work.triggers) json["trigger_times"].push_back({{"runs", runs}, {"mean", mean}});
  if (!work.notes.empty()) json["notes"] = work.notes;
  if (command != Command::Run) json["failures"] = work.failures;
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

std::string firstDifference(const std::string& record, const std::string& earlier, Member free) {
  std::map<std::string, std::string> now = decisiveKeys(record);
  std::map<std::string, std::string> before = decisiveKeys(earlier);
  for (const auto& entry : before) now.try_emplace(entry.first, "not given");
  now.erase(optionOf(free).recordKey());
  // This release may have to be told how to read a file that an earlier one read unasked. The sizes must still agree.
  const bool isOfThisRelease = parseJson(earlier)["version"] == version();
  for (const Member member : std::vector<Member>{&Options::columns, &Options::networkFormat, &Options::assume}) {
    const auto isOfIt = [&](const auto& entry) { return entry.first.starts_with(optionOf(member).recordKey()); };
    if (!isOfThisRelease && std::ranges::none_of(before, isOfIt)) std::erase_if(now, isOfIt);
  }
  if (now.at("/format") != before.at("/format")) return "one is a run, and the other a sweep";
  if (now.at("/model/text") != before.at("/model/text")) return "the model's text differs";
  for (const auto& [key, value] : now) {
    const std::string& other = before.try_emplace(key, "not given").first->second;
    if (value != other) return fmt::format("{} is {}, and was {}", quote(key.substr(1)), value, other);
  }
  return "";
}

}  // namespace coevo
