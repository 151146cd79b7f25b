#include "storage/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "model/model.hpp"
#include "model/toml_entry.hpp"
#include "plan/option.hpp"
#include "support/files.hpp"
#include "support/shipped.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

/// Each has further keys. A file is written in the earliest that has its keys, so that earlier releases can read it.
constexpr int latestStudyFormat = 1 + latestRevision;

OptionList optionsOfAStudy() {
  return optionsIn(Form::Study, {"model",   "model_text", "vary",      "set",         "init",      "nodes", "links",
                                 "network", "columns",    "generator", "degree_file", "states",    "t_end", "dt",
                                 "t_max",   "burn_in",    "precision", "hysteresis",  "reseed",    "runs",  "seed",
                                 "chains",  "theories",   "closures",  "degrees",     "keep_runs", "method"});
}

void readInto(std::string& text, const TomlEntry& entry) { text = entry.text(); }
void readInto(bool& flag, const TomlEntry& entry) { flag = entry.flag(); }
void readInto(std::optional<double>& number, const TomlEntry& entry) { number = entry.number(); }
void readInto(std::optional<std::int64_t>& number, const TomlEntry& entry) { number = entry.wholeNumber(); }

void readInto(fs::path& path, const TomlEntry& entry) {
  path = entry.text();
  if (path.empty()) entry.fail("the path is empty");
}

/// One text stands for a list of one.
void readInto(std::vector<std::string>& texts, const TomlEntry& entry) {
  for (const TomlEntry& element : entry.isText() ? std::vector{entry} : entry.elements()) {
    const bool isColumnNumber = element.key() == "columns" && !element.isText();
    texts.push_back(isColumnNumber ? std::to_string(element.wholeNumber()) : element.text());
  }
}

void readInto(std::vector<std::int64_t>& numbers, const TomlEntry& entry) {
  for (const TomlEntry& element : entry.elements()) numbers.push_back(element.wholeNumber());
}

void readInto(std::vector<double>& numbers, const TomlEntry& entry) {
  for (const TomlEntry& element : entry.elements()) numbers.push_back(element.number());
}

void readInto(std::map<std::string, std::string>& texts, const TomlEntry& entry) {
  for (const TomlEntry& one : entry.entries()) texts[one.key()] = one.text();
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

template <class Number>
std::string inToml(const std::vector<Number>& numbers) {
  return numbers.empty() ? "" : fmt::format("[{}]", fmt::join(numbers, ", "));
}

std::string inToml(const std::map<std::string, std::string>& texts) {
  std::vector<std::string> items;
  items.reserve(texts.size());
  for (const auto& [key, text] : texts) items.push_back(inToml(key) + " = " + inToml(text));
  return items.empty() ? "" : fmt::format("{{ {} }}", fmt::join(items, ", "));
}

/// Names of states and parameters need no quotes.
std::string inToml(const Values& values) {
  std::vector<std::string> items;
  for (const auto& [name, value] : values) items.push_back(fmt::format("{} = {}", name, value));
  return items.empty() ? "" : fmt::format("{{ {} }}", fmt::join(items, ", "));
}

bool namesAFile(const Options& options) { return options.modelText.empty() && !shippedText("models", options.model); }

std::vector<fs::path*> inputFiles(Options& options) {
  std::vector<fs::path*> paths;
  for (const Option* option : optionsOfAStudy()) {
    if (const auto* member = std::get_if<PathMember>(&option->member)) paths.push_back(&(options.**member));
  }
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
  if (!study.find("format")) study.fail("a study file begins with 'format = 1'");
  if (const TomlEntry format = study.at("format");
      format.wholeNumber() < 1 || format.wholeNumber() > latestStudyFormat) {
    format.fail(
        fmt::format("this release reads study formats 1 to {}, not {}", latestStudyFormat, format.wholeNumber()));
  }
  Options options;
  std::vector<std::string> keys = {"format"};
  for (const Option* option : optionsOfAStudy()) {
    const std::optional<TomlEntry> entry = study.find(keys.emplace_back(option->name));
    if (entry) std::visit([&](auto member) { readInto(options.*member, *entry); }, option->member);
  }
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
  std::string text = fmt::format("format = {}\n", 1 + revisionNeeded(saved, Form::Study));
  for (const Option* option : optionsOfAStudy()) {
    const std::string value = std::visit([&](auto member) { return inToml(saved.*member); }, option->member);
    if (!value.empty()) text += fmt::format("{} = {}\n", option->name, value);
  }
  return text;
}

}  // namespace coevo
