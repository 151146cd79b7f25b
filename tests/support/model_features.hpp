// The features that a random model may have, and how each shows in its rules.
#pragma once

#include <string>
#include <vector>

namespace coevo::test {

using Texts = std::vector<std::string>;

/// What a model can have beyond plain rules.
enum class Feature {
  NeighbourCounts,
  Thresholds,
  Triangles,
  NonlinearShares,
  PairSite,
  NetworkSite,
  Picks,
  PicksByDegree,
  SeveralEffects,
  Newborns,
  RateInTime,
  ConditionInTime,
  Table,
  Stay,
  LinkKinds,
  EvenWeights,
  UnevenWeights,
  Attributes,
  Schedule,
  Moves,
  Trigger,
  TwoTriggers,
};
inline constexpr unsigned featureCount = static_cast<unsigned>(Feature::TwoTriggers) + 1;

/// How a feature shows in a rule: as a factor of its rate, or as a condition. No factor is ever negative or undefined.
/// {u} and {v} stand for two of the rule's nodes, and {s} for a state.
struct Wording {
  Texts factors = {};
  Texts conditions = {};
  bool needsLink = false;  ///< between {u} and {v}

  bool exists() const { return !factors.empty() || !conditions.empty(); }
};

inline Wording wordingOf(Feature feature) {
  switch (feature) {
    case Feature::NeighbourCounts:
      return {.factors = {"{u}.k_{s}", "{u}.k / 4", "{u}.k_{s} / ({u}.k + 1)", "(1 + {u}.k_{s})^2 / 9",
                          "exp(-{u}.k / 4)", "1 / sqrt(1 + {u}.k)", "ln(1 + {u}.k_{s})", "tanh({u}.k_{s})",
                          "abs({u}.k_A - {u}.k_B) / 2", "floor({u}.k / 3)", "max({u}.k_{s}, 1) / 2",
                          "({u}.k > 0 ? ({u}.k_{s} / {u}.k)^1.3 : 0)"}};
    case Feature::Thresholds:
      return {.factors = {"({u}.k_{s} > 1 ? 2 : 0.25)"},
              .conditions = {"{u}.k > 0 and {u}.k_{s} >= 0.3 * {u}.k", "{u}.k_{s} == 1 or {u}.k <= 3", "{u}.k_{s} != 0",
                             "{u} is {s} or {v}.k < 5", "{u} is not A|B or {u}.k > 2"}};
    case Feature::Triangles:
      return {.factors = {"(0.3 + common({u}, {v}))", "(0.5 + common({u}, {v}, {s}))", "(0.5 + linked({u}, {v}))"},
              .conditions = {"common({u}, {v}) < 2", "not linked({u}, {v}) or common({u}, {v}) == 0"},
              .needsLink = true};
    case Feature::NonlinearShares:
      return {.factors = {"(0.2 + 4 * A * B)", "(0.3 + {s}^2)", "exp(-2 * {s})", "min(1 / (B + 0.01), 3)"},
              .conditions = {"B < 0.33", "A > 0.4 or B > 0.4"}};
    case Feature::RateInTime:
      return {.factors = {"(1 + sin(2 * pi * t / 0.7))", "(1 + 0.5 * cos(9 * t))", "2 * t", "exp(-t)",
                          "20 * exp(-(30 * (t - 0.4))^2)", "(t < 0.3 ? 0 : 2)"}};
    case Feature::ConditionInTime:
      return {.conditions = {"t > 0.35", "t < 0.2 or t >= 0.5", "sin(12 * t) > 0"}};
    case Feature::Table:
      return {.factors = {"steps(t)", "lines(t)"}};
    case Feature::LinkKinds:
      return {.factors = {"{u}.k_work / 2", "(0.2 + {u}.k_{s}_home)"},
              .conditions = {"{u}-{v} is home", "{u}-{v} is work", "{u}-{v} is not work|off"},
              .needsLink = true};
    case Feature::EvenWeights:
    case Feature::UnevenWeights:
      // The first is the common use, and so it comes most often.
      return {.factors = {"weight({u}, {v})", "weight({u}, {v})", "weight({u}, {v})", "sqrt(weight({u}, {v}))"},
              .conditions = {"weight({u}, {v}) > 0.8"},
              .needsLink = true};
    case Feature::Attributes:
      return {.factors = {"{u}.age", "{u}.age * {v}.activity", "1 / (0.5 + {u}.activity)"},
              .conditions = {"{u}.age > 0.8"}};
    default:
      return {};
  }
}

}  // namespace coevo::test
