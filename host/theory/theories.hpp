// Solves a scenario's theories: the pair equations under its closures, the triple and the heterogeneous equations.
#pragma once

#include "theory/attractor.hpp"
#include "theory/ode_system.hpp"

namespace coevo {

struct Theory {
  std::string name;
  /// A row for each of Model::theoryChains(), and a column for each sample time.
  Eigen::MatrixXd counts = {};
  /// Why there are no counts, if there are none.
  std::string remark = {};
  /// The earlier theory that has the same equations, if one has.
  std::string sameAs = {};
  /// Whether a steady state is the mean over a cycle.
  bool oscillates = false;
  /// Whether it was to be solved until it stops, but has active nodes for ever.
  bool neverDiesOut = false;

  // Of the heterogeneous equations.
  std::vector<Eigen::MatrixXd> degrees = {};  ///< by sample, then (degree, state)
  std::string account = {};
};

enum class TheoryKind { Pairs, Triples, Heterogeneous };

/// A model's own closure comes first, should it have the name of a built-in theory.
TheoryKind kindOfTheory(const Model& model, const std::string& name);

/// All that can be asked for: the closures to integrate, "homogeneous" among them, and the two built-in theories.
std::vector<std::string> theoryNames(const Model& model);

/// Whether the names are just "none", which a model's own closure is not. Throws InputError if there are others too.
bool asksForNoTheory(const Model& model, const std::vector<std::string>& names);

/// Of a theory that is not the heterogeneous one. Throws InputError.
OdeSystem systemOf(const Scenario& scenario, const std::string& name);

/// The theories named, or by default all but the heterogeneous one, with their remarks and no counts. Throws
/// InputError for a named one that cannot be set up.
std::vector<Theory> chooseTheories(const Scenario& scenario, const std::vector<std::string>& names);

/// Solves those at the scenario's times. An infinite time stands for where they end up.
std::vector<Theory> solveTheories(const Scenario& scenario, std::vector<Theory> chosen);

/// The theories named, with one column of counts: where the solution from the scenario's start ends up.
std::vector<Theory> settleTheories(const Scenario& scenario, const std::vector<std::string>& names);

/// Empty unless one never dies out.
std::string warningOfLongLife(const std::vector<Theory>& theories);

}  // namespace coevo
