#include "model/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// An '=' that is no part of ==, !=, <= or >=. muParser would change a variable.
bool hasAssignment(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view pair = text.substr(i, 2);
    if (pair == "==" || pair == "!=" || pair == "<=" || pair == ">=") {
      ++i;
    } else if (text[i] == '=') {
      return true;
    }
  }
  return false;
}

}  // namespace

struct Formula::Compiled {
  std::string text;
  mu::Parser parser;
  std::vector<std::string> variables;
  std::vector<double> values;
};

Formula::Formula(std::string text) : compiled_(std::make_shared<Compiled>()) {
  Compiled& c = *compiled_;
  c.text = std::move(text);
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("cannot read the formula {}: {}", quote(c.text), cause));
  };
  if (hasAssignment(c.text)) throw refuse("it has an '=' by itself; to compare, write '=='");
  try {
    c.parser.SetExpr(c.text);
    for (const auto& used : c.parser.GetUsedVar()) c.variables.push_back(used.first);
    c.values.resize(c.variables.size());
    for (std::size_t i = 0; i < c.values.size(); ++i) c.parser.DefineVar(c.variables[i], &c.values[i]);
    c.parser.Eval();
  } catch (const mu::ParserError& error) {
    throw refuse(error.GetMsg());
  }
  if (c.parser.GetNumResults() != 1) throw refuse("it has a comma; write decimals with a point");
}

const std::string& Formula::text() const { return compiled_->text; }

const std::vector<std::string>& Formula::variables() const { return compiled_->variables; }

double Formula::operator()(std::span<const double> values) const {
  std::ranges::copy(values, compiled_->values.begin());
  return compiled_->parser.Eval();
}

}  // namespace coevo
