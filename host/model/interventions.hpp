// The interventions of --at, with their numbers still formulas in the parameters. docs/time.md gives the syntax.
#pragma once

#include <map>
#include <optional>

#include "coevo/core/timeline.hpp"
#include "model/formula.hpp"

namespace coevo {

struct Model;

struct MeasureSpec {
  Measure form;           ///< without its value. A MoveShare becomes a MoveNodes if that is above 1.
  std::string parameter;  ///< that it sets
  Formula value;
};

struct InterventionSpec {
  std::string text;
  std::optional<Level> level;  ///< of a trigger, without its value
  Formula cue;                 ///< that value, or else the time
  std::vector<MeasureSpec> measures;

  /// To begin an error.
  std::string title() const;
};

/// Their formulas may use names that the model does not have, if these are `given` by --set or --vary. Those become
/// parameters. Throws InputError.
void addInterventions(Model& model, const std::vector<std::string>& texts, const std::vector<std::string>& given);

/// At these values of the parameters. It leaves out what is scheduled for after the `end`. Throws InputError.
Schedule scheduleOf(const Model& model, const std::map<std::string, double>& parameters, double end);

}  // namespace coevo
