// models(), modelText() and equations().
#include <fmt/format.h>

#include <algorithm>

#include "coevo/coevo.hpp"
#include "model/rule_words.hpp"
#include "plan/scenario_setup.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"
#include "theory/printed_equations.hpp"

namespace coevo {

Table models() {
  Table table{{"model", "states", "parameters", "description"}, {}};
  for (const ShippedFile& file : shippedFiles("models")) {
    const Model model = parseModel(std::string(file.text), std::string(file.name));
    table.rows.push_back({model.name, fmt::format("{}", fmt::join(model.states, " ")),
                          fmt::format("{}", fmt::join(model.parameterNames(), " ")), model.description});
  }
  std::ranges::sort(table.rows);
  return table;
}

std::string modelText(const std::string& name) {
  if (const auto text = shippedText("models", name)) return std::string(*text);
  throw InputError(unknownName("model", name, shippedNames("models")));
}

std::string explain(const Options& options) {
  const Model model = chooseModel(options);
  std::string text = fmt::format("{}{}{}\n", model.name, model.description.empty() ? "" : ": ", model.description);
  for (u32 rule = 0; rule < model.rulesInFile(); ++rule)
    text += fmt::format("  {}. {}.\n", rule + 1, ruleWithItsRate(model, rule));
  return text;
}

std::string equations(const Options& options, Notation notation) {
  return printEquations(chooseModel(options), notation);
}

}  // namespace coevo
