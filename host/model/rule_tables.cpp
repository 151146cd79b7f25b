#include "model/rule_tables.hpp"

#include <algorithm>
#include <bit>

#include "coevo/core/bands.hpp"
#include "coevo/core/sources.hpp"

namespace coevo {
namespace {

std::span<const Effect> effectsOf(const GeneralRule& form) { return std::span(form.effects).first(form.effectCount); }

/// What the engine must be ready for.
void noteEffects(Rules& rules, const GeneralRule& form) {
  for (const Effect& effect : effectsOf(form)) {
    rules.rewires = rules.rewires || effect.kind == Effect::Move;
    rules.needsLinkSet = rules.needsLinkSet || effect.gainsLink();
    rules.cuts = rules.cuts || effect.removesLinks();
    rules.hasBirths = rules.hasBirths || effect.kind == Effect::Birth;
    rules.hasDeaths = rules.hasDeaths || effect.kind == Effect::Death;
    rules.birthLinks = std::max(rules.birthLinks, effect.links);
    rules.general.picksByDegree |= effect.byDegree;
  }
  for (const NodePick& pick : form.picks) rules.general.picksByDegree |= pick.byDegree && !pick.isNearby();
}

/// Whether its effects need no check once its nodes are known. It may say no of a rule whose effects do not.
bool surelyChanges(const GeneralRule& form, State actor) {
  const Effect& effect = form.effects[0];
  const auto isPickedAs = [&](u32 named, NodePick::Among among, u32 of) {
    return named < form.nodes && form.picks[named].among == among && form.picks[named].of == of;
  };
  const bool hasLink = isPickedAs(effect.other, NodePick::Neighbours, effect.node) ||
                       isPickedAs(effect.node, NodePick::Neighbours, effect.other);
  if (form.effectCount > 1)
    return form.effectCount == 2 && effect.kind == Effect::Birth && form.effects[1].kind == Effect::Attach;
  if (effect.kind == Effect::Change)
    return effect.node == 0 && form.siteNodes() > 0 ? effect.state != actor
                                                    : !form.picks[effect.node].mustBe.has(effect.state);
  if (effect.kind == Effect::Cut) return hasLink;
  if (effect.kind == Effect::Move) return hasLink && isPickedAs(effect.target, NodePick::Strangers, effect.node);
  return effect.kind == Effect::Birth || effect.kind == Effect::Death;
}

/// Gives a general rule the plain kind whose effect it has, if its rate is the same at all sites. The tables that
/// foresee a candidate from two states then serve it too.
void recognizeKind(Rule& rule, const GeneralRule& form, u32 stateCount) {
  if (rule.kind != RuleKind::General || !form.isSameAtAllSites || form.timesWeight) return;
  GeneralSpec spec{form, {}};
  if (form.siteNodes() > 0) spec.form.picks[0].mustBe = StateSet::of(rule.actor);
  const std::vector<Rule> shapes = spec.plainShapes(stateCount);
  const bool firstNodeActs = form.effects[0].node == 0;
  if (shapes.size() != 1 || !firstNodeActs || (form.siteNodes() == 2 && !rule.others.isOneState())) return;
  rule.kind = shapes[0].kind;
  rule.partner = shapes[0].partner;
  rule.result = shapes[0].result;
  rule.targets = shapes[0].targets;
  rule.links = form.effects[1].links;
}

/// Such as `x:I - y:S` that does `y -> I`. With its two nodes exchanged it has the form of a plain kind.
void letFirstNodeAct(Rule& rule, GeneralRule& form) {
  const bool secondActsAlone = form.per == RatePer::Link && form.effectCount == 1 && form.effects[0].node == 1;
  const bool asksAboutNodes = std::ranges::any_of(form.program, &Instruction::isAboutANode);
  if (!secondActsAlone || asksAboutNodes || !form.picks[1].mustBe.isOneState()) return;
  const auto exchange = [](u8& named) { named = named < 2 ? 1 - named : named; };
  for (NodePick& pick : std::span(form.picks).first(form.nodes).subspan(2)) {
    exchange(pick.of);
    exchange(pick.alsoOf);
  }
  exchange(form.effects[0].node);
  exchange(form.effects[0].other);
  exchange(form.effects[0].target);
  const StateSet ofActor = form.picks[1].mustBe;
  form.picks[1].states = form.picks[1].mustBe = rule.outline.neighbours = StateSet::of(rule.actor);
  form.picks[0].states = form.picks[0].mustBe = ofActor;
  rule.actor = static_cast<State>(lowestBit(ofActor.bits));
}

void addRule(Rules& rules, u32 index, const GeneralRule& inFull, const Circumstances& circumstances) {
  Rule& rule = rules.list[index];
  GeneralRule& form = rules.general.list[index] = inFull;
  if (rule.kind == RuleKind::General) {
    letFirstNodeAct(rule, form);
  } else {
    rule.outline.isUnconditional = !rule.actsOnLink();
  }
  if (form.siteNodes() == 2) rule.others = form.picks[1].mustBe;
  form.surelyChanges = surelyChanges(form, rule.actor);
  noteEffects(rules, form);
  rules.general.asksShares |= std::ranges::count(form.program, Op::Share, &Instruction::op) > 0;
  if (form.isTimed) {
    rules.general.timedOf[rule.actor] |= u64{1} << index;
    rules.general.staysCountNeighbours |= std::ranges::any_of(form.program, &Instruction::countsNeighbours);
  } else {
    addBounds(rules, index, circumstances);
    recognizeKind(rule, form, rules.states);
  }

  rules.screens = rules.screens || rule.isScreened();
  rules.arePlain = rules.arePlain && rule.kind != RuleKind::General;
  rules.canLeap = rules.canLeap && rules.arePlain && !form.factorVaries;
  rules.needsTimes = rules.needsTimes || form.isTimed || form.conditionReadsTheClock || form.rateReadsTheClock;
  if (form.factorVaries || form.growsWithOwnDegree || form.hasLowerBound) rules.sources = 2 * rules.count;
  rules.targets.add({rule.targets.bits & rules.allStates().bits});
}

/// Of plain rules, and of the interventions that move nodes.
void findReach(Rules& rules) {
  std::vector<std::pair<State, State>> changes;
  for (const Rule& rule : std::span(rules.list).first(rules.count)) changes.emplace_back(rule.actor, rule.result);
  const Schedule& schedule = rules.general.schedule;
  for (const auto& [time, measure] : schedule.scheduled) changes.emplace_back(measure.from, measure.to);
  for (const auto& [level, measure] : schedule.triggered) changes.emplace_back(measure.from, measure.to);
  std::erase_if(changes, [](auto change) { return change.first == vacant || change.second == vacant; });

  for (u32 state = 0; state < rules.states; ++state) rules.reach[state] = StateSet::of(state);
  for (u32 pass = 0; pass < rules.states; ++pass) {
    for (const auto& [from, to] : changes) rules.reach[from].add(rules.reach[to]);
  }
}

void markInertLinks(Rules& rules) {
  const auto& reach = rules.reach;
  for (u32 a = 0; a < rules.states; ++a) {
    for (u32 b = 0; b < rules.states; ++b) {
      const auto canBecome = [&](State x, State y) {
        return (reach[a].has(x) && reach[b].has(y)) || (reach[a].has(y) && reach[b].has(x));
      };
      const auto matters = [&](const Rule& rule) {
        return ((rule.actsOnLink() || rule.createsLink()) && canBecome(rule.actor, rule.partner)) ||
               rule.targets.sum([&](u32 target) { return canBecome(rule.actor, target) ? 1 : 0; }) > 0;
      };
      rules.inert[linkType(a, b)] = std::none_of(rules.list.begin(), rules.list.begin() + rules.count, matters);
    }
  }
}

/// Weights serve as lengths if they are uneven. Or else the kinds do that a rule asks for, and few links have at t = 0.
void chooseLengths(Rules& rules, const Circumstances& circumstances) {
  constexpr double unevenWeights = 2.5;  // below which rejecting light links is cheaper
  constexpr double rareShare = 0.25;
  GeneralRules& general = rules.general;
  const auto forms = std::span(general.list).first(rules.count);
  if (general.mostWeight > unevenWeights * general.meanWeight &&
      std::ranges::any_of(forms, &GeneralRule::timesWeight)) {
    general.lengths = {true, everyKind, general.meanWeight, 4 * general.meanWeight};
    for (GeneralRule& form : forms) form.goesByLength = form.timesWeight;
    return;
  }
  // An entry covers two links, and the gaps after them.
  general.lengths = {false, 0, rareShare / 4, 2.01};
  for (GeneralRule& form : forms) {
    double share = 0;
    for (u32 kind = 0; kind < maxLinkKinds; ++kind)
      share += hasKind(form.linkKinds, kind) ? circumstances.sharesOfKinds[kind] : 0;
    form.goesByLength = form.per == RatePer::Link && !form.timesWeight && share < rareShare;
    if (form.goesByLength) general.lengths.kinds |= form.linkKinds;
  }
}

/// A rule's candidates may come from the links of its actor, or from those of the one state at their other end.
void countLinkPools(Rules& rules) {
  StateSet ofLinks;
  StateSet ofLengths;
  for (u32 index = 0; index < rules.count; ++index) {
    const Rule& rule = rules.list[index];
    GeneralRule& form = rules.general.list[index];
    const bool mayGoByLinks = form.per == RatePer::Link || (form.per == RatePer::Node && !rule.others.empty());
    if (!mayGoByLinks && !form.growsWithOwnDegree) continue;
    const StateSet ends{StateSet::of(rule.actor).bits | (rule.others.isOneState() ? rule.others.bits : 0)};
    form.goesByLength =
        form.goesByLength && std::popcount(ofLengths.bits | ends.bits) <= static_cast<int>(maxLengthPools);
    if (form.goesByLength) ofLengths.add(ends);
    if (!form.goesByLength || !rules.general.lengths.areWeights) ofLinks.add(ends);
  }
  rules.mostLinkPools = std::popcount(ofLinks.bits) + std::popcount(ofLengths.bits);
}

/// Only for estimates of the work: the candidates that would come to a node, a link, a pair and the network.
void sumUpRates(Rules& rules) {
  Bands& bands = rules.rates.bands;
  for (u32 index = 0; index < rules.count; ++index) {
    const RateBound most = rules.rates.most[index];
    const GeneralRule& form = rules.general.list[index];
    const double rate = std::min(most.baseline * (form.timesWeight ? rules.general.meanWeight : 1), 1e100);
    if (form.per == RatePer::Node) bands.nodeBound += rate;
    if (form.per == RatePer::Pair) bands.pairBound += rate;
    if (form.per == RatePer::Network) bands.birthRate += rate;
    bands.linkBound += form.per == RatePer::Link ? rate : std::min(most.forEachLink, 1e100);
  }
}

}  // namespace

std::shared_ptr<Rules> listRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                 const std::vector<State>& active) {
  auto tables = std::make_shared<Rules>();
  for (const State state : active) tables->active.add(StateSet::of(state));
  tables->states = static_cast<u32>(stateCount);
  for (const Rule& rule : rules) {
    tables->list.at(tables->count++) = rule;
    tables->hasDeaths = tables->hasDeaths || rule.kind == RuleKind::Death;
  }
  return tables;
}

std::shared_ptr<Rules> compileRules(const Model& model, const std::vector<Rule>& rules,
                                    const std::vector<GeneralRule>& inFull, const Circumstances& circumstances) {
  std::shared_ptr<Rules> tables = listRules(model.states.size(), rules, model.active);
  GeneralRules& general = tables->general;
  general.traits = model.traitSizes();
  tables->arePlain = tables->canLeap = !general.traits.ofLinks() && general.traits.nodeColumns() == 0;
  general.traits.hasTimeline = tables->hasTimeline = model.isGeneral();
  general.schedule = circumstances.schedule;
  general.tables = circumstances.known.clockwork.tables;
  general.leastWeight = circumstances.known.weights.least;
  general.meanWeight = circumstances.meanWeight;
  general.mostWeight = circumstances.known.weights.most;
  std::ranges::copy(circumstances.known.attributes, general.attributes.begin());

  tables->sources = tables->count;
  for (u32 index = 0; index < tables->count; ++index) {
    Rule plain = rules[index];
    plain.scaledBy = {};  // which the samplers see to
    addRule(*tables, index,
            plain.kind == RuleKind::General ? inFull.at(index) : generalRuleOf(plain, tables->states, ""),
            circumstances);
  }
  chooseLengths(*tables, circumstances);
  countLinkPools(*tables);
  addChannels(*tables);
  if (tables->arePlain) {
    findReach(*tables);
    markInertLinks(*tables);
  }
  tables->canLeap ? BandCutter(*tables, tables->rates, tables->actions.data()).cut() : sumUpRates(*tables);
  return tables;
}

}  // namespace coevo
