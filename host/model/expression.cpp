#include "model/expression.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using Operators = std::map<std::string, Op>;

Expression applied(Op op, std::vector<Expression> operands) { return {{op}, std::move(operands)}; }

/// By recursive descent. Each function reads what binds more tightly than the one above it.
class ExpressionReader {
 public:
  explicit ExpressionReader(Tokens& tokens) : tokens_(tokens), names_(tokens.vocabulary()) {}

  Expression choice() {
    constexpr int deepest = 40;
    if (++depth_ > deepest) tokens_.fail(fmt::format("it is nested deeper than the limit of {}", deepest));
    Expression result = chainOf({{"||", Op::Or}, {"or", Op::Or}}, &ExpressionReader::conjunction);
    if (tokens_.take("?")) {
      Expression ifSo = choice();
      tokens_.expect(":");
      result = applied(Op::Choose, {result, ifSo, choice()});
    }
    --depth_;
    return result;
  }

 private:
  Expression chainOf(const Operators& operators, Expression (ExpressionReader::*operand)()) {
    Expression result = (this->*operand)();
    while (operators.contains(tokens_.peek())) {
      const Op op = operators.at(tokens_.next());
      result = applied(op, {result, (this->*operand)()});
    }
    return result;
  }

  Expression conjunction() { return chainOf({{"&&", Op::And}, {"and", Op::And}}, &ExpressionReader::negation); }

  Expression negation() {
    return tokens_.take("not") || tokens_.take("!") ? applied(Op::Not, {negation()}) : comparison();
  }

  Expression comparison() {
    static const Operators operators = {{"<", Op::Less},     {"<=", Op::AtMost}, {">", Op::Greater},
                                        {">=", Op::AtLeast}, {"==", Op::Equal},  {"!=", Op::Unequal}};
    Expression left = sum();
    if (!operators.contains(tokens_.peek())) return left;
    const Op op = operators.at(tokens_.next());
    Expression result = applied(op, {left, sum()});
    if (operators.contains(tokens_.peek())) tokens_.fail("it has two comparisons in a row; join them with 'and'");
    return result;
  }

  Expression sum() { return chainOf({{"+", Op::Add}, {"-", Op::Subtract}}, &ExpressionReader::product); }
  Expression product() { return chainOf({{"*", Op::Multiply}, {"/", Op::Divide}}, &ExpressionReader::signedPower); }

  Expression signedPower() {
    if (tokens_.take("-")) return applied(Op::Negate, {signedPower()});
    tokens_.take("+");
    Expression base = single();
    return tokens_.take("^") ? applied(Op::Power, {base, signedPower()}) : base;
  }

  Expression single() {
    if (tokens_.take("(")) {
      Expression inner = choice();
      tokens_.expect(")");
      return inner;
    }
    if (!isName(tokens_.peek(), "_")) {
      const std::optional<double> number = parseNumber(tokens_.peek());
      if (!number) tokens_.failFor("a number or a name");
      tokens_.next();
      return Expression::of(*number);
    }
    const std::string after = tokens_.peek(1);
    const std::string name = tokens_.peek();
    const std::size_t start = tokens_.place();
    const auto asWritten = [&](Instruction quantity) { return Expression{quantity, {}, tokens_.since(start)}; };
    if (after == "." || after == "is") return asWritten(ofANode());
    if (after == "-" && tokens_.peek(3) == "is" && std::ranges::count(names_.nodes, name) > 0 &&
        std::ranges::count(names_.parameters, name) == 0) {
      return asWritten(ofALink());
    }
    if (after != "(") return parameterOrShare();
    if (name == "linked" || name == "common" || name == "weight") return asWritten(ofTwoNodes());
    return std::ranges::count(names_.tables, name) > 0 ? asWritten(ofATable()) : call();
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
    static const Operators functions = {{"linked", Op::Linked}, {"common", Op::Common}, {"weight", Op::Weight}};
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

  Expression call() {
    static const Operators functions = {{"exp", Op::Exp}, {"ln", Op::Ln},       {"sqrt", Op::Sqrt},
                                        {"abs", Op::Abs}, {"floor", Op::Floor}, {"min", Op::Min},
                                        {"max", Op::Max}, {"sin", Op::Sin},     {"cos", Op::Cos}};
    const std::string name = tokens_.next();
    if (!functions.contains(name) && name != "tanh") {
      std::vector<std::string> known = {"exp", "ln", "sqrt", "abs", "floor", "tanh", "min", "max", "linked", "common"};
      if (names_.hasFormat3) known.insert(known.end(), {"sin", "cos", "weight"});
      known.insert(known.end(), names_.tables.begin(), names_.tables.end());
      tokens_.fail(unknownName("function", name, known));
    }
    if (name == "sin" || name == "cos") tokens_.needFormat3(name);
    tokens_.expect("(");
    Expression result = choice();
    if (name == "tanh") {  // 1 - 2 / (exp(2 x) + 1)
      const Expression grown = applied(Op::Exp, {applied(Op::Multiply, {Expression::of(2), result})});
      result = applied(
          Op::Subtract,
          {Expression::of(1), applied(Op::Divide, {Expression::of(2), applied(Op::Add, {grown, Expression::of(1)})})});
    } else if (operandsOf(functions.at(name)) == 1) {
      result = applied(functions.at(name), {result});
    } else {
      tokens_.expect(",");
      do result = applied(functions.at(name), {result, choice()});
      while (tokens_.take(","));
    }
    tokens_.expect(")");
    return result;
  }

  Expression parameterOrShare() {
    const std::string name = tokens_.next();
    if (std::ranges::count(names_.parameters, name) > 0) return {{}, {}, name};
    const auto state = std::ranges::find(names_.states, name);
    if (state != names_.states.end()) return {{Op::Share, 0, 0, StateSet::of(state - names_.states.begin())}, {}, name};
    if ((name == "t" || name == "pi") && std::ranges::count(names_.nodes, name) == 0) {
      tokens_.needFormat3(name == "t" ? "the time t" : name);
      return name == "t" ? Expression{{Op::Time}, {}, name} : Expression::of(pi);
    }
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
  int depth_ = 0;
};

}  // namespace

Expression Expression::read(Tokens& tokens) { return ExpressionReader(tokens).choice(); }

Expression Expression::read(const std::string& text, const Vocabulary& vocabulary) {
  Tokens tokens(text, vocabulary);
  Expression expression = read(tokens);
  tokens.expectEnd();
  return expression;
}

Expression Expression::with(const std::map<std::string, double>& parameters) const {
  if (top.op == Op::Number) return word.empty() ? *this : of(parameters.at(word));
  Expression result{top, {}, word};
  for (const Expression& operand : operands) result.operands.push_back(operand.with(parameters));
  if (!result.isConstant()) return result;
  const auto number = [&](std::size_t i) { return result.operands[i].top.number; };
  return of(resultOf(top.op, number(0), number(operands.size() / 2), number(operands.size() - 1)));
}

Expression Expression::replacing(const std::function<std::optional<Expression>(const Expression&)>& substitute) const {
  if (std::optional<Expression> other = substitute(*this)) return *std::move(other);
  Expression result{top, {}, word};
  for (const Expression& operand : operands) result.operands.push_back(operand.replacing(substitute));
  return result;
}

bool Expression::isConstant() const {
  return !top.isQuantity() && std::ranges::all_of(operands, &Expression::isConstant);
}

bool Expression::isLinearInShares() const {
  if (top.op == Op::Share || isConstant()) return true;
  if (top.isQuantity() || !std::ranges::all_of(operands, &Expression::isLinearInShares)) return false;
  if (top.op == Op::Multiply) return std::ranges::any_of(operands, &Expression::isConstant);
  return top.op == Op::Add || top.op == Op::Subtract || top.op == Op::Negate ||
         (top.op == Op::Divide && operands[1].isConstant());
}

u32 Expression::stackDepth() const {
  u32 depth = 1;
  for (u32 i = 0; i < operands.size(); ++i) depth = std::max(depth, i + operands[i].stackDepth());
  return depth;
}

}  // namespace coevo
