#include "model/rule_words.hpp"

#include <fmt/format.h>

namespace coevo {
namespace {

std::string inWords(StateSet some, const std::vector<std::string>& states) {
  std::string text;
  for (u32 state = 0; state < states.size(); ++state) {
    if (some.has(state)) text += (text.empty() ? "" : " or ") + states[state];
  }
  return text;
}

std::string inWords(const Rule& rule, const std::vector<std::string>& states) {
  switch (rule.kind) {
    case RuleKind::Spontaneous:
      return fmt::format("{} becomes {}", states[rule.actor], states[rule.result]);
    case RuleKind::Contact:
      return fmt::format("{} becomes {} by contact with {}", states[rule.actor], states[rule.result],
                         states[rule.partner]);
    case RuleKind::Rewire:
      return fmt::format("{} moves a link from {} to {}", states[rule.actor], states[rule.partner],
                         inWords(rule.targets, states));
    case RuleKind::Birth:
      return fmt::format("{} is born", states[rule.result]);
    case RuleKind::Death:
      return fmt::format("{} dies", states[rule.actor]);
    case RuleKind::Cut:
      return fmt::format("a link between {} and {} is cut", states[rule.actor], states[rule.partner]);
    case RuleKind::Create:
      return fmt::format("a link between {} and {} is made", states[rule.actor], states[rule.partner]);
  }
  COEVO_UNREACHABLE();
}

}  // namespace

std::string_view nameOf(RuleKind kind) {
  switch (kind) {
    case RuleKind::Spontaneous:
      return "spontaneous";
    case RuleKind::Contact:
      return "contact";
    case RuleKind::Rewire:
      return "rewire";
    case RuleKind::Birth:
      return "birth";
    case RuleKind::Death:
      return "death";
    case RuleKind::Cut:
      return "cut";
    case RuleKind::Create:
      return "create";
  }
  COEVO_UNREACHABLE();
}

std::string ruleInWords(const Model& model, u32 number) {
  if (std::ranges::count(model.rules, number, &RuleSpec::number) > 1) return "a node dies";
  return inWords(std::ranges::find(model.rules, number, &RuleSpec::number)->shape, model.states);
}

}  // namespace coevo
