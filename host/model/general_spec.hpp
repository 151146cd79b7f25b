// A general rule as a model file has it, with its numbers still formulas in the parameters.
#pragma once

#include "coevo/core/rules.hpp"
#include "model/expression.hpp"

namespace coevo {

class TomlEntry;

struct GeneralSpec {
  GeneralRule form;                          ///< with no program yet
  std::vector<std::string> nodes;            ///< their names
  std::optional<Expression> condition = {};  ///< less the states that it asks of nodes, which are in the picks
  Expression rate = {};
  std::optional<Expression> links = {};  ///< of an effect that attaches a newborn
  std::string conditionText = {}, rateText = {}, linksText = {};
  double factor = 1;  ///< that the `rate` has beyond its text

  /// Reads `on`, `pick` and `do`. Throws InputError.
  static GeneralSpec read(const TomlEntry& rule, Vocabulary vocabulary);
  /// What a plain rule is short for. Its actor is x, its partner y, and its target or its newborn z.
  static GeneralSpec of(const Rule& plain, u32 stateCount);

  /// Reads `when` and `rate`, and multiplies the rate by `timesText`. Throws InputError.
  void readFormulas(const TomlEntry& rule, Vocabulary vocabulary, double timesText = 1);

  /// In place of that, for a timed rule. The law's numbers become the `condition` and the `rate`. Throws InputError.
  void readLaw(const TomlEntry& after, Vocabulary vocabulary);

  /// Calls visit(part) for each part of the condition and of the rate.
  template <class Visit>
  void forEachPart(const Visit& visit) const {
    if (condition) condition->forEachPart(visit);
    rate.forEachPart(visit);
  }

  /// As Expression::replacing(), in both.
  void replace(const std::function<std::optional<Expression>(const Expression&)>& substitute) {
    if (condition) condition = condition->replacing(substitute);
    rate = rate.replacing(substitute);
  }

  /// The plain rules that do the same, without their rates. There are none unless it has the form of a plain kind.
  std::vector<Rule> plainShapes(u32 stateCount) const;

  /// At these parameters. `place` begins its errors. Throws InputError.
  GeneralRule bind(const std::map<std::string, double>& parameters, const std::string& place) const;
};

/// A plain rule with its rate, in the one form of all rules.
GeneralRule generalRuleOf(const Rule& plain, u32 stateCount, const std::string& place);

/// Throws InputError unless `links` will do for a newborn. `text` is their formula.
u32 linksOfANewborn(double links, const std::string& text, const std::string& place);

}  // namespace coevo
