// Puts a model into the terms that equations have. The clock and the tables become parameters, which whoever solves the
// equations keeps up to date. A gamma stay of whole shape n and mean m becomes n states in a row, each of which is left
// at the rate n / m. That is exact.
#pragma once

#include <Eigen/Core>

#include "scenario/scenario.hpp"

namespace coevo {

inline bool needsReduction(const Model& model) { return model.changesWithTime() || model.traitSizes().hasStays; }

/// It has no interventions and no timed rules. With stages it has no closures either, since those name whole states.
struct ReducedModel {
  /// Throws InputError, which says why no equations can follow the model.
  ReducedModel(const Model& original, const Values& parameters);

  bool hasStages() const { return stateOfStage.size() > originalStates; }
  StateSet stagesOf(StateSet states) const;

  Model model;
  std::size_t originalStates;
  /// A state keeps its number for its first stage, and the later stages come after all of those.
  std::vector<State> stateOfStage;
  std::vector<std::string> shapeParameters;  ///< on which the number of stages depends
};

struct Reduction {
  /// At t = 0. Throws InputError.
  explicit Reduction(const Scenario& original);

  /// With the model's own parameters at these values.
  void setTime(double time, Values parameters);

  ReducedModel reduced;
  Scenario scenario;
  /// From the counts of its theoryChains() to those of the original's. A row that is NaN spoils only its own sums.
  Eigen::MatrixXd folded(const Eigen::MatrixXd& counts) const;
  /// From a column for each stage to one for each state.
  Eigen::MatrixXd byState(const Eigen::MatrixXd& byStage) const;

 private:
  const Model& original_;
  std::vector<std::vector<Eigen::Index>> rowsOfChain_;
};

}  // namespace coevo
