#include "theory/closed_equations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "coevo/error.hpp"

namespace coevo {

ClosedEquations::ClosedEquations(std::shared_ptr<const PairEquations> equations, const Closure& closure,
                                 const Model& model, Values parameters)
    : equations_(std::move(equations)), closure_(&closure), parameters_(std::move(parameters)) {
  for (const Chain& chain : equations_->triples()) checkResolves(chain, 0, model);
  for (const NamedChain& triple : model.contactTriples()) {
    try {
      checkResolves(triple.chain, 0, model);
    } catch (const InputError&) {
      undefined_.push_back(triple.chain);
    }
  }
}

double ClosedEquations::count(const Chain& chain, const PairEquations::Counts& counts) const {
  if (chain.length() <= 2) return counts[equations_->indexOf(chain)];
  try {
    return std::ranges::count(undefined_, chain) > 0 ? std::nan("") : triple(chain, counts);
  } catch (const std::runtime_error&) {
    return std::nan("");
  }
}

const Relation* ClosedEquations::formulaFor(const Chain& chain) const {
  for (const Relation& relation : closure_->relations) {
    if (relation.measured.size() == 1 && relation.measured[0].chain == chain) return &relation;
  }
  return nullptr;
}

void ClosedEquations::checkResolves(const Chain& chain, std::size_t depth, const Model& model) const {
  if (chain.length() <= 2) return;
  const Relation* relation = formulaFor(chain);
  const auto refuse = [&](std::string_view cause) {
    return InputError(fmt::format("closure '{}' does not close the pair equations: {} {}", name(),
                                  spell(chain, model.states), cause));
  };
  if (relation == nullptr) {
    if (chain.length() > 3) throw refuse("has no formula");
    return;
  }
  if (depth >= closure_->relations.size()) throw refuse("depends on itself");
  for (const auto& input : relation->inputs) {
    if (input) checkResolves(*input, depth + 1, model);
  }
}

/// Counts are kept positive, so that a ratio such as SSI / SS has its limit when a state empties.
double ClosedEquations::valueOf(const Chain& chain, const PairEquations::Counts& counts) const {
  const auto countOf = [&](const Chain& input) { return valueOf(input, counts); };
  if (chain.length() <= 2) return std::max(counts[equations_->indexOf(chain)], negligibleCount);
  if (const Relation* relation = formulaFor(chain)) {
    const double value = relation->predict(parameters_, countOf);
    if (!std::isfinite(value))
      throw std::runtime_error(fmt::format("its formula for {} gives {}", relation->label, value));
    return value;
  }
  const double inward = countOf({chain[0], chain[1]});
  return inward * countOf({chain[1], chain[2]}) / countOf({chain[1]}) + (chain[0] == chain[2] ? inward : 0);
}

/// Takes back what valueOf adds: a triple vanishes with its links, so an empty state stays empty.
double ClosedEquations::triple(const Chain& chain, const PairEquations::Counts& counts) const {
  const auto presence = [&](State end) {
    return std::clamp(counts[equations_->indexOf({end, chain[1]})] / negligibleCount, 0.0, 1.0);
  };
  const double present = presence(chain[0]) * (chain[0] == chain[2] ? 1 : presence(chain[2]));
  return present == 0 ? 0 : present * valueOf(chain, counts);
}

Eigen::VectorXd ClosedEquations::derivative(const PairEquations::Counts& counts) const {
  return equations_->derivative(counts, [&](const Chain& chain) { return triple(chain, counts); });
}

bool ClosedEquations::sameAs(const ClosedEquations& other) const {
  Eigen::VectorXd counts(equations_->chains().size());
  std::mt19937_64 generator(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the answer must not vary
  std::uniform_real_distribution<double> decades(0, 6);
  for (int point = 0; point < 64; ++point) {
    for (double& count : counts) count = std::pow(10.0, decades(generator));
    for (const Chain& chain : equations_->triples()) {
      try {
        const double ours = triple(chain, counts);
        if (std::abs(ours - other.triple(chain, counts)) > 1e-11 * std::abs(ours)) return false;
      } catch (const std::runtime_error&) {
        return false;  // undefined here, so not known to be the same
      }
    }
  }
  return true;
}

}  // namespace coevo
