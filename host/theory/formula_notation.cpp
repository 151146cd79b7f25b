#include "theory/formula_notation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "support/text.hpp"

namespace coevo {
namespace {

bool isWordCharacter(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::string upright(std::string_view name) {
  std::string text = "\\mathrm{";
  for (const char c : name) text += c == '_' ? "\\_" : std::string(1, c);
  return text + "}";
}

/// Digits at its end become a subscript.
std::string parameterSymbol(std::string_view name) {
  const std::vector<std::string_view> greek = split(
      "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
      "omega "
      "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
      ' ');
  const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  std::string symbol = stem.size() == 1 ? std::string(stem) : upright(stem);
  if (std::ranges::count(greek, stem) > 0) symbol = fmt::format("\\{}", stem);
  return stem == name ? symbol : fmt::format("{}_{{{}}}", symbol, name.substr(stem.size()));
}

std::string symbolOf(const std::string& token, bool isCalled, const Model& model) {
  if (std::ranges::count(model.parameterNames(), token) > 0) return parameterSymbol(token);
  if (isDigit(token[0]) || token[0] == '.') {
    const std::size_t e = token.find_first_of("eE");
    return e == std::string::npos ? token
                                  : fmt::format("{{({} \\times 10^{{{}}})}}", token.substr(0, e), token.substr(e + 1));
  }
  if (token[0] == '_') return parameterSymbol(token.substr(1));  // _pi and _e
  if (token == "pi") return parameterSymbol(token);
  if (token == "and" || token == "or" || token == "not") return fmt::format("\\;{}\\;", upright(token));
  if (isWordCharacter(token[0])) return isCalled ? upright(token) : fmt::format("N_{{{}}}", upright(token));
  return token == "&" ? "\\&" : token;
}

}  // namespace

std::vector<std::string> tokensOf(std::string_view formula) {
  std::vector<std::string> tokens;
  while (!formula.empty()) {
    std::size_t length = std::ranges::find_if_not(formula, isWordCharacter) - formula.begin();
    if (double number = 0; isDigit(formula[0]) || formula[0] == '.') {
      length = std::from_chars(formula.data(), formula.data() + formula.size(), number).ptr - formula.data();
    }
    formula.remove_prefix(tokens.emplace_back(formula.substr(0, std::max<std::size_t>(length, 1))).size());
  }
  return tokens;
}

std::string inLatex(std::string_view formula, const Model& model) {
  std::vector<std::string> tokens = tokensOf(formula);
  std::erase_if(tokens,
                [](const std::string& token) { return std::isspace(static_cast<unsigned char>(token[0])) != 0; });
  std::string text;
  std::vector<int> exponents;  // the depth of brackets at which each open one began
  int depth = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const std::string& token = tokens[i];
    const std::string next = i + 1 < tokens.size() ? tokens[i + 1] : " ";
    depth += (token == "(" ? 1 : 0) - (token == ")" ? 1 : 0);
    if (token == "^") {
      text += "^{";
      exponents.push_back(depth);
    } else if (token == "*") {
      text += isDigit(next[0]) || next == "-" || next[0] == '.' ? " \\cdot " : " \\, ";
    } else if (token == "+" || token == "-" || token == "/") {
      text += fmt::format("{}{} ", i == 0 ? "" : " ", token);
    } else {
      text += symbolOf(token, next == "(", model);
      const bool endsOperand = token != "(" && next != "(" && next != "^";
      for (; endsOperand && !exponents.empty() && exponents.back() == depth; exponents.pop_back()) text += '}';
    }
  }
  return text;
}

}  // namespace coevo
