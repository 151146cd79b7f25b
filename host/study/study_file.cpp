#include "study/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "model/model.hpp"
#include "model/toml_entry.hpp"
#include "support/files.hpp"
#include "support/shipped.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

constexpr int studyFormat = 1;

/// Shows `visit` each option that a study holds under a plain key.
template <class SomeOptions, class Visit>
void forEachStudyKey(SomeOptions& options, const Visit& visit) {
  visit("model", options.model);
  visit("model_text", options.modelText);
  visit("vary", options.vary);
  visit("set", options.parameters);
  visit("init", options.init);
  visit("nodes", options.nodes);
  visit("links", options.links);
  visit("network", options.network);
  visit("columns", options.columns);
  visit("generator", options.generator);
  visit("degree_file", options.degreeFile);
  visit("states", options.states);
  visit("t_end", options.tEnd);
  visit("dt", options.dt);
  visit("t_max", options.tMax);
  visit("burn_in", options.burnIn);
  visit("precision", options.precision);
  visit("hysteresis", options.hysteresis);
  visit("reseed", options.reseed);
  visit("runs", options.runs);
  visit("seed", options.seed);
  visit("chains", options.chains);
  visit("theories", options.theories);
  visit("closures", options.closures);
  visit("degrees", options.degrees);
  visit("keep_runs", options.keepRuns);
  visit("method", options.method);
}

void readInto(std::string& text, const TomlEntry& entry) { text = entry.text(); }
void readInto(bool& flag, const TomlEntry& entry) { flag = entry.flag(); }
void readInto(std::optional<double>& number, const TomlEntry& entry) { number = entry.number(); }
void readInto(std::optional<std::int64_t>& number, const TomlEntry& entry) { number = entry.wholeNumber(); }

void readInto(fs::path& path, const TomlEntry& entry) {
  path = entry.text();
  if (path.empty()) entry.fail("the path is empty");
}

void readInto(std::vector<std::string>& texts, const TomlEntry& entry) {
  for (const TomlEntry& element : entry.isText() ? std::vector{entry} : entry.elements())
    texts.push_back(element.key() == "columns" && !element.isText() ? std::to_string(element.wholeNumber())
                                                                    : element.text());
}

void readInto(Values& values, const TomlEntry& entry) {
  for (const TomlEntry& one : entry.entries()) values[one.key()] = one.number();
}

/// TOML's integers end at 2^63, so a seed may be in quotes.
void readInto(std::uint64_t& seed, const TomlEntry& entry) {
  const std::string digits = entry.isText() ? entry.text() : std::to_string(entry.wholeNumber());
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), seed);
  if (error != std::errc() || end != digits.data() + digits.size())
    entry.fail("a seed is a whole number from 0 to 2^64 - 1");
}

// Each gives a value in TOML, or nothing if it is unset.
std::string inToml(const std::string& text) {
  if (text.empty()) return "";
  std::ostringstream stream;
  stream << toml::toml_formatter(
      toml::value(text), toml::format_flags::allow_unicode_strings | toml::format_flags::allow_multi_line_strings);
  return stream.str();
}

std::string inToml(bool flag) { return flag ? "true" : ""; }
std::string inToml(const fs::path& path) { return inToml(path.string()); }
std::string inToml(std::uint64_t seed) {
  return seed > INT64_MAX ? inToml(std::to_string(seed)) : std::to_string(seed);
}

template <class Number>
std::string inToml(const std::optional<Number>& number) {
  return number ? fmt::format("{}", *number) : "";
}

std::string inToml(const std::vector<std::string>& texts) {
  std::vector<std::string> items;
  items.reserve(texts.size());
  for (const std::string& text : texts) items.push_back(inToml(text));
  return items.empty() ? "" : fmt::format("[{}]", fmt::join(items, ", "));
}

/// Names of states and parameters need no quotes.
std::string inToml(const Values& values) {
  std::vector<std::string> items;
  for (const auto& [name, value] : values) items.push_back(fmt::format("{} = {}", name, value));
  return items.empty() ? "" : fmt::format("{{ {} }}", fmt::join(items, ", "));
}

bool namesAFile(const Options& options) { return options.modelText.empty() && !shippedText("models", options.model); }

std::vector<fs::path*> inputFiles(Options& options) {
  std::vector<fs::path*> paths = {&options.network, &options.degreeFile, &options.states};
  std::erase_if(paths, [](const fs::path* path) { return path->empty() || *path == standardInput; });
  return paths;
}

}  // namespace

bool isStudy(std::string_view text) {
  try {
    const toml::table table = TomlEntry::parse(text, "");
    return !table["states"].is_array() && (table.contains("model") || table.contains("vary") || table.contains("set"));
  } catch (const InputError&) {
    return false;  // read as a model, it gets the same error
  }
}

Options parseStudy(std::string_view text, const fs::path& file) {
  const toml::table table = TomlEntry::parse(text, file.string());
  const TomlEntry study(table, "the file", file.string());
  if (!study.find("format")) study.fail(fmt::format("a study file begins with 'format = {}'", studyFormat));
  if (const TomlEntry format = study.at("format"); format.wholeNumber() != studyFormat) {
    format.fail(fmt::format("this release reads study format {}, not {}", studyFormat, format.wholeNumber()));
  }
  Options options;
  std::vector<std::string> keys = {"format"};
  forEachStudyKey(options, [&](const char* key, auto& value) {
    keys.emplace_back(key);
    if (const auto entry = study.find(key)) readInto(value, *entry);
  });
  study.allowOnly(keys);
  if (options.model.empty()) study.fail("the key 'model' is missing");

  const fs::path folder = file.parent_path();
  for (fs::path* path : inputFiles(options)) *path = folder / *path;
  std::error_code absent;
  const bool isPath =
      options.model.find_first_of("./") != std::string::npos || fs::exists(folder / options.model, absent);
  if (namesAFile(options) && isPath) options.model = (folder / options.model).string();
  return options;
}

std::string formatStudy(const Options& options, const fs::path& file) {
  Options saved = options;
  const fs::path folder = fs::absolute(file).parent_path();
  for (fs::path* path : inputFiles(saved)) *path = fs::proximate(*path, folder);
  if (namesAFile(saved)) saved.model = ("." / fs::proximate(saved.model, folder)).string();
  std::string text = fmt::format("format = {}\n", studyFormat);
  forEachStudyKey(saved, [&](const char* key, const auto& value) {
    if (const std::string shown = inToml(value); !shown.empty()) text += fmt::format("{} = {}\n", key, shown);
  });
  return text;
}

}  // namespace coevo
