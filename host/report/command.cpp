// The command line that gives a stored result.
#include <fmt/format.h>

#include "report/stored_result.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string shellWord(const std::string& word) {
  if (isName("a" + word, "_-+=.,:/") && !word.empty()) return word;
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? "'\\''" : std::string(1, c);
  return text + "'";
}

std::string assignments(const Values& values) {
  std::vector<std::string> items;
  for (const auto& [name, value] : values) items.push_back(fmt::format("{}={}", name, value));
  return fmt::format("{}", fmt::join(items, ","));
}

}  // namespace

std::string StoredResult::command() const {
  const Options& options = record.options;
  if (!options.stateOf.empty()) return fmt::format("coevo {} run.json", subcommand());  // no flag holds those
  const bool shipped = shippedText("models", options.model) == options.modelText;
  std::string text =
      fmt::format("coevo {} {}", subcommand(), shellWord(shipped ? options.model : "./" + options.model + ".toml"));
  const auto add = [&](std::string_view flag, const std::string& value) {
    if (!value.empty()) text += fmt::format(" {} {}", flag, shellWord(value));
  };
  const auto addNumber = [&](std::string_view flag, const auto& number) {
    add(flag, number ? fmt::format("{}", *number) : "");
  };
  for (const std::string& axis : options.vary) add("--vary", axis);
  add("--set", assignments(options.parameters));
  add("--init", assignments(options.init));
  addNumber("--nodes", options.nodes);
  addNumber("--links", options.links);
  add("--network", options.network.string());
  add("--columns", fmt::format("{}", fmt::join(options.columns, ",")));
  add("--generator", options.generator);
  add("--degree-file", options.degreeFile.string());
  add("--states", options.states.string());
  addNumber("--t-end", options.tEnd);
  addNumber("--dt", options.dt);
  addNumber("--t-max", options.tMax);
  addNumber("--burn-in", options.burnIn);
  addNumber("--precision", options.precision);
  addNumber("--runs", options.runs);
  addNumber("--reseed", options.reseed);
  for (const std::string& closure : options.closures) add("--closure", closure);
  add("--theory", fmt::format("{}", fmt::join(options.theories, ",")));
  if (!record.isBranch || !options.generator.empty() || !options.degreeFile.empty())
    add("--seed", std::to_string(options.seed));
  if (record.isBranch) return text;
  if (options.hysteresis) text += " --hysteresis";
  if (options.degrees) text += " --degrees";
  add("--chains", fmt::format("{}", fmt::join(options.chains, ",")));
  add("--method", options.method);
  return text;
}

}  // namespace coevo
