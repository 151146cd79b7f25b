// A model file, read and checked. docs/models.md gives the format.
#pragma once

#include <map>
#include <optional>

#include "model/chain.hpp"
#include "model/formula.hpp"
#include "model/general_spec.hpp"
#include "model/interventions.hpp"
#include "model/law_spec.hpp"
#include "model/rates_in_time.hpp"

namespace coevo {

using Values = std::map<std::string, double>;

/// The variable that a parameter's default may use: the number of nodes at t = 0.
inline constexpr std::string_view nodesVariable = "nodes";

struct Parameter {
  std::string name;
  Formula value;
};

/// A rule whose numbers are still formulas in the parameters. The rate may use the states' shares too.
struct RuleSpec {
  Rule shape;
  Formula rate;
  std::optional<Formula> links;
  std::string place;  ///< file and line
  u32 number = 0;  ///< in the file, from 0. A rule there that lists states, or none for a death, is one for each here.
  std::string name = {};
  /// A plain kind gives the rate of a cut or a new link for each pair of nodes, and the engine for each ordered pair.
  /// So this is 1/2 if the two are in one state.
  double orderedShare = 1;
  /// Of a rule whose kind is General. Its `rate` and `links` above are then not used.
  std::optional<GeneralSpec> general = {};

  /// In place of `rate`, in a plain rule that a theory has made of a general one.
  struct DerivedRate {
    Expression value;
    std::string text;
  };
  std::optional<DerivedRate> derivedRate = {};

  /// Such as "sis.toml:12: rule 2 ('infect')", to begin a sentence.
  std::string title() const;
  const std::string& rateText() const { return derivedRate ? derivedRate->text : rate.text(); }
  bool kills() const;
  bool changesNetwork() const;
  /// As a rewiring does not.
  bool addsOrRemovesLinks() const;
  /// The plain rules that it would be if the clock stood still. There are none if it is no such rule.
  std::vector<Rule> shapesAtOneTime(u32 stateCount) const;
  /// Whether its formulas have this quantity.
  bool asksFor(Op quantity) const;
  bool usesParameter(const std::string& parameter) const;
};

/// A sum of chains, and a formula that predicts it.
struct Relation {
  std::string label;  ///< such as "NSR+SSR"
  std::vector<NamedChain> measured;
  Formula prediction;
  /// For each variable of the prediction: its chain, or nothing if it is a parameter.
  std::vector<std::optional<Chain>> inputs;

  /// The prediction, given countOf(chain).
  template <class Counts>
  double predict(const Values& parameters, const Counts& countOf) const {
    std::vector<double> values;
    values.reserve(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      values.push_back(inputs[i] ? countOf(*inputs[i]) : parameters.at(prediction.variables()[i]));
    }
    return prediction(values);
  }
};

inline constexpr std::string_view regularClosure = "regular";

struct Closure {
  std::string name;
  std::vector<Relation> relations;
  bool integrate = true;
};

struct Defaults {
  std::int64_t nodes = 10'000;
  double meanDegree = 10;
  Values init;
  double tEnd = 10;
  std::int64_t runs = 10;
  std::string weights;  ///< their law on a network that is drawn, or nothing
};

struct AttributeSpec {
  std::string name;
  std::optional<LawSpec> law;  ///< or it is read with the network
  std::string place;
};

struct TableSpec {
  std::string name;
  TimeTable shape;           ///< with no rows until its file has been read
  std::string file, column;  ///< the second may be empty
  std::string place;
};

/// Releases differ in which rates make their rule general, such as `p > 0 ? 1 - 2 * I : 0`. The process is the same,
/// but the engine's rules and a sweep's triples are not. So resumed work keeps the reading that it began with. New work
/// takes the present one, unless that would refuse what 0.8.0 ran. Checkpoints store these numbers.
enum class RateReading : u8 {
  UpTo080 = 1,   ///< releases up to 0.8.0
  UpTo0101 = 2,  ///< from 0.9.0 to 0.10.1
  Present = 0,   ///< since 0.10.2
};

struct Model {
  std::string name;
  std::string text;
  std::string description;
  std::vector<std::string> states;
  std::vector<State> active;  ///< a realization with no node in these has died out
  std::vector<Parameter> parameters;
  std::vector<RuleSpec> rules;
  RateReading rateReading = RateReading::Present;  ///< under which the rules were made
  bool hasRulesThatWereGeneral = false;            ///< some of its plain rules were general ones in 0.8.0
  std::vector<Closure> closures;
  Defaults defaults;
  std::vector<std::string> linkKinds;  ///< or none
  KindSet countedKinds = everyKind;    ///< by a chain that names no kind
  std::vector<AttributeSpec> attributes;
  std::vector<TableSpec> tables;
  std::vector<TableRow> tableRows;
  std::vector<InterventionSpec> interventions;  ///< which come from the options, and not from the file

  /// Throws InputError.
  State state(std::string_view stateName) const;
  std::vector<std::string> parameterNames() const;
  u32 rulesInFile() const { return rules.empty() ? 0 : rules.back().number + 1; }

  Vocabulary vocabulary(bool hasFormat3 = true) const;
  /// Throws InputError.
  Chain chain(std::string_view spelling) const { return parseChain(spelling, states, linkKinds); }

  bool hasGeneralRules() const;
  /// Whether it has more than the plain kinds at constant rates: general rules, traits or interventions.
  bool isGeneral() const { return hasGeneralRules() || traitSizes().any(); }
  TraitSizes traitSizes() const;
  bool asksFor(Op quantity) const;
  bool readsTheClock() const { return asksFor(Op::Time) || asksFor(Op::Table); }
  bool changesWithTime() const { return readsTheClock() || !interventions.empty(); }
  /// It points into the model.
  Clockwork clockwork() const;
  /// The parameters that interventions change, in the order of their numbers.
  std::vector<std::string> variables() const;

  // These throw InputError.
  /// Such as a closure's, or that of --given. The caller checks its variables.
  Formula formulaInChains(std::string_view formula) const;
  Closure& addClosure(const std::string& closureName);
  void addRelation(Closure& closure, const std::string& formula) const;
  /// From "[NAME:] FORMULA; FORMULA...".
  void addUsersClosure(std::string_view given);
  /// XYZ = (k - 1) / k XY YZ / Y, plus XY if X = Z, with the mean degree k. It does nothing if a closure has its name.
  void addRegularClosure();

  /// Every chain that the closures use, under each spelling that they have for it.
  std::vector<NamedChain> closureChains() const;

  /// The triples of the pair equations at any rates, under the closures' spellings.
  std::vector<NamedChain> contactTriples() const;
  /// What every theory gives: the node and link counts, and then those triples.
  std::vector<NamedChain> theoryChains() const;

  /// The defaults, with `given` in their place. Throws InputError.
  Values parameterValues(const Values& given, std::int64_t nodes) const;

  /// The rules with these parameters, less those of rate 0. A rate that is linear in the shares becomes a sum of rules,
  /// each scaled by the share of some states. Throws InputError.
  std::vector<Rule> bind(const Values& values) const { return bindWithSources(values).rules; }

  struct BoundRules {
    std::vector<Rule> rules;
    std::vector<u32> sources;         ///< for each, the number of its rule in the file
    std::vector<GeneralRule> inFull;  ///< each in its general form, if the model isGeneral()
  };
  BoundRules bindWithSources(const Values& values) const;
};

/// `source` names the text in errors, and its stem is the model's name. Throws InputError.
Model parseModel(const std::string& text, const std::string& source);

/// Makes the model's rules again from its text, in that way. Throws InputError.
void readRulesAgain(Model& model, RateReading rateReading);

/// Its text with the rows that were read for the tables of these names, so that it stands alone.
std::string textWithTables(const Model& model, const std::map<std::string, std::vector<TableRow>>& rows);
/// Throws InputError unless the row can follow those before it in this table.
void checkTableRow(const TimeTable& table, std::span<const TableRow> earlier, TableRow row);

/// A shipped model by its name, or else a model file by its path.
Model loadModel(const std::string& nameOrPath);

}  // namespace coevo
