#include "model/rule_reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/rule_words.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// One state, or a list.
StateSet readStateSet(const Model& model, const TomlEntry& entry) {
  StateSet set;
  for (const TomlEntry& one : entry.isText() ? std::vector{entry} : entry.elements()) {
    const State state = readState(model, one);
    if (set.has(state)) one.fail(fmt::format("state '{}' is listed twice", model.states[state]));
    set.bits |= 1U << state;
  }
  if (set.empty()) entry.fail(quote(entry.key()) + " lists no state");
  return set;
}

/// The keys of a rule kind that name its actor, partner and result; empty where it has none.
struct RuleKeys {
  RuleKind kind;
  std::string actor, partner, result;
};

RuleKeys readRuleKind(const TomlEntry& entry) {
  const std::vector<RuleKeys> kinds = {
      {RuleKind::Spontaneous, "from", "", "to"},
      {RuleKind::Contact, "from", "by", "to"},
      {RuleKind::Rewire, "keeper", "drops", "target"},
      {RuleKind::Birth, "", "", "state"},
      {RuleKind::Death, "state", "", ""},
      {RuleKind::Cut, "between", "", ""},
      {RuleKind::Create, "between", "", ""},
  };
  std::vector<std::string> names;
  for (const RuleKeys& keys : kinds) {
    if (nameOf(keys.kind) == entry.text()) return keys;
    names.emplace_back(nameOf(keys.kind));
  }
  entry.fail(unknownName("rule kind", entry.text(), names));
}

class RuleReader {
 public:
  RuleReader(Model& model, const TomlEntry& entry, std::int64_t format, RateReading rateReading)
      : model_(model),
        entry_(entry),
        format_(format),
        rateReading_(rateReading),
        stateCount_(static_cast<u32>(model.states.size())),
        number_(model.rulesInFile()),
        vocabulary_(model.vocabulary(format >= 3)) {}

  void read() {
    for (const char* key : {"on", "when", "name"}) {
      if (const std::optional<TomlEntry> found = entry_.find(key)) needFormat2(*found, quote(key));
    }
    if (const std::optional<TomlEntry> after = entry_.find("after")) {
      if (format_ < 3) after->fail("'after' needs 'format = 3' at the top of the file");
      if (entry_.find("rate") || entry_.find("when")) after->fail("a rule with 'after' has no 'rate' and no 'when'");
    }
    if (format_ > 1 && !entry_.find("on") && !entry_.find("kind"))
      entry_.fail("a rule needs a 'kind', or else 'on' and 'do'");
    entry_.find("on") ? readGeneral() : readKind();
    if (model_.rulesInFile() == number_)
      entry_.fail("this rule can never fire, since no states fit all that it asks of its nodes");
    if (model_.rules.size() > maxRules) {
      entry_.fail(fmt::format(
          "a model has at most {} rules, where a death counts once for each state, and so does a list", maxRules));
    }
  }

 private:
  void needFormat2(const TomlEntry& entry, const std::string& what) const {
    if (format_ < 2) entry.fail(what + " needs 'format = 2' at the top of the file");
  }

  void readGeneral() {
    std::vector<std::string> allowed = {"name", "on", "pick", "when", "rate", "do"};
    if (format_ > 2) allowed.emplace_back("after");
    entry_.allowOnly(allowed);
    GeneralSpec spec = GeneralSpec::read(entry_, vocabulary_);
    if (entry_.find("after")) return addTimed(spec);
    spec.readFormulas(entry_, vocabulary_);
    const std::vector<Rule> shapes = spec.plainShapes(stateCount_);
    const bool hasPlainLinks = !spec.links || isPlain(spec.linksText, *spec.links);
    if (shapes.empty() || !isPlain(spec.rateText, spec.rate) || !hasPlainLinks) return addGeneral(spec);
    for (const Rule& shape : shapes) {
      RuleSpec& plain = add(shape, readFormula(entry_.at("rate"), variablesOfRates()));
      if (shape.kind == RuleKind::Birth)
        plain.links = Formula(spec.links ? spec.linksText : "0", vocabulary_.parameters);
    }
  }

  void readKind() {
    const RuleKeys keys = readRuleKind(entry_.at("kind"));
    const bool isBirth = keys.kind == RuleKind::Birth;
    std::vector<std::string> allowed = {"kind", keys.actor, keys.partner, keys.result, "rate", isBirth ? "links" : ""};
    if (format_ > 1) allowed.insert(allowed.end(), {"when", "name"});
    if (format_ > 2) allowed.emplace_back("after");
    std::erase(allowed, "");
    entry_.allowOnly(allowed);
    if (entry_.find("after")) {
      for (const Rule& shape : shapesOf(keys)) addTimed(GeneralSpec::of(shape, stateCount_));
      return;
    }

    const bool arePlain = !entry_.find("when") && hasPlainRate();
    for (const Rule& shape : shapesOf(keys)) {
      const double orderedShare = keys.actor == "between" && shape.actor == shape.partner ? 0.5 : 1;
      if (arePlain) {
        RuleSpec& plain = add(shape, readFormula(entry_.at("rate"), variablesOfRates()));
        if (isBirth) plain.links = readFormula(entry_.at("links"), vocabulary_.parameters);
        plain.orderedShare = orderedShare;
        continue;
      }
      GeneralSpec spec = GeneralSpec::of(shape, stateCount_);
      spec.readFormulas(entry_, vocabulary_, orderedShare);
      if (isBirth) {
        spec.linksText = readFormula(entry_.at("links"), vocabulary_.parameters).text();
        spec.links = entry_.at("links").within([&] { return Expression::read(spec.linksText, vocabulary_); });
      }
      addGeneral(spec);
    }
  }

  /// Format 1 has no general rules. There a rate in the parameters and shares counts as plain, and is tested for being
  /// linear when it is bound.
  bool hasPlainRate() {
    const TomlEntry rate = entry_.at("rate");
    if (!rate.isText()) return true;
    Expression formula;
    try {
      Vocabulary withNodes = vocabulary_;
      withNodes.nodes = {"x", "y", "z"};  // as the plain kinds name their nodes in a general rate, such as x.k
      formula = Expression::read(rate.text(), withNodes);
    } catch (const InputError& error) {
      // The caller reads the rate again and reports the fault. Only the advice to raise the format would be lost.
      const bool isOfFormat3 = std::string_view(error.what()).find("'format = 3'") != std::string_view::npos;
      if (isOfFormat3 && !canBeRead(rate.text())) rate.fail(error.what());
      return format_ == 1 || canBeRead(rate.text());
    }
    if (!canBeRead(rate.text())) needFormat2(rate, "this rate");
    return format_ == 1 || isPlain(rate.text(), formula);
  }

  /// Also notes in the model if 0.8.0 judged otherwise.
  bool isPlain(const std::string& text, const Expression& formula) {
    if (!canBeRead(text)) return false;
    const bool wasPlain = wasPlainUpTo080(text, formula);
    if (rateReading_ == RateReading::UpTo080) return wasPlain;
    if (!formula.isLinearInShares()) return false;
    // A plain rate is refused if it is negative at any shares, and a general one only at shares that a run reaches.
    // These words made a rule general up to 0.8.0, so such a rate stays general if it may be negative.
    const bool hasWordOfGeneralRules = hasAny(text, {"?", "floor", "pi", "and", "or", "not", "!"});
    if (rateReading_ == RateReading::Present && hasWordOfGeneralRules && formula.mayBeNegativeAtSomeShares())
      return false;
    if (!wasPlain) model_.hasRulesThatWereGeneral = true;
    return true;
  }

  /// Releases up to 0.8.0 had one language for plain rates and one for general rules, and each had words of its own.
  bool wasPlainUpTo080(const std::string& text, const Expression& formula) const {
    std::set<std::string> onlyGeneral = {"floor", "pi", "and", "or", "not", "!"};
    std::set<std::string> onlyPlain = {"log",   "log2", "log10", "tan",   "asin",  "acos",  "atan",
                                       "atan2", "sinh", "cosh",  "asinh", "acosh", "atanh", "sign",
                                       "rint",  "sum",  "avg",   "_pi",   "_e"};
    if (format_ < 3) onlyPlain.insert({"sin", "cos"});
    for (const std::string& name : variablesOfRates()) {
      onlyGeneral.erase(name);
      onlyPlain.erase(name);
    }
    if (hasAny(text, onlyGeneral)) return false;
    if (hasAny(text, onlyPlain)) return true;
    bool choosesAShare = false;
    formula.forEachPart(
        [&](const Expression& part) { choosesAShare |= part.top.op == Op::Choose && !part.isConstant(); });
    return formula.isLinearInShares() && !choosesAShare;
  }

  bool hasAny(const std::string& text, const std::set<std::string>& words) const {
    for (Tokens tokens(text, vocabulary_); !tokens.peek().empty();) {
      if (words.contains(tokens.next())) return true;
    }
    return false;
  }

  /// As the rate of a plain rule.
  bool canBeRead(const std::string& text) const {
    try {
      const std::vector<std::string> known = variablesOfRates();
      const Formula formula(text, known);
      return std::ranges::all_of(formula.variables(),
                                 [&](const std::string& name) { return std::ranges::count(known, name) > 0; });
    } catch (const InputError&) {
      return false;
    }
  }

  std::vector<std::string> variablesOfRates() const {
    std::vector<std::string> variables = vocabulary_.parameters;
    variables.insert(variables.end(), vocabulary_.states.begin(), vocabulary_.states.end());
    return variables;
  }

  /// Only `vacant` if there is no such key.
  std::vector<State> statesIn(const std::optional<TomlEntry>& entry) const {
    if (!entry) return {vacant};
    if (entry->isList()) needFormat2(*entry, "a list of states in " + quote(entry->key()));
    const StateSet set = entry->isList() ? readStateSet(model_, *entry) : StateSet::of(readState(model_, *entry));
    std::vector<State> states;
    for (State state = 0; state < stateCount_; ++state) {
      if (set.has(state)) states.push_back(state);
    }
    return states;
  }

  std::optional<TomlEntry> at(const std::string& key) const {
    return key.empty() ? std::nullopt : std::optional(entry_.at(key));
  }

  /// One for each state, or pair of states, that the rule lists.
  std::vector<Rule> shapesOf(const RuleKeys& keys) const {
    if (keys.actor == "between") return shapesBetween(keys.kind);
    std::vector<Rule> shapes;
    if (keys.kind == RuleKind::Death && !entry_.find(keys.actor)) {
      for (State state = 0; state < stateCount_; ++state) shapes.push_back({keys.kind, state});
      return shapes;
    }
    const bool rewires = keys.kind == RuleKind::Rewire;
    for (const State actor : statesIn(at(keys.actor))) {
      for (const State partner : statesIn(at(keys.partner))) {
        for (const State result : statesIn(at(rewires ? "" : keys.result))) {
          if (keys.result == "to" && actor == result) entry_.fail("'from' and 'to' are the same state");
          shapes.push_back({keys.kind, actor, partner, result});
          if (rewires) shapes.back().targets = readStateSet(model_, entry_.at(keys.result));
        }
      }
    }
    return shapes;
  }

  /// A link that fits in both directions counts once.
  std::vector<Rule> shapesBetween(RuleKind kind) const {
    const std::vector<TomlEntry> ends = entry_.at("between").elements();
    if (ends.size() != 2) entry_.at("between").fail("'between' must list the states of a link's two ends");
    std::vector<Rule> shapes;
    std::set<std::pair<State, State>> seen;
    for (const State actor : statesIn(ends[0])) {
      for (const State partner : statesIn(ends[1])) {
        if (seen.insert(std::minmax(actor, partner)).second) shapes.push_back({kind, actor, partner});
      }
    }
    return shapes;
  }

  RuleSpec& add(const Rule& shape, const Formula& rate) {
    const std::optional<TomlEntry> name = entry_.find("name");
    model_.rules.push_back({shape,
                            rate,
                            {},
                            entry_.at(entry_.find("after") ? "after" : "rate").place(),
                            number_,
                            name ? name->text() : ""});
    return model_.rules.back();
  }

  void addTimed(GeneralSpec spec) {
    spec.readLaw(entry_.at("after"), vocabulary_);
    if (const State to = spec.form.effects[0].state; to != vacant)
      spec.form.picks[0].mustBe.bits &= ~StateSet::of(to).bits;
    addGeneral(spec);
  }

  /// One for each state of its first node.
  void addGeneral(GeneralSpec spec) {
    const auto isImpossible = [](const NodePick& pick) { return pick.mustBe.empty(); };
    if (std::ranges::any_of(std::span(spec.form.picks).first(spec.form.nodes), isImpossible) ||
        spec.form.linkKinds == 0)
      return;
    if (spec.form.per == RatePer::Network) {
      add({RuleKind::General}, Formula("0")).general = spec;
      return;
    }
    const StateSet actors = spec.form.picks[0].mustBe;
    for (State actor = 0; actor < stateCount_; ++actor) {
      spec.form.picks[0].states = spec.form.picks[0].mustBe = StateSet::of(actor);
      if (actors.has(actor)) add({RuleKind::General, actor}, Formula("0")).general = spec;
    }
  }

  Model& model_;
  const TomlEntry& entry_;
  std::int64_t format_;
  RateReading rateReading_;
  u32 stateCount_, number_;
  Vocabulary vocabulary_;
};

}  // namespace

void readRule(Model& model, const TomlEntry& entry, std::int64_t format, RateReading rateReading) {
  RuleReader(model, entry, format, rateReading).read();
}

State readState(const Model& model, const TomlEntry& entry) {
  const std::string name = entry.text();
  return entry.within([&] { return model.state(name); });
}

Formula readFormula(const TomlEntry& entry, const std::vector<std::string>& variables,
                    std::vector<std::string> otherNames) {
  if (!entry.isText() && !std::isfinite(entry.number())) entry.fail(quote(entry.key()) + " must be a finite number");
  const std::string text = entry.isText() ? entry.text() : fmt::format("{}", entry.number());
  otherNames.insert(otherNames.end(), variables.begin(), variables.end());
  Formula formula = entry.within([&] { return Formula(text, otherNames); });
  for (const std::string& name : formula.variables()) {
    if (std::ranges::count(variables, name) == 0) entry.fail(unknownName("parameter", name, variables));
  }
  return formula;
}

}  // namespace coevo
