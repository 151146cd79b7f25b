#include "report/command.hpp"

#include <algorithm>

#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

std::string shellWord(const std::string& word) {
  const bool isPlain = !word.empty() && isName("a" + word, "_-+=.,:/");
  return isPlain ? word : inSingleQuotes(word);
}

/// A branch draws no random number, unless it draws its network.
bool needsSeed(const Record& record) {
  return !record.isBranch() || !record.options.generator.empty() || !record.options.degreeFile.empty();
}

}  // namespace

std::string commandOf(const Record& record) {
  Options options = record.options;
  std::string text = "coevo " + nameOf(record.command);
  if (!options.stateOf.empty()) return text + " run.json";  // no flag holds those
  const bool isShipped = shippedText("models", options.model) == options.modelText;
  if (!isShipped) options.model = "./" + options.model + ".toml";

  const OptionList inOrder = optionsIn(
      Form::ReportedCommand,
      {"model",       "vary",     "set",   "init",       "nodes",   "links",   "network",   "columns", "generator",
       "degree_file", "states",   "t_end", "dt",         "t_max",   "burn_in", "precision", "runs",    "reseed",
       "closures",    "theories", "seed",  "hysteresis", "degrees", "chains",  "method"});
  for (const Option* option : inOrder) {
    if (!option->isTakenBy(record.command)) continue;
    if (option->member == Member(&Options::maxRuns) && options.maxRuns == options.runs && !options.precision) continue;
    if (option->member == Member(&Options::seed) && !needsSeed(record)) continue;
    for (const std::string& argument : option->arguments(options)) {
      if (option->flag().starts_with("--")) text += " " + option->flag();
      if (!std::holds_alternative<SwitchMember>(option->member)) text += " " + shellWord(argument);
    }
  }
  return text;
}

}  // namespace coevo
