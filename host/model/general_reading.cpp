// Reads the texts of a general rule.
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "model/general_spec.hpp"
#include "model/law_spec.hpp"
#include "model/toml_entry.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// One text, or a list.
std::vector<TomlEntry> textsAt(const TomlEntry& rule, const std::string& key) {
  const std::optional<TomlEntry> entry = rule.find(key);
  if (!entry) return {};
  return entry->isText() ? std::vector{*entry} : entry->elements();
}

class FormReader {
 public:
  explicit FormReader(Vocabulary vocabulary)
      : names_(std::move(vocabulary)), any_(StateSet::first(names_.states.size())) {}

  GeneralSpec read(const TomlEntry& rule) && {
    readText(rule.at("on"), &FormReader::readSite);
    for (const TomlEntry& entry : textsAt(rule, "pick")) readText(entry, &FormReader::readPick);
    form_.nodes = static_cast<u32>(names_.nodes.size());
    if (textsAt(rule, rule.at("do").key()).empty()) rule.at("do").fail("'do' lists no effect");
    for (const TomlEntry& entry : textsAt(rule, "do")) readText(entry, &FormReader::readEffect);
    std::stable_sort(form_.effects.begin(), form_.effects.begin() + form_.effectCount,
                     [](const Effect& a, const Effect& b) { return a.kind < b.kind; });
    return {.form = form_, .nodes = names_.nodes, .links = links_, .linksText = linksText_};
  }

 private:
  void readText(const TomlEntry& entry, void (FormReader::*part)(Tokens&)) {
    const std::string text = entry.text();
    entry.within([&] {
      Tokens tokens(text, names_);
      (this->*part)(tokens);
      tokens.expectEnd();
    });
  }

  /// Such as "y" or "y:S|E". The name is not known until declare().
  std::pair<std::string, StateSet> readNewNode(Tokens& tokens) const {
    if (!isName(tokens.peek(), "_")) tokens.failFor("a name for a node, such as x,");
    const std::string name = tokens.next();
    if (std::ranges::count(names_.nodes, name) > 0)
      tokens.fail(fmt::format("the rule has two nodes named {}", quote(name)));
    if (std::ranges::count(names_.states, name) > 0)
      tokens.fail(fmt::format("{0} is a state; name the node too, as in x:{0}", name));
    if (names_.nodes.size() == maxNamedNodes) tokens.fail(fmt::format("a rule names at most {} nodes", maxNamedNodes));
    return {name, tokens.take(":") ? tokens.states() : any_};
  }

  void declare(Tokens& tokens, const std::pair<std::string, StateSet>& node, NodePick pick) {
    if (names_.nodes.size() + 1 == maxNamedNodes)
      tokens.fail(fmt::format("a rule picks at most {} nodes", maxNamedNodes - 1));
    pick.states = pick.mustBe = node.second;
    form_.picks[names_.nodes.size()] = pick;
    names_.nodes.push_back(node.first);
  }

  void readSite(Tokens& tokens) {
    form_.per = RatePer::Network;
    if (tokens.take("network")) return;
    form_.per = RatePer::Node;
    declare(tokens, readNewNode(tokens), {});
    if (tokens.peek().empty()) return;
    if (tokens.peek() != "-" && tokens.peek() != ",") tokens.failFor("'-' for a link, or ',' for a pair of nodes,");
    form_.per = tokens.next() == "-" ? RatePer::Link : RatePer::Pair;
    declare(tokens, readNewNode(tokens), {form_.per == RatePer::Link ? NodePick::Neighbours : NodePick::Others});
  }

  void readPick(Tokens& tokens) {
    static const std::map<std::string, NodePick::Among> ways = {{"node", NodePick::All},
                                                                {"stranger", NodePick::Strangers},
                                                                {"neighbour", NodePick::Neighbours},
                                                                {"neighbor", NodePick::Neighbours},
                                                                {"common_neighbour", NodePick::CommonNeighbours},
                                                                {"common_neighbor", NodePick::CommonNeighbours}};
    const auto node = readNewNode(tokens);
    tokens.expect("=");
    const std::string way = tokens.next();
    if (!ways.contains(way))
      tokens.fail(unknownName("pick", way, {"neighbour", "common_neighbour", "stranger", "node"}));
    NodePick pick{ways.at(way)};
    if (pick.among != NodePick::All) {
      tokens.expect("(");
      if (tokens.peek(1) == "(") tokens.fail("picks cannot be nested; give the inner one a name and a line of its own");
      pick.of = tokens.node();
      if (pick.among == NodePick::CommonNeighbours) {
        tokens.expect(",");
        pick.alsoOf = tokens.node();
      }
      tokens.expect(")");
    }
    pick.byDegree = takeByDegree(tokens);
    declare(tokens, node, pick);
  }

  static bool takeByDegree(Tokens& tokens) {
    if (!tokens.take("by")) return false;
    tokens.expect("degree");
    return true;
  }

  void readEffect(Tokens& tokens) {
    if (form_.effectCount == maxEffects) tokens.fail(fmt::format("a rule has at most {} effects", maxEffects));
    const bool beginsWithNode = tokens.peek(1) == "->" || tokens.peek(1) == "dies";
    const bool isBirth = tokens.peek(1) == ":" || tokens.peek(1) == "is";
    const auto read = [&] {
      if (tokens.peek(1) == "-" && tokens.peek(3) == "->") return readSwitch(tokens);
      if (isBirth) return readBirth(tokens);
      return beginsWithNode ? readFate(tokens) : readChangeOfLinks(tokens);
    };
    const Effect effect = read();
    for (const Effect& earlier : std::span(form_.effects).first(form_.effectCount)) {
      const auto linkOf = [](const Effect& one, u8 end) { return std::pair<u8, u8>(std::minmax(one.node, end)); };
      const bool setTheSame = beginsWithNode && earlier.node == effect.node &&
                              (earlier.kind == Effect::Change || earlier.kind == Effect::Death);
      const auto hasOldLink = [](const Effect& one) { return one.dropsLink() || one.kind == Effect::Switch; };
      const bool dropTheSame =
          hasOldLink(effect) && hasOldLink(earlier) && linkOf(effect, effect.other) == linkOf(earlier, earlier.other);
      const bool gainTheSame =
          effect.gainsLink() && earlier.gainsLink() && linkOf(effect, effect.target) == linkOf(earlier, earlier.target);
      if (setTheSame || dropTheSame || gainTheSame)
        tokens.fail("an earlier effect is about the same node or link; keep one");
    }
    form_.effects[form_.effectCount++] = effect;
  }

  static State readOneState(Tokens& tokens, StateSet states) {
    if (std::popcount(states.bits) != 1) tokens.fail("a node can be given only one state; write a rule for each");
    return static_cast<State>(lowestBit(states.bits));
  }

  Effect readBirth(Tokens& tokens) {
    if (names_.nodes.size() > form_.nodes) tokens.fail("a rule can have only one newborn");
    if (tokens.peek(1) != ":")
      tokens.fail(fmt::format("write a birth as 'z:{0} is born', and a change as 'x -> {0}'", names_.states[0]));
    const auto [name, states] = readNewNode(tokens);
    tokens.expect("is");
    tokens.expect("born");
    names_.nodes.push_back(name);
    return {.kind = Effect::Birth, .node = static_cast<u8>(form_.nodes), .state = readOneState(tokens, states)};
  }

  Effect readFate(Tokens& tokens) const {
    const u8 node = tokens.node();
    if (node == form_.nodes) tokens.fail("a newborn cannot change or die in the event of its birth");
    if (tokens.next() == "dies") return {Effect::Death, node};
    const StateSet to = tokens.states();
    if (form_.picks[node].states == to) tokens.fail(fmt::format("{} is in that state already", names_.nodes[node]));
    return {.kind = Effect::Change, .node = node, .state = readOneState(tokens, to)};
  }

  static Effect readSwitch(Tokens& tokens) {
    Effect effect{Effect::Switch, tokens.node()};
    tokens.expect("-");
    effect.other = tokens.node();
    tokens.expect("->");
    const u32 kinds = tokens.linkKinds();
    if (effect.node == effect.other) tokens.fail("a link needs two different nodes");
    if (std::popcount(kinds) != 1) tokens.fail("a link can be given only one kind; write a rule for each");
    effect.linkKind = static_cast<LinkKind>(lowestBit(kinds));
    return effect;
  }

  Effect readChangeOfLinks(Tokens& tokens) {
    const std::string verb = tokens.next();
    if (verb == "attach") return readAttachment(tokens);
    if (verb != "cut" && verb != "link" && verb != "move") {
      tokens.fail(fmt::format(
          "{0} begins no effect{1}. They are such as 'x -> {2}', 'cut x-y', 'link x-z', 'move x-y to z', 'x dies', "
          "'z:{2} is born' and 'attach z to 3 nodes'",
          quote(verb), suggestion(verb, {"cut", "link", "move", "attach"}), names_.states[0]));
    }
    Effect effect{verb == "cut" ? Effect::Cut : verb == "move" ? Effect::Move : Effect::Join, tokens.node()};
    tokens.expect("-");
    effect.other = effect.target = tokens.node();
    if (effect.kind == Effect::Move) {
      tokens.expect("to");
      effect.target = tokens.node();
      if (effect.target == effect.other) tokens.fail("the link would stay where it is");
    }
    if (effect.node == effect.other || effect.node == effect.target) tokens.fail("a link needs two different nodes");
    if (effect.dropsLink() && std::max(effect.node, effect.other) == form_.nodes)
      tokens.fail("a newborn has no link to lose");
    return effect;
  }

  Effect readAttachment(Tokens& tokens) {
    Effect effect{Effect::Attach, tokens.node()};
    if (effect.node != form_.nodes || links_) tokens.fail("only a newborn can be attached, and only once");
    tokens.expect("to");
    const std::size_t start = tokens.place();
    links_ = Expression::read(tokens);
    linksText_ = tokens.since(start);
    if (!links_->isConstant()) tokens.fail("a newborn's links may depend only on the parameters");
    if (!tokens.take("node")) tokens.expect("nodes");
    effect.byDegree = takeByDegree(tokens);
    return effect;
  }

  Vocabulary names_;
  StateSet any_;
  GeneralRule form_;
  std::optional<Expression> links_;
  std::string linksText_;
};

/// Moves what a condition demands of single nodes' states, and of the site's kind, into the form, where it is cheaper.
/// Gives what is left.
std::optional<Expression> withoutStateTests(const Expression& condition, GeneralRule& form) {
  if (condition.top.op == Op::IsIn) {
    form.picks[condition.top.node].mustBe.bits &= condition.top.states.bits;
    return std::nullopt;
  }
  if (condition.top.op == Op::IsOfKind && form.isSiteLink(condition.top.node, condition.top.other)) {
    form.linkKinds &= condition.top.states.bits;
    return std::nullopt;
  }
  if (condition.top.op != Op::And) return condition;
  std::optional<Expression> first = withoutStateTests(condition.operands[0], form);
  std::optional<Expression> second = withoutStateTests(condition.operands[1], form);
  if (!first || !second) return first ? first : second;
  return Expression{{Op::And}, {*first, *second}};
}

}  // namespace

GeneralSpec GeneralSpec::read(const TomlEntry& rule, Vocabulary vocabulary) {
  return FormReader(std::move(vocabulary)).read(rule);
}

void GeneralSpec::readFormulas(const TomlEntry& rule, Vocabulary vocabulary, double timesText) {
  factor = timesText;
  vocabulary.nodes.assign(nodes.begin(), nodes.begin() + form.nodes);
  u32 length = 0;
  const auto readAt = [&](const TomlEntry& entry, std::string& text) {
    text = entry.isText() || entry.key() == "when" ? entry.text() : fmt::format("{}", entry.number());
    Expression expression = entry.within([&] { return Expression::read(text, vocabulary); });
    expression.forEachPart([&](const Expression& /*part*/) { ++length; });
    if (length + 2 > longestProgram || expression.stackDepth() > deepestStack) {
      entry.fail(
          fmt::format("a rule's formulas have at most {} numbers, names and signs, with {} pending at once; a function "
                      "such as tan or sinh counts as several",
                      longestProgram - 2, deepestStack));
    }
    return expression;
  };
  rate = readAt(rule.at("rate"), rateText);
  if (factor != 1) rate = {{Op::Multiply}, {rate, Expression::of(factor)}};
  if (const std::optional<TomlEntry> when = rule.find("when"))
    condition = withoutStateTests(readAt(*when, conditionText), form);

  form.earlyNodes = form.siteNodes();
  const auto needNodesOf = [&](const Expression& part) {
    if (part.top.isAboutANode()) form.earlyNodes = std::max(form.earlyNodes, part.top.node + 1U);
    if (part.top.isAboutTwoNodes()) form.earlyNodes = std::max(form.earlyNodes, part.top.other + 1U);
  };
  rate.forEachPart(needNodesOf);
  if (condition) condition->forEachPart(needNodesOf);
  // A rate may count on there being such a neighbour, as 1 / x.k does.
  for (u32 named = 0; named < form.nodes; ++named) {
    if (form.picks[named].isNearby()) form.earlyNodes = std::max(form.earlyNodes, named + 1);
  }
}

void GeneralSpec::readLaw(const TomlEntry& after, Vocabulary vocabulary) {
  const Effect& effect = form.effects[0];
  const bool endsAStay = effect.kind == Effect::Change || effect.kind == Effect::Death;
  if (form.per != RatePer::Node || form.nodes > 1 || form.effectCount > 1 || !endsAStay)
    after.fail(
        "'after' gives the length of a node's stay in a state, so the rule can only change that node, or have it die");
  vocabulary.nodes = {nodes[0]};
  const std::string text = after.text();
  const LawSpec spec = after.within([&] { return LawSpec::read(text, vocabulary); });
  u32 length = 0;
  for (const Expression& number : {spec.first, spec.second}) {
    number.forEachPart([&](const Expression& /*part*/) { ++length; });
    if (length > longestProgram || number.stackDepth() > deepestStack) after.fail("the law's formulas are too long");
  }
  form.isTimed = true;
  form.law = spec.law;
  form.earlyNodes = 1;
  condition = spec.first;
  rate = spec.second;
  conditionText = spec.textOfFirst;
  rateText = text;
}

}  // namespace coevo
