// Reads the text of a model file.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "model/declarations.hpp"
#include "model/model.hpp"
#include "model/rule_reading.hpp"
#include "model/toml_entry.hpp"
#include "support/decoding.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::int64_t latestModelFormat = 3;

bool contains(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

void readStates(Model& model, const TomlEntry& list) {
  for (const TomlEntry& entry : list.elements()) {
    const std::string name = entry.text();
    if (!isName(name, "")) entry.fail(fmt::format("state {} must be a letter, then letters or digits", quote(name)));
    if (contains({"t", "sd", "se", "theory"}, name)) {
      entry.fail(fmt::format("state '{}' would clash with a column of the results; rename it", name));
    }
    if (contains(model.states, name)) entry.fail(fmt::format("state '{}' is listed twice", name));
    model.states.push_back(name);
  }
  if (model.states.empty() || model.states.size() > maxStates) {
    list.fail(fmt::format("a model has 1 to {} states, not {}", maxStates, model.states.size()));
  }
}

void readParameters(Model& model, const TomlEntry& table) {
  std::vector<std::string> names;
  for (const TomlEntry& entry : table.entries()) names.push_back(entry.key());
  for (const TomlEntry& entry : table.entries()) {
    if (!isName(entry.key(), "_")) {
      entry.fail(fmt::format("parameter {} must be a letter, then letters, digits or '_'", quote(entry.key())));
    }
    model.parameters.push_back({entry.key(), readFormula(entry, {std::string(nodesVariable)}, names)});
  }
}

void readClosure(Model& model, const TomlEntry& entry) {
  entry.allowOnly({"name", "formulas", "integrate"});
  const std::string name = entry.at("name").text();
  Closure& closure = *entry.at("name").within([&] { return &model.addClosure(name); });
  if (const auto integrate = entry.find("integrate")) closure.integrate = integrate->flag();
  for (const TomlEntry& formula : entry.at("formulas").elements()) {
    const std::string text = formula.text();
    formula.within([&] { model.addRelation(closure, text); });
  }
}

void readDefaults(Model& model, const TomlEntry& table, std::int64_t format) {
  std::vector<std::string> allowed = {"nodes", "mean_degree", "init", "t_end", "runs"};
  if (format >= 3) allowed.emplace_back("weights");
  table.allowOnly(allowed);
  Defaults& defaults = model.defaults;
  for (const TomlEntry& entry : table.entries()) {
    if (entry.key() == "weights") {
      defaults.weights = entry.text();
      entry.within([&] { return LawSpec::read(defaults.weights, {}); });
      continue;
    }
    if (entry.key() == "init") {
      for (const TomlEntry& share : entry.entries()) {
        share.within([&] { return model.state(share.key()); });
        defaults.init[share.key()] = share.number();
      }
      continue;
    }
    if (!(entry.number() >= 0 && entry.number() < 1e15)) entry.fail(quote(entry.key()) + " must be from 0 to 1e15");
    if (entry.key() == "nodes") defaults.nodes = entry.wholeNumber();
    if (entry.key() == "mean_degree") defaults.meanDegree = entry.number();
    if (entry.key() == "t_end") defaults.tEnd = entry.number();
    if (entry.key() == "runs") defaults.runs = entry.wholeNumber();
  }
}

Model readModel(std::string text, const std::string& source, RateReading rateReading) {
  const toml::table table = TomlEntry::parse(text, source);
  const TomlEntry file(table, "", source);
  if (!file.find("format"))
    file.fail(fmt::format("a model file begins with 'format = 1', or a later format up to {}", latestModelFormat));
  const std::int64_t format = file.at("format").wholeNumber();
  if (format < 1 || format > latestModelFormat) {
    file.at("format").fail(fmt::format("this release reads model formats 1 to {}, not {}", latestModelFormat, format));
  }
  std::vector<std::string> allowed = {"format",     "description", "states", "active",
                                      "parameters", "defaults",    "rules",  "closures"};
  for (const char* key : {"links", "attributes", "tables", "tables_read"}) {
    if (format >= 3) allowed.emplace_back(key);
    if (format < 3 && file.find(key)) file.at(key).fail(quote(key) + " needs 'format = 3' at the top of the file");
  }
  file.allowOnly(allowed);
  const auto elementsOf = [&](const std::string& key) {
    return file.find(key) ? file.at(key).elements() : std::vector<TomlEntry>();
  };

  Model model;
  model.name = std::filesystem::path(source).stem().string();
  model.text = std::move(text);
  model.rateReading = rateReading;
  if (const auto description = file.find("description")) model.description = description->text();
  readStates(model, file.at("states"));
  for (const TomlEntry& entry : elementsOf("active")) model.active.push_back(readState(model, entry));
  if (const auto parameters = file.find("parameters")) readParameters(model, *parameters);
  if (const auto defaults = file.find("defaults")) readDefaults(model, *defaults, format);
  readDeclarations(model, file);
  for (const TomlEntry& entry : file.at("rules").elements()) readRule(model, entry, format, rateReading);
  for (const TomlEntry& entry : elementsOf("closures")) readClosure(model, entry);
  return model;
}

/// A rule on lists of states is more plain rules than general ones. So 0.8.0's reading may be within their limit where
/// the present one is not.
Model readModelUnderEitherReading(const std::string& text, const std::string& source) {
  try {
    return readModel(text, source, RateReading::Present);
  } catch (const InputError& refusal) {
    try {
      return readModel(text, source, RateReading::UpTo080);
    } catch (const InputError&) {
      throw refusal;
    }
  }
}

}  // namespace

Model parseModel(const std::string& text, const std::string& source) {
  // Programs run one model in a loop. Copies share their formulas, which only one thread may evaluate.
  thread_local std::optional<Model> last;
  thread_local std::string lastSource;
  if (!last || last->text != text || lastSource != source) {
    last = readModelUnderEitherReading(text, source);
    lastSource = source;
  }
  return *last;
}

void readRulesAgain(Model& model, RateReading rateReading) {
  model.rules = readModel(model.text, model.name + ".toml", rateReading).rules;
  model.rateReading = rateReading;
}

Model loadModel(const std::string& nameOrPath) {
  // A model that joins the shipped ones must not take the place of a user's file. The first two always have.
  std::error_code unreadable;
  const bool isFile =
      nameOrPath != "sis" && nameOrPath != "recruitment" && std::filesystem::is_regular_file(nameOrPath, unreadable);
  if (const auto text = shippedText("models", nameOrPath); text && !isFile)
    return parseModel(std::string(*text), nameOrPath + ".toml");
  if (nameOrPath.find_first_of("./") == std::string::npos && !isFile) {
    throw InputError(unknownName("model", nameOrPath, shippedNames("models")) + ", or give a model file's path");
  }
  const Text text = readText(nameOrPath, "model file", mostBytesOfSettings);
  try {
    return parseModel(text.utf8, nameOrPath);
  } catch (const InputError& error) {
    if (!text.guessed) throw;
    throw InputError(fmt::format("{}; the file is not UTF-8, which may be the cause", error.what()));
  }
}

}  // namespace coevo
