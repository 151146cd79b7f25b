#include "cpu/pool_steps.hpp"

namespace coevo::cpu {
namespace {

PoolSteps::Step firingStep(const Realization& r, u32 index, State own, State other) {
  using Kind = PoolSteps::Kind;
  const PoolTable& table = r.poolTable();
  const Rule& rule = r.rules->list[index];
  const PoolSteps::Step general{Kind::General, own, other, 0};
  if (rule.isScreened()) return general;
  switch (rule.kind) {
    case RuleKind::Spontaneous:
    case RuleKind::Contact: {
      if (r.poolTable().plan.makesOwner(rule.actor, rule.result)) return general;
      const bool enrols = table.ofNodesIn[rule.result] != noPool || table.ofLinksOf[rule.result] != noPool;
      if (table.plan.partnerDrives(index)) return {enrols ? Kind::EnrolsOther : Kind::Simple, own, rule.result, 1};
      return {enrols ? Kind::EnrolsNode : Kind::Simple, rule.result, other, 1};
    }
    case RuleKind::Rewire:
      return {Kind::Rewires, own, other, 0};
    case RuleKind::Birth:
    case RuleKind::Death:
    case RuleKind::Cut:
    case RuleKind::Create:
      return general;
    case RuleKind::General:  // which has a method of its own
      break;
  }
  COEVO_UNREACHABLE();
}

PoolSteps::Step stepFor(const Realization& r, u32 index, State own, State other) {
  switch (verdictOf(*r.rules, r.poolTable().plan, index, own, other)) {
    case Verdict::Nothing:
      return {PoolSteps::Kind::Simple, own, other, 0};
    case Verdict::Forgets:
      return {PoolSteps::Kind::Forgets, own, other, 0};
    case Verdict::Retires:
      return {PoolSteps::Kind::Retires, own, other, 0};
    case Verdict::Fires:
      return firingStep(r, index, own, other);
  }
  COEVO_UNREACHABLE();
}

}  // namespace

void PoolSteps::prepare(const Realization& r) {
  if (rules_ == r.rules && plan_ == r.poolTable().plan) return;
  rules_ = r.rules;
  plan_ = r.poolTable().plan;
  steps_.resize(std::size_t{rules_->count} * ofEachRule);
  const auto next = [&](State state) { return static_cast<State>(state + 1U == rules_->states ? vacant : state + 1); };
  for (u32 rule = 0; rule < rules_->count; ++rule) {
    for (State own = 0; own < codes; own = next(own)) {
      for (State other = 0; other < codes; other = next(other)) {
        steps_[rule * ofEachRule + own * codes + other] = stepFor(r, rule, own, other);
      }
    }
  }
}

}  // namespace coevo::cpu
