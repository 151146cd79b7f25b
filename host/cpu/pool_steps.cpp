#include "cpu/pool_steps.hpp"

namespace coevo::cpu {
namespace {

using Kind = PoolSteps::Kind;

PoolSteps::Glance glanceFor(const Rules& rules, const Source& source) {
  const GeneralRule& form = rules.general.list[source.rule];
  const NodePick& second = form.picks[1];
  const bool picksAnyNeighbour =
      form.nodes >= 2 && second.isUniformNeighbour() && second.states.hasAll(rules.allStates());
  const bool picksFirst = source.heights == Source::UpToLeast || form.earlyNodes >= 2;
  const bool rateGoesWithWeight =
      form.timesWeight && form.isSameAtAllSites && !form.factorVaries && form.earlyNodes == 2;
  return {.kinds = source.isOnLinks() ? form.linkKinds : everyKind,
          .picksNeighbour =
              source.way == Source::ByShare || (source.sites == Source::Nodes && picksAnyNeighbour && picksFirst),
          .picksByLength = source.sites == Source::Lengths,
          .weighs = source.sites == Source::Links && rateGoesWithWeight};
}

/// Of a rule whose one effect is to change a node at the site.
PoolSteps::Step changeOfState(const Realization& r, const Source& source, State own, State other) {
  const PoolTable& table = r.poolTable();
  const Effect& effect = r.rules->general.list[source.rule].effects[0];
  const bool isOfOther = source.otherActs == (effect.node == 0);
  const State from = isOfOther ? other : own;
  const State to = effect.state;
  if (from == to) return {Kind::Simple, own, other, 0};

  const bool beginsStay = r.rules->general.timedOf[to] != 0;
  if (table.plan.makesOwner(from, to) || r.status->hasNeighbourCounts)
    return {isOfOther ? Kind::ChangesOther : Kind::ChangesNode, own, other, 0};
  const bool enrols =
      beginsStay || table.ofNodesIn[to] != noPool || table.ofLinksOf[to] != noPool || table.ofLengthsOf[to] != noPool;
  if (isOfOther) return {enrols ? Kind::EnrolsOther : Kind::Simple, own, to, 1};
  return {enrols ? Kind::EnrolsNode : Kind::Simple, to, other, 1};
}

PoolSteps::Step stepWhereItFits(const Realization& r, const Source& source, State own, State other) {
  const Rule& rule = r.rules->list[source.rule];
  const GeneralRule& form = r.rules->general.list[source.rule];
  const PoolSteps::Glance glance = glanceFor(*r.rules, source);
  const StateSet secondStates =
      glance.picksByLength || source.way == Source::ByShare ? source.others : form.picks[1].mustBe;
  if ((glance.picksNeighbour || glance.picksByLength) && (other >= vacant || !secondStates.has(other)))
    return {Kind::Simple, own, other, 0};

  const PoolSteps::Step attempt{Kind::Attempts, own, other, 0};
  if (rule.isScreened() || (source.heights != Source::UpToLeast && !glance.weighs)) return attempt;
  if (rule.kind == RuleKind::Rewire) return {Kind::Rewires, own, other, 0};
  if (rule.kind == RuleKind::Death) return {Kind::Dies, own, other, 0};

  // Those of the rule's nodes that the site and the glance have named.
  u32 named = source.isOnLinks() || glance.picksNeighbour ? 2 : 1;
  if (source.way != Source::Directly && !form.picksTheNeeded) named = 1;
  const bool hasAllNodes = form.nodes == named && source.sites != Source::Network && source.sites != Source::Pairs;
  const bool onlyChangesAState = form.effectCount == 1 && form.effects[0].kind == Effect::Change;
  return hasAllNodes && onlyChangesAState ? changeOfState(r, source, own, other) : attempt;
}

PoolSteps::Step stepFor(const Realization& r, const Source& source, State own, State other) {
  switch (verdictOf(*r.rules, r.poolTable().plan, source, own, other)) {
    case Verdict::Nothing:
      return {Kind::Simple, own, other, 0};
    case Verdict::Forgets:
    case Verdict::Retires:
      return {Kind::Drops, own, other, 0};
    case Verdict::Fits:
      return stepWhereItFits(r, source, own, other);
  }
  COEVO_UNREACHABLE();
}

SeenEvent eventOf(const Source& source, State own, State other, PoolSteps::Step step) {
  if (step.events == 0) return {};
  return step.node != own ? SeenEvent{source.rule, own, step.node} : SeenEvent{source.rule, other, step.other};
}

}  // namespace

void PoolSteps::prepare(const Realization& r) {
  const PoolTable& table = r.poolTable();
  if (!steps_.empty() && plan_ == table.plan && countsNeighbours_ == r.status->hasNeighbourCounts) return;
  plan_ = table.plan;
  countsNeighbours_ = r.status->hasNeighbourCounts;
  steps_.resize(std::size_t{r.rules->sources} * ofEachSource);
  events_.resize(steps_.size());
  const auto next = [&](State state) { return static_cast<State>(state + 1U == r.rules->states ? vacant : state + 1); };
  for (u32 index = 0; index < r.rules->sources; ++index) {
    const Source& source = table.sources[index];
    glances_[index] = glanceFor(*r.rules, source);
    for (State own = 0; own < codes; own = next(own)) {
      for (State other = 0; other < codes; other = next(other)) {
        const u32 place = index * ofEachSource + own * codes + other;
        steps_[place] = stepFor(r, source, own, other);
        events_[place] = eventOf(source, own, other, steps_[place]);
      }
    }
  }
}

}  // namespace coevo::cpu
