#include "model/formula_reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "support/text.hpp"

namespace coevo {
namespace {

using OpsByWord = std::map<std::string, Op>;

/// By recursive descent. Each function reads what binds more tightly than the one above it.
class FormulaReader {
 public:
  explicit FormulaReader(Tokens& tokens) : tokens_(tokens), names_(tokens.vocabulary()) {}

  std::vector<Term> read() && {
    choice();
    return std::move(terms_);
  }

 private:
  using Part = void (FormulaReader::*)();

  void apply(const Operation& operation) { terms_.push_back({.operation = &operation}); }
  void putNumber(double number) { terms_.push_back({{.number = number}}); }

  /// All recursion goes through here, so that no text can use up the stack.
  void nested(Part part) {
    constexpr int deepest = 200;
    if (++depth_ > deepest) tokens_.fail(fmt::format("it is nested deeper than the limit of {}", deepest));
    (this->*part)();
    --depth_;
  }

  /// From left to right. Gives the number of signs.
  u32 chainOf(const OpsByWord& signs, Part operand) {
    (this->*operand)();
    u32 count = 0;
    for (; signs.contains(tokens_.peek()); ++count) {
      const Op op = signs.at(tokens_.next());
      (this->*operand)();
      apply(signOf(op));
    }
    return count;
  }

  void choice() {
    disjunction();
    if (!tokens_.take("?")) return;
    nested(&FormulaReader::choice);
    tokens_.expect(":");
    nested(&FormulaReader::choice);
    apply(signOf(Op::Choose));
  }

  void disjunction() { chainOf({{"||", Op::Or}, {"or", Op::Or}}, &FormulaReader::conjunction); }
  void conjunction() { chainOf({{"&&", Op::And}, {"and", Op::And}}, &FormulaReader::negation); }

  void negation() {
    const bool negates = tokens_.take("!") || (!isTheModels("not") && tokens_.take("not"));
    if (!negates) return comparison();
    nested(&FormulaReader::negation);
    apply(signOf(Op::Not));
  }

  void comparison() {
    static const OpsByWord signs = {{"<", Op::Less},     {"<=", Op::AtMost}, {">", Op::Greater},
                                    {">=", Op::AtLeast}, {"==", Op::Equal},  {"!=", Op::Unequal}};
    const std::size_t first = terms_.size();
    const u32 comparisons = chainOf(signs, &FormulaReader::sum);
    if (tokens_.peek() == "=") {
      tokens_.fail(fmt::format("it has an '=' by itself; to compare, write '=='{}",
                               names_.nodes.empty() ? "" : ", or 'is' for a state"));
    }
    // As in C, "1 < x.k < 5" would compare a truth with 5, and so always hold.
    const auto isQuantity = [](const Term& term) { return term.value.isQuantity(); };
    if (comparisons > 1 && std::ranges::any_of(std::span(terms_).subspan(first), isQuantity))
      tokens_.fail("it has two comparisons in a row; join them with 'and'");
  }

  void sum() { chainOf({{"+", Op::Add}, {"-", Op::Subtract}}, &FormulaReader::product); }
  void product() { chainOf({{"*", Op::Multiply}, {"/", Op::Divide}}, &FormulaReader::signedPower); }

  /// So -2^2 is -4, and 2^3^2 is 2^9.
  void signedPower() {
    if (tokens_.take("-")) {
      nested(&FormulaReader::signedPower);
      return apply(signOf(Op::Negate));
    }
    tokens_.take("+");
    single();
    if (!tokens_.take("^")) return;
    nested(&FormulaReader::signedPower);
    apply(signOf(Op::Power));
  }

  void single() {
    if (tokens_.take("(")) {
      nested(&FormulaReader::choice);
      return tokens_.expect(")");
    }
    if (!tokens_.isAtName()) return putNumber(tokens_.number());

    const std::string name = tokens_.peek();
    const std::string after = tokens_.peek(1);
    const bool isANode = std::ranges::count(names_.nodes, name) > 0 && std::ranges::count(names_.parameters, name) == 0;
    if (after == "." || after == "is") return quantity(&FormulaReader::ofANode);
    if (after == "-" && tokens_.peek(3) == "is" && isANode) return quantity(&FormulaReader::ofALink);
    if (after != "(") return terms_.push_back(named(tokens_.next()));
    if (name == "linked" || name == "common" || name == "weight") return quantity(&FormulaReader::ofTwoNodes);
    if (std::ranges::count(names_.tables, name) > 0) return quantity(&FormulaReader::ofATable);
    call(functionNamed(tokens_.next()));
  }

  void call(const Operation& function) {
    tokens_.expect("(");
    u32 operands = 0;
    do {
      nested(&FormulaReader::choice);
      operands += 1;
      if (function.takesAnyNumber && operands > 1) apply(function);
    } while (tokens_.take(","));
    tokens_.expect(")");

    if (function.name == "avg") {
      putNumber(operands);
      apply(signOf(Op::Divide));
    }
    if (function.takesAnyNumber) return;
    if (operands != function.operands)
      tokens_.fail(fmt::format("{} takes {}, not {}", function.name, counted(function.operands, "number"), operands));
    apply(function);
  }

  const Operation& functionNamed(const std::string& name) const {
    std::vector<std::string> known;
    for (const Operation& function : mathFunctions()) {
      if (function.name == name) return function;
      known.emplace_back(function.name);
    }
    if (!names_.nodes.empty()) known.insert(known.end(), {"linked", "common"});
    if (!names_.nodes.empty() && names_.hasFormat3) known.emplace_back("weight");
    known.insert(known.end(), names_.tables.begin(), names_.tables.end());
    tokens_.fail(unknownName("function", name, known));
  }

  // The quantities of the network, and of the clock.

  void quantity(Instruction (FormulaReader::*readIt)()) {
    if (names_.takesAnyName)
      tokens_.fail(fmt::format("{} asks about nodes, and only a general rule's formulas can",
                               quote(tokens_.peek() + " " + tokens_.peek(1))));
    const std::size_t start = tokens_.place();
    const Instruction asked = (this->*readIt)();
    terms_.push_back({asked, tokens_.since(start)});
  }

  static u8 placeIn(const std::vector<std::string>& names, const std::string& name) {
    return static_cast<u8>(std::ranges::find(names, name) - names.begin());
  }

  Instruction ofATable() {
    const std::string name = tokens_.next();
    if (!tokens_.take("(") || !tokens_.take("t") || !tokens_.take(")"))
      tokens_.fail(
          fmt::format("a table is read at the present time, as {}(t); to repeat it, give it a 'period'", name));
    return {Op::Table, 0, placeIn(names_.tables, name)};
  }

  /// Such as "x-y is on".
  Instruction ofALink() {
    Instruction quantity{Op::IsOfKind, tokens_.node()};
    tokens_.expect("-");
    quantity.other = tokens_.node();
    tokens_.expect("is");
    const u32 inverted = tokens_.take("not") ? StateSet::first(names_.linkKinds.size()).bits : 0;
    quantity.states = {tokens_.linkKinds() ^ inverted};
    return quantity;
  }

  Instruction ofANode() {
    const u8 node = tokens_.node();
    if (tokens_.take("is")) {
      const u32 inverted = tokens_.take("not") ? StateSet::first(names_.states.size()).bits : 0;
      return {Op::IsIn, node, 0, {tokens_.states().bits ^ inverted}};
    }
    tokens_.expect(".");
    std::vector<std::string> names;
    std::vector<Instruction> quantities;
    const auto offer = [&](const std::string& name, Instruction quantity) {
      names.push_back(name);
      quantities.push_back(quantity);
    };
    offer("k", {Op::Degree, node});
    for (u32 state = 0; state < names_.states.size(); ++state)
      offer("k_" + names_.states[state], {Op::Neighbours, node, 0, StateSet::of(state)});
    for (u32 kind = 0; kind < names_.linkKinds.size(); ++kind) {
      const std::string ending = "_" + names_.linkKinds[kind];
      offer("k" + ending, {Op::NeighboursByKind, node, kindSetOf(kind), StateSet::first(names_.states.size())});
      for (u32 state = 0; state < names_.states.size(); ++state)
        offer("k_" + names_.states[state] + ending, {Op::NeighboursByKind, node, kindSetOf(kind), StateSet::of(state)});
    }
    for (const std::string& name : names_.attributes)
      offer(name, {Op::Attribute, node, placeIn(names_.attributes, name)});
    const std::string name = tokens_.next();
    if (std::ranges::count(names, name) == 0)
      tokens_.fail(unknownName(names_.hasFormat3 ? "count or attribute" : "count", name, names));
    return quantities[placeIn(names, name)];
  }

  Instruction ofTwoNodes() {
    static const OpsByWord functions = {{"linked", Op::Linked}, {"common", Op::Common}, {"weight", Op::Weight}};
    Instruction quantity{functions.at(tokens_.next())};
    if (quantity.op == Op::Weight) tokens_.needFormat3("a link's weight");
    tokens_.expect("(");
    quantity.node = tokens_.node();
    tokens_.expect(",");
    quantity.other = tokens_.node();
    if (quantity.op == Op::Common)
      quantity.states = tokens_.take(",") ? tokens_.states() : StateSet::first(names_.states.size());
    tokens_.expect(")");
    return quantity;
  }

  // Single names.

  /// A model's own name comes before a word of the language.
  bool isTheModels(const std::string& name) const {
    return std::ranges::count(names_.parameters, name) > 0 || std::ranges::count(names_.states, name) > 0;
  }

  Term named(const std::string& name) const {
    // _pi has just these digits, so that a model which uses it keeps its values, and its checkpoints still fit.
    static const std::map<std::string, double> constants = {
        {"pi", pi}, {"_pi", 3.141592653589}, {"_e", std::numbers::e}};  // NOLINT(modernize-use-std-numbers)
    if (std::ranges::count(names_.parameters, name) > 0) return {{}, name};
    if (std::ranges::count(names_.states, name) > 0)
      return {{Op::Share, 0, 0, StateSet::of(placeIn(names_.states, name))}, name};
    const bool isANode = std::ranges::count(names_.nodes, name) > 0;
    if (constants.contains(name) && !isANode) return {{.number = constants.at(name)}};
    if (names_.takesAnyName) return {{}, name};
    if (name != "t" || isANode) refuseName(name);
    tokens_.needFormat3("the time t");
    return {{Op::Time}, name};
  }

  [[noreturn]] void refuseName(const std::string& name) const {
    if (std::ranges::count(names_.tables, name) > 0) tokens_.fail(fmt::format("{0} is a table; write {0}(t)", name));
    if (name == "weight" && names_.nodes.size() > 1)
      tokens_.fail(
          fmt::format("say which link's weight it is, as in weight({}, {})", names_.nodes[0], names_.nodes[1]));
    const bool isOfANode = name == "k" || name.starts_with("k_") || std::ranges::count(names_.attributes, name) > 0;
    if (!names_.nodes.empty() && isOfANode) {
      tokens_.fail(fmt::format("say whose {0} it is, as in {1}.{0}", name, names_.nodes[0]));
    }
    if (std::ranges::count(names_.nodes, name) > 0) {
      tokens_.fail(
          fmt::format("{0} is a node, and no number; write {0}.k, {0}.k_{1} or '{0} is {1}'", name, names_.states[0]));
    }
    tokens_.fail(unknownName("parameter", name, names_.parameters));
  }

  Tokens& tokens_;
  const Vocabulary& names_;
  std::vector<Term> terms_;
  int depth_ = 0;
};

}  // namespace

std::vector<Term> readTerms(Tokens& tokens) { return FormulaReader(tokens).read(); }

std::vector<Term> readAllTerms(Tokens& tokens) {
  std::vector<Term> terms = readTerms(tokens);
  if (tokens.peek() == ",") tokens.fail("it has a comma; write decimals with a point");
  tokens.expectEnd();
  return terms;
}

}  // namespace coevo
