#include "model/interventions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/model.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::string_view examplesOfInterventions = "such as 20:p=0.1, '20:S->R=0.3' or 'I>100:p=0.1'";

/// The place of the first of these signs that is in no bracket, or npos. Within brackets they belong to a formula.
std::size_t findOuter(std::string_view text, std::string_view signs) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += static_cast<int>(text[i] == '(') - static_cast<int>(text[i] == ')');
    if (depth <= 0 && signs.find(text[i]) != std::string_view::npos) return i;
  }
  return std::string_view::npos;
}

/// Split at the commas that are in no bracket.
std::vector<std::string_view> outerItems(std::string_view text) {
  std::vector<std::string_view> items;
  while (true) {
    const std::size_t comma = findOuter(text, ",");
    items.push_back(trim(text.substr(0, comma)));
    if (comma == std::string_view::npos) return items;
    text.remove_prefix(comma + 1);
  }
}

class InterventionReader {
 public:
  InterventionReader(Model& model, const std::vector<std::string>& given)
      : model_(model), given_(given), ownParameters_(model.parameterNames()) {}

  InterventionSpec read(const std::string& text) {
    const std::size_t colon = findOuter(text, ":");
    if (colon == std::string::npos)
      throw InputError(fmt::format("give a time or a level, a colon, and what is done, {}", examplesOfInterventions));
    std::string_view cue = trim(std::string_view(text).substr(0, colon));
    const std::optional<Level> level = takeLevel(cue);
    InterventionSpec spec{text, level, formulaOf(cue), {}};
    for (const std::string_view item : outerItems(std::string_view(text).substr(colon + 1)))
      spec.measures.push_back(measureOf(item));
    return spec;
  }

 private:
  /// Leaves only its formula in `cue`.
  std::optional<Level> takeLevel(std::string_view& cue) const {
    const std::size_t sign = findOuter(cue, "<>");
    if (cue.find("->") != std::string_view::npos ||
        (sign == std::string_view::npos && findOuter(cue, "=") != std::string_view::npos))
      throw InputError(fmt::format("before the colon comes a time or a level, {}", examplesOfInterventions));
    if (sign == std::string_view::npos) return std::nullopt;
    const bool orEqual = cue.substr(sign + 1).starts_with('=');
    const Op upward = orEqual ? Op::AtLeast : Op::Greater;
    const Op downward = orEqual ? Op::AtMost : Op::Less;
    Level level{{}, cue[sign] == '>' ? upward : downward, 0, cue.ends_with('%')};
    for (const std::string_view name : split(cue.substr(0, sign), '+')) {
      if (std::ranges::count(model_.states, name) == 0)
        throw InputError(unknownName("state", name, model_.states) +
                         ". A level is of the nodes in a state, or in several, as in E+I>100");
      level.states.add(StateSet::of(model_.state(name)));
    }
    cue.remove_suffix(level.isPercent ? 1 : 0);
    cue = trim(cue.substr(sign + (orEqual ? 2 : 1)));
    return level;
  }

  MeasureSpec measureOf(std::string_view item) {
    const std::size_t equals = item.find('=');
    if (equals == std::string_view::npos)
      throw InputError(
          fmt::format("{} is neither NAME=VALUE nor FROM->TO=SHARE; in a shell, put a > in quotes", quote(item)));
    const std::string name(trim(item.substr(0, equals)));
    std::string_view value = trim(item.substr(equals + 1));
    const std::size_t arrow = name.find("->");
    if (arrow == std::string::npos) {
      checkCanChange(name);
      return {{}, name, formulaOf(value)};
    }
    Measure form{.kind = Measure::MoveShare,
                 .from = model_.state(trim(name.substr(0, arrow))),
                 .to = model_.state(trim(name.substr(arrow + 2)))};
    if (form.from == form.to) throw InputError(quote(name) + " moves nodes to the state that they are in");
    for (const std::string_view unit : {" nodes", " node"}) {
      if (!value.ends_with(unit)) continue;
      value.remove_suffix(unit.size());
      form.kind = Measure::MoveNodes;
    }
    return {form, "", formulaOf(value)};
  }

  void checkCanChange(const std::string& name) const {
    if (std::ranges::count(model_.states, name) > 0 && std::ranges::count(ownParameters_, name) == 0)
      throw InputError(fmt::format("{0} is a state; to move nodes to it, write such as '{1}->{0}=0.3'", name,
                                   model_.states[name == model_.states[0] ? model_.states.size() - 1 : 0]));
    if (std::ranges::count(ownParameters_, name) == 0) throw InputError(unknownName("parameter", name, ownParameters_));
    const auto isIn = [&](const Formula& formula) { return std::ranges::count(formula.variables(), name) > 0; };
    const auto refuseIfIn = [&](const Expression& expression, const std::string& what) {
      expression.forEachPart([&](const Expression& part) {
        if (part.isParameter() && part.word == name)
          throw InputError(fmt::format("{} cannot change, since it is in {}", name, what));
      });
    };
    for (const RuleSpec& spec : model_.rules) {
      if (spec.links && isIn(*spec.links))
        throw InputError(fmt::format("{} cannot change, since it is in a newborn's links", name));
      if (spec.general && spec.general->links) refuseIfIn(*spec.general->links, "a newborn's links");
    }
    for (const AttributeSpec& attribute : model_.attributes) {
      if (attribute.law && attribute.law->uses(name))
        throw InputError(fmt::format("{} cannot change, since it is in the law of {}", name, attribute.name));
    }
    for (const Closure& closure : model_.closures) {
      if (std::ranges::any_of(closure.relations, isIn, &Relation::prediction))
        throw InputError(
            fmt::format("{} cannot change, since the closure '{}' is scored at one value of it", name, closure.name));
    }
    if (std::ranges::none_of(model_.rules, [&](const RuleSpec& spec) { return spec.usesParameter(name); }))
      throw InputError(fmt::format("no rule uses {}, so changing it would do nothing", name));
  }

  Formula formulaOf(std::string_view text) {
    if (text.empty()) throw InputError(fmt::format("a number is missing; write it {}", examplesOfInterventions));
    Formula formula = model_.formulaInChains(text);
    for (const std::string& name : formula.variables()) {
      if (std::ranges::count(model_.parameterNames(), name) > 0) continue;
      const std::vector<std::string> taken = {"t", "nodes", "mean_degree"};
      if (std::ranges::count(model_.states, name) > 0 || std::ranges::count(taken, name) > 0 ||
          name.starts_with("init_"))
        throw InputError(fmt::format("its numbers may depend only on parameters, and not on {}", name));
      if (std::ranges::count(given_, name) == 0)
        throw InputError(fmt::format("{0} has no value{1}; give it one with --set, or values with --vary", quote(name),
                                     suggestion(name, ownParameters_)));
      model_.parameters.push_back({name, Formula("0")});
    }
    return formula;
  }

  Model& model_;
  const std::vector<std::string>& given_;
  std::vector<std::string> ownParameters_;
};

class Scheduling {
 public:
  Scheduling(const Model& model, const Values& parameters) : variables_(model.variables()), parameters_(parameters) {
    for (const std::string& name : variables_)
      schedule.variablesAtStart.at(schedule.variableCount++) = parameters.at(name);
  }

  void add(const InterventionSpec& spec, u32 number) {
    const double cue = valueOf(spec.cue);
    if (cue < 0) throw InputError(fmt::format("its {} is {}, which is below 0", spec.level ? "level" : "time", cue));
    for (const MeasureSpec& own : spec.measures) {
      const Measure measure = measureOf(own, number);
      spec.level ? addTriggered(*spec.level, cue, measure) : addScheduled(cue, measure);
    }
  }

  Schedule schedule;

 private:
  double valueOf(const Formula& formula) const {
    const double value = formula.with([&](const std::string& name) { return parameters_.at(name); });
    if (!std::isfinite(value))
      throw InputError(fmt::format("{} is {}; give a finite number", quote(formula.text()), value));
    return value;
  }

  Measure measureOf(const MeasureSpec& spec, u32 number) const {
    Measure measure = spec.form;
    measure.intervention = number;
    measure.value = valueOf(spec.value);
    if (!measure.movesNodes()) {
      measure.variable = static_cast<u8>(std::ranges::find(variables_, spec.parameter) - variables_.begin());
      return measure;
    }
    if (measure.value > 1) measure.kind = Measure::MoveNodes;
    if (measure.value < 0 || (measure.kind == Measure::MoveNodes && measure.value != std::floor(measure.value)))
      throw InputError(
          fmt::format("it moves {}; a share is from 0 to 1, and a number of nodes is whole", measure.value));
    return measure;
  }

  void addScheduled(double time, const Measure& measure) {
    for (const ScheduledMeasure& earlier : std::span(schedule.scheduled).first(schedule.scheduledCount)) {
      if (earlier.time > time)
        throw InputError(fmt::format("the schedule is out of order: t = {} is given after t = {}", time, earlier.time));
      if (earlier.time == time && !measure.movesNodes() && !earlier.measure.movesNodes() &&
          earlier.measure.variable == measure.variable)
        throw InputError(fmt::format("{} is set twice at t = {}", variables_[measure.variable], time));
    }
    if (schedule.scheduledCount == maxScheduled)
      throw InputError(
          fmt::format("a schedule has at most {} changes; for more, let the rate follow a table", maxScheduled));
    schedule.scheduled[schedule.scheduledCount++] = {time, measure};
  }

  void addTriggered(Level level, double value, const Measure& measure) {
    level.value = value;
    if (!level.isPercent && value > 0 && value < 1)
      throw InputError(fmt::format("a level is a number of nodes; for the share {}, write {:g}%", value, 100 * value));
    if (level.isPercent && value > 100)
      throw InputError(fmt::format("its level is {}%, which is more than all nodes", value));
    if (schedule.triggeredCount == maxTriggered)
      throw InputError(fmt::format("triggers can make at most {} changes", maxTriggered));
    schedule.triggered[schedule.triggeredCount++] = {level, measure};
  }

  std::vector<std::string> variables_;
  const Values& parameters_;
};

}  // namespace

std::string InterventionSpec::title() const { return "--at " + quote(text); }

void addInterventions(Model& model, const std::vector<std::string>& texts, const std::vector<std::string>& given) {
  InterventionReader reader(model, given);
  for (const std::string& text : texts) {
    try {
      model.interventions.push_back(reader.read(text));
      if (model.variables().size() > maxVariables)
        throw InputError(fmt::format("at most {} parameters can change", maxVariables));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--at {}: {}", quote(text), error.what()));
    }
  }
}

Schedule scheduleOf(const Model& model, const Values& parameters, double end) {
  Scheduling scheduling(model, parameters);
  for (u32 number = 0; number < model.interventions.size(); ++number) {
    try {
      scheduling.add(model.interventions[number], number);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", model.interventions[number].title(), error.what()));
    }
  }
  Schedule& schedule = scheduling.schedule;
  while (schedule.scheduledCount > 0 && schedule.scheduled[schedule.scheduledCount - 1].time > end)
    --schedule.scheduledCount;
  return schedule;
}

}  // namespace coevo
