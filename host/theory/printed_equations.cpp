#include "theory/printed_equations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "coevo/core/stopping.hpp"
#include "support/text.hpp"
#include "theory/formula_notation.hpp"
#include "theory/layered_pairs.hpp"
#include "theory/own_rules.hpp"
#include "theory/pair_equations.hpp"
#include "theory/reduction.hpp"

namespace coevo {
namespace {

/// Writes the equations as formulas of a model file.
class Derivation {
 public:
  explicit Derivation(const Model& model) : model_(model), spellings_(model.closureChains()) {}

  std::string name(const Chain& chain) const {
    const auto own = std::ranges::find(spellings_, chain, &NamedChain::chain);
    return chain.length() > 2 && own != spellings_.end() ? own->name : spell(chain, model_.states);
  }

  /// For each of nodeAndLinkChains(), its signed terms.
  std::vector<std::vector<std::string>> terms() const {
    struct Term {
      std::string factors;
      double coefficient;
    };
    std::vector<std::vector<Term>> sums(nodeAndLinkChains(model_.states.size()).size());
    for (const RuleSpec& spec : model_.rules) {
      if (spec.general) continue;
      Rule unit = spec.shape;
      unit.rate = spec.orderedShare;
      unit.links = 1;
      const PairEquations equations(model_.states.size(), {unit});
      for (Eigen::Index column = 0; column < equations.coefficients().cols(); ++column) {
        const std::string factors = product(spec, equations.fluxes()[column]);
        for (std::size_t row = 0; row < sums.size(); ++row) {
          auto term = std::ranges::find(sums[row], factors, &Term::factors);
          if (term == sums[row].end()) term = sums[row].insert(term, {factors, 0});
          term->coefficient += equations.coefficients()(static_cast<Eigen::Index>(row), column);
        }
      }
    }
    std::vector<std::vector<std::string>> result(sums.size());
    for (std::size_t row = 0; row < sums.size(); ++row) {
      for (const auto& [factors, coefficient] : sums[row]) {
        if (coefficient == 0) continue;
        const std::string number = std::abs(coefficient) == 1 ? "" : fmt::format("{} * ", std::abs(coefficient));
        result[row].push_back(fmt::format("{} {}{}", coefficient < 0 ? '-' : '+', number, factors));
      }
    }
    return result;
  }

  /// Likewise, for each unknown of a model whose links have kinds.
  std::vector<std::vector<std::string>> termsByKind(LayeredPairs& equations) const {
    std::vector<std::pair<std::string, double>> rates;
    for (const RuleSpec& spec : model_.rules) {
      const GeneralSpec general =
          spec.general ? *spec.general : GeneralSpec::of(spec.shape, static_cast<u32>(model_.states.size()));
      equations.add(general.form);
      const std::string condition = general.condition ? fmt::format(" * ({})", general.conditionText) : "";
      rates.emplace_back(factor(spec.general ? general.rateText : spec.rateText()) + condition,
                         general.factor * spec.orderedShare);
    }
    const auto written = [&](const LayeredPairs::Sum& sum) {
      std::vector<std::string> names;
      for (const Eigen::Index unknown : sum) names.push_back(nameByKind(equations.unknowns()[unknown]));
      return names.size() == 1 ? names[0] : fmt::format("({})", fmt::join(names, " + "));
    };
    std::vector<std::vector<std::string>> result(equations.unknowns().size());
    for (const LayeredPairs::Term& term : equations.terms()) {
      const double size = std::abs(term.coefficient) * rates[term.rule].second;
      std::string text = fmt::format("{} {}{}", term.coefficient < 0 ? '-' : '+',
                                     size == 1 ? "" : fmt::format("{} * ", size), rates[term.rule].first);
      const bool cancels = term.factors.back() == term.divisor;
      for (const LayeredPairs::Sum& one : std::span(term.factors).first(term.factors.size() - (cancels ? 1 : 0)))
        text += " * " + written(one);
      result[term.unknown].push_back(term.divisor.empty() || cancels ? text : text + " / " + written(term.divisor));
    }
    return result;
  }

  std::string nameByKind(const Chain& chain) const {
    return chain.kindsAt(0) == 0 ? name(chain) : name(chain) + "_" + model_.linkKinds[lowestBit(u32{chain.kindsAt(0)})];
  }

  std::string homogeneous(const Chain& triple) const {
    const std::string inward = name({triple[0], triple[1]});
    if (triple[0] == triple[2]) return fmt::format("{0}^2 / {1} + {0}", inward, name({triple[1]}));
    return fmt::format("{} * {} / {}", inward, name({triple[1], triple[2]}), name({triple[1]}));
  }

 private:
  std::string total(StateSet states) const {
    std::vector<std::string> names;
    for (State state = 0; state < model_.states.size(); ++state) {
      if (states.has(state)) names.push_back(model_.states[state]);
    }
    return names.size() == 1 ? names[0] : fmt::format("({})", fmt::join(names, " + "));
  }

  std::string population() const { return total({(1U << model_.states.size()) - 1}); }

  /// In brackets unless it is one word. A state stands for its share.
  std::string factor(const std::string& formula) const {
    std::string text;
    bool needsBrackets = formula.find_first_of("+-?<>&|=!") != std::string::npos;
    for (const std::string& token : tokensOf(formula)) {
      needsBrackets = needsBrackets || token == "and" || token == "or" || token == "not";
      const bool isShare =
          std::ranges::count(model_.states, token) > 0 && std::ranges::count(model_.parameterNames(), token) == 0;
      text += isShare ? fmt::format("({} / {})", token, population()) : token;
    }
    return needsBrackets ? fmt::format("({})", text) : text;
  }

  std::string product(const RuleSpec& spec, const PairEquations::Flux& flux) const {
    using Flux = PairEquations::Flux;
    std::string rate = factor(spec.rateText());
    const std::string chain = name(flux.chain);
    if (flux.kind == Flux::Constant) return rate;
    if (flux.kind == Flux::Share)
      return fmt::format("{} * {} * {} / {}", rate, factor(spec.links->text()), chain, population());
    if (flux.kind == Flux::Unlinked) {
      const std::string& other = model_.states[flux.chain[1]];
      return fmt::format("{} * ({} * {} - {})", rate, model_.states[flux.chain[0]],
                         flux.chain[0] == flux.chain[1] ? fmt::format("({} - 1)", other) : other, chain);
    }
    if (flux.kind == Flux::Count || flux.target == flux.targets) return fmt::format("{} * {}", rate, chain);
    return fmt::format("{} * {} * {} / {}", rate, chain, total(flux.target), total(flux.targets));
  }

  const Model& model_;
  std::vector<NamedChain> spellings_;
};

/// The terms of the pair approximation, each with a mean over a node's neighbourhoods.
class GeneralTerms {
 public:
  GeneralTerms(const Model& model, Notation notation) : model_(model), latex_(notation == Notation::Latex) {
    const auto states = static_cast<u32>(model.states.size());
    terms.resize(nodeAndLinkChains(states).size());
    for (const RuleSpec& spec : model.rules) {
      if (!spec.general || !model.linkKinds.empty()) continue;
      for (const OwnRule& rule : ownRulesOf(spec.general->form, states)) {
        addToLegend(spec, rule);
        addTerms(rule, states);
      }
    }
  }

  std::vector<std::vector<std::string>> terms;  ///< for each of nodeAndLinkChains(), as they are to be printed
  std::vector<std::string> legend;

 private:
  std::string written(const std::string& formula) const { return latex_ ? inLatex(formula, model_) : formula; }

  void addToLegend(const RuleSpec& spec, const OwnRule& rule) {
    const GeneralSpec& general = *spec.general;
    std::string text = fmt::format("f{} = ({})", legend.size() + 1, general.rateText);
    if (rule.partner != vacant) {
      const std::string& x = general.nodes[0];
      std::vector<std::string> options;
      for (State state = 0; state < model_.states.size(); ++state) {
        if (rule.source.picks[1].states.has(state)) options.push_back(fmt::format("{}.k_{}", x, model_.states[state]));
      }
      const std::string all =
          options.size() == model_.states.size() ? x + ".k" : fmt::format("({})", fmt::join(options, " + "));
      const std::string count = fmt::format("{}.k_{}", x, model_.states[rule.partner]);
      text += rule.source.per == RatePer::Link ? " * " + count
              : options.size() == 1            ? fmt::format(" * ({} > 0)", count)
                                               : fmt::format(" * {} / {}", count, all);
    }
    if (general.condition) text += fmt::format(" * ({})", general.conditionText);
    std::ranges::replace(text, '\n', ' ');
    legend.push_back(fmt::format("{}, for {} in {} under rule {}", text, general.nodes[0], model_.states[rule.actor],
                                 spec.number + 1));
  }

  void addTerms(const OwnRule& rule, u32 states) {
    const auto add = [&](u32 row, char sign, bool twice, const std::string& factor, u32 neighbour = vacant) {
      const std::string k =
          neighbour == vacant
              ? ""
              : fmt::format(fmt::runtime(latex_ ? R"( k_{{\mathrm{{{}}}}})" : " k_{}"), model_.states[neighbour]);
      const std::string mean =
          fmt::format(fmt::runtime(latex_ ? R"( \langle f_{{{}}}{} \rangle)" : " * <f{}{}>"), legend.size(), k);
      terms[row].push_back(
          written(fmt::format("{} {}{}{}", sign, twice ? "2 * " : "", model_.states[rule.actor], factor)) + mean);
    };
    const auto addLinks = [&](u32 a, u32 b, char sign, const std::string& factor, u32 neighbour = vacant) {
      add(placeOfLinkCount(a, b, states), sign, a == b, factor, neighbour);
    };
    std::vector<std::string> targets;
    for (u32 state = 0; state < states; ++state) {
      if (rule.targets.has(state)) targets.push_back(model_.states[state]);
    }
    if (rule.kind == Effect::Change) {
      add(rule.actor, '-', false, "");
      add(rule.result, '+', false, "");
    } else {
      addLinks(rule.actor, rule.partner, '-', "");
    }
    for (u32 state = 0; state < states; ++state) {
      if (rule.kind == Effect::Change) {
        addLinks(rule.actor, state, '-', "", state);
        addLinks(rule.result, state, '+', "", state);
      } else if (rule.targets.has(state)) {
        addLinks(
            rule.actor, state, '+',
            targets.size() == 1 ? "" : fmt::format(" * {} / ({})", model_.states[state], fmt::join(targets, " + ")));
      }
    }
  }

  const Model& model_;
  bool latex_;
};

using Equalities = std::vector<std::pair<std::string, std::string>>;

std::string block(const std::string& title, const Equalities& lines, Notation notation) {
  const bool latex = notation == Notation::Latex;
  std::vector<std::string> rows;
  for (const auto& [left, right] : lines) rows.push_back(fmt::format("  {} {}= {}", left, latex ? "&" : "", right));
  if (latex) return fmt::format("% {}\n\\begin{{align*}}\n{}\n\\end{{align*}}\n", title, fmt::join(rows, " \\\\\n"));
  return fmt::format("{}:\n{}\n", title, fmt::join(rows, "\n"));
}

}  // namespace

std::string printEquations(const Model& model, Notation notation) {
  if (needsReduction(model))
    return printEquations(ReducedModel(model, model.parameterValues({}, model.defaults.nodes)).model, notation);
  const bool latex = notation == Notation::Latex;
  const auto written = [&](const std::string& formula) { return latex ? inLatex(formula, model) : formula; };
  const Derivation derivation(model);
  std::optional<LayeredPairs> layers;
  if (!model.linkKinds.empty()) layers.emplace(model);
  if (!layers) checkTheoryCanBeDerived(model);
  const std::vector<Chain> chains = layers ? layers->unknowns() : nodeAndLinkChains(model.states.size());
  const GeneralTerms general(model, notation);
  std::vector<std::vector<std::string>> terms = layers ? derivation.termsByKind(*layers) : derivation.terms();
  Equalities lines;
  for (std::size_t row = 0; row < chains.size(); ++row) {
    for (std::string& term : terms[row]) term = written(term);
    if (!layers) terms[row].insert(terms[row].end(), general.terms[row].begin(), general.terms[row].end());
    std::string sum = terms[row].empty() ? "0" : "";
    for (std::size_t i = 0; i < terms[row].size(); ++i) {
      const std::string& term = terms[row][i];
      if (i == 0) sum = fmt::format("{}{}", term[0] == '-' ? "-" : "", trim(term.substr(1)));
      if (i > 0) sum.append(latex && i % 4 == 0 ? " \\\\\n    &\\quad " : " ").append(term);
    }
    const std::string count = written(derivation.nameByKind(chains[row]));
    lines.emplace_back(latex ? fmt::format("\\frac{{d}}{{dt}} {}", count) : fmt::format("d {} / dt", count), sum);
  }
  if (layers) return block("Pair equations by kind of link, under the homogeneous closure", lines, notation);
  std::string text = block("Pair equations", lines, notation);
  if (!general.legend.empty()) {
    const std::string start = latex ? "% " : "";
    text += fmt::format("\n{0}A mean <...> is over a node's degree and its neighbours' states, with:\n{0}  {1}\n",
                        start, fmt::join(general.legend, "\n" + start + "  "));
  }

  lines.clear();
  for (const NamedChain& triple : model.contactTriples())
    lines.emplace_back(written(triple.name), written(derivation.homogeneous(triple.chain)));
  if (!lines.empty())
    text.append("\n") += block("The homogeneous closure, for any triple that a closure leaves open", lines, notation);
  for (const Closure& closure : model.closures) {
    lines.clear();
    for (const Relation& relation : closure.relations) {
      lines.emplace_back(written(fmt::format("{}", fmt::join(split(relation.label, '+'), " + "))),
                         written(relation.prediction.text()));
    }
    if (!lines.empty())
      text.append("\n") +=
          block(fmt::format("Closure {}{}", closure.name, closure.integrate ? "" : " (only scored)"), lines, notation);
  }
  return text;
}

}  // namespace coevo
