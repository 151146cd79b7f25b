#include "theory/reduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace coevo {
namespace {

/// No model can have a parameter of such a name.
std::string parameterOfClock(const Instruction& reading) {
  return reading.op == Op::Time ? "(t)" : fmt::format("(table {})", reading.other);
}

std::vector<RuleSpec> withoutClock(const RuleSpec& spec, const Model& model) {
  if (!spec.general || spec.general->form.isTimed) return {spec};
  RuleSpec still = spec;
  GeneralSpec& general = *still.general;
  general.replace([](const Expression& part) {
    return part.top.readsTheClock() ? std::optional(Expression{{}, {}, parameterOfClock(part.top)}) : std::nullopt;
  });
  RuleSpec::DerivedRate rate{general.factor == 1 ? general.rate : general.rate.operands[0], general.rateText};
  if (general.condition) {
    rate = {{{Op::Choose}, {*general.condition, rate.value, Expression::of(0)}},
            fmt::format("{} ? {} : 0", general.conditionText, rate.text)};
  }
  std::vector<RuleSpec> plain;
  for (const Rule& shape : spec.shapesAtOneTime(static_cast<u32>(model.states.size()))) {
    plain.push_back({shape, spec.rate, {}, spec.place, spec.number, spec.name, general.factor, {}, rate});
    if (shape.kind == RuleKind::Birth)
      plain.back().links = Formula(general.links ? general.linksText : "0", model.parameterNames());
  }
  return plain.empty() ? std::vector{still} : plain;
}

InputError cannotFollow(const RuleSpec& spec, const std::string& cause) {
  return InputError(fmt::format("no equations can be derived, since {} {}", spec.title(), cause));
}

u32 stagesOfStay(const RuleSpec& spec, const Model& model, const Values& parameters) {
  const GeneralSpec& stay = spec.general.value();
  const std::vector<std::string> variables = model.variables();
  const bool changes =
      std::ranges::any_of(variables, [&](const std::string& name) { return spec.usesParameter(name); });
  if (changes || !stay.condition.value().isConstant() || !stay.rate.isConstant())
    throw cannotFollow(spec, "gives different stays different laws");
  const double shape = stay.form.law == Law::Exponential ? 1 : stay.rate.with(parameters).top.number;
  if (stay.form.law != Law::Exponential && stay.form.law != Law::Gamma)
    throw cannotFollow(spec, fmt::format("has a stay of the law {}, and only a gamma of whole shape is a row of stages",
                                         stay.rateText));
  if (!(shape >= 1) || shape != std::floor(shape))
    throw cannotFollow(spec,
                       fmt::format("has a stay of the shape {}, and only a whole shape is a row of stages", shape));
  return static_cast<u32>(std::min(shape, 1e6));
}

/// One for each stage of the rule's actor, and of its partner.
std::vector<RuleSpec> forEachStage(const RuleSpec& spec, const ReducedModel& reduced, const Model& original) {
  const auto stagesOf = [&](State state) {
    std::vector<State> stages;
    for (State stage = 0; stage < reduced.stateOfStage.size(); ++stage) {
      if (reduced.stateOfStage[stage] == state) stages.push_back(stage);
    }
    return state == vacant ? std::vector<State>{vacant} : stages;
  };
  RuleSpec staged = spec;
  staged.shape.targets = reduced.stagesOf(spec.shape.targets);
  for (const std::string& name : spec.rate.variables()) {
    const bool isShare = std::ranges::count(original.parameterNames(), name) == 0;
    if (isShare && stagesOf(original.state(name)).size() > 1)
      throw cannotFollow(spec, fmt::format("depends on the share of {}, which has stages", name));
  }
  if (staged.general) {
    for (NodePick& pick : staged.general->form.picks) {
      pick.states = reduced.stagesOf(pick.states);
      pick.mustBe = reduced.stagesOf(pick.mustBe);
    }
    staged.general->replace([&](Expression part) -> std::optional<Expression> {
      if (!part.top.isQuantity() || part.top.op == Op::IsOfKind) return std::nullopt;
      part.top.states = reduced.stagesOf(part.top.states);
      return part;
    });
  }
  std::vector<RuleSpec> specs;
  for (const State actor : stagesOf(spec.shape.actor)) {
    for (const State partner : stagesOf(spec.shape.partner)) {
      RuleSpec& own = specs.emplace_back(staged);
      own.shape.actor = actor;
      own.shape.partner = partner;
      if (own.general && actor != vacant)
        own.general->form.picks[0].states = own.general->form.picks[0].mustBe = StateSet::of(actor);
    }
  }
  return specs;
}

/// From each stage to the next, and from the last as the rule says.
void addPassages(const RuleSpec& timed, u32 stages, ReducedModel& reduced) {
  const GeneralSpec& stay = timed.general.value();
  const RuleSpec::DerivedRate rate{{{Op::Divide}, {Expression::of(stages), stay.condition.value()}},
                                   fmt::format("{} / ({})", stages, stay.conditionText)};
  State from = timed.shape.actor;
  const auto passOnTo = [&](State to) {
    const Rule shape{to == vacant ? RuleKind::Death : RuleKind::Spontaneous, std::exchange(from, to), vacant, to};
    reduced.model.rules.push_back({shape, timed.rate, {}, timed.place, timed.number, timed.name, 1, {}, rate});
  };
  for (auto stage = static_cast<State>(reduced.originalStates); stage < reduced.stateOfStage.size(); ++stage) {
    if (reduced.stateOfStage[stage] == timed.shape.actor) passOnTo(stage);
  }
  passOnTo(stay.form.effects[0].state);
}

}  // namespace

ReducedModel::ReducedModel(const Model& original, const Values& parameters)
    : model(original), originalStates(original.states.size()), stateOfStage(originalStates) {
  std::iota(stateOfStage.begin(), stateOfStage.end(), State{0});
  std::map<State, u32> stages;
  for (const RuleSpec& spec : original.rules) {
    if (!spec.general || !spec.general->form.isTimed) continue;
    const State state = spec.shape.actor;
    const u32 count = stagesOfStay(spec, original, parameters);
    if (!stages.emplace(state, count).second)
      throw cannotFollow(spec, fmt::format("is a second timed rule for {}", original.states[state]));
    if (stateOfStage.size() + count - 1 > maxStates)
      throw cannotFollow(spec,
                         fmt::format("needs {} stages, and equations have at most {} states in all", count, maxStates));
    spec.general->rate.forEachPart([&](const Expression& part) {
      if (part.isParameter()) shapeParameters.push_back(part.word);
    });
    for (u32 stage = 1; count > 1 && stage <= count; ++stage) {
      std::string name = fmt::format("{}{}", original.states[state], stage);
      while (std::ranges::count(model.states, name) + std::ranges::count(original.parameterNames(), name) > 0)
        name += 's';
      if (stage == 1) {
        model.states[state] = name;
        continue;
      }
      if (std::ranges::count(original.active, state) > 0)
        model.active.push_back(static_cast<State>(model.states.size()));
      model.states.push_back(name);
      stateOfStage.push_back(state);
    }
  }

  model.interventions.clear();
  model.rules.clear();
  if (hasStages()) model.closures.clear();
  for (const RuleSpec& spec : original.rules) {
    if (spec.general && spec.general->form.isTimed) {
      addPassages(spec, stages.at(spec.shape.actor), *this);
      continue;
    }
    for (const RuleSpec& still : withoutClock(spec, original))
      std::ranges::copy(forEachStage(still, *this, original), std::back_inserter(model.rules));
  }
  if (model.rules.size() > maxRules)
    throw InputError(fmt::format("no equations can be derived, since the stages make more than {} rules", maxRules));
}

StateSet ReducedModel::stagesOf(StateSet states) const {
  StateSet stages;
  for (u32 stage = 0; stage < stateOfStage.size(); ++stage) {
    if (states.has(stateOfStage[stage])) stages.add(StateSet::of(stage));
  }
  return stages;
}

Reduction::Reduction(const Scenario& original)
    : reduced(original.model, original.parameters), scenario(original), original_(original.model) {
  const std::size_t stages = reduced.stateOfStage.size();
  scenario.model = reduced.model;
  scenario.nodesInState.resize(stages);
  scenario.randomInState.resize(stages);
  for (NodeGroup& group : scenario.groups) group.given.resize(stages);
  setTime(0, original.parameters);

  // A chain is the sum of all rows of stages that spell it. One that is not its own reverse is kept in one direction.
  const std::vector<NamedChain> staged = scenario.model.theoryChains();
  for (const NamedChain& whole : original.model.theoryChains()) {
    std::vector<Eigen::Index>& rows = rowsOfChain_.emplace_back();
    for (Eigen::Index row = 0; row < std::ssize(staged); ++row) {
      std::vector<State> states = staged[row].chain.states();
      const bool isItsOwnReverse = std::equal(states.begin(), states.end(), states.rbegin());
      for (State& state : states) state = reduced.stateOfStage[state];
      const bool fitsBothWays = !isItsOwnReverse && std::equal(states.begin(), states.end(), states.rbegin());
      if (Chain(states) == whole.chain) rows.insert(rows.end(), fitsBothWays ? 2 : 1, row);
    }
  }
}

void Reduction::setTime(double time, Values parameters) {
  parameters[parameterOfClock({Op::Time})] = time;
  for (std::size_t table = 0; table < original_.tables.size(); ++table)
    parameters[parameterOfClock({Op::Table, 0, static_cast<u8>(table)})] =
        original_.tables[table].shape.valueAt(original_.tableRows.data(), time);
  scenario.setParameters(std::move(parameters));
}

Eigen::MatrixXd Reduction::folded(const Eigen::MatrixXd& counts) const {
  Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(std::ssize(rowsOfChain_), counts.cols());
  for (Eigen::Index chain = 0; chain < whole.rows(); ++chain) {
    for (const Eigen::Index row : rowsOfChain_[chain]) whole.row(chain) += counts.row(row);
  }
  return whole;
}

Eigen::MatrixXd Reduction::byState(const Eigen::MatrixXd& byStage) const {
  Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(byStage.rows(), static_cast<Eigen::Index>(reduced.originalStates));
  for (Eigen::Index stage = 0; stage < byStage.cols(); ++stage)
    whole.col(reduced.stateOfStage[stage]) += byStage.col(stage);
  return whole;
}

}  // namespace coevo
