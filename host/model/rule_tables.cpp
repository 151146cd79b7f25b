#include "model/rule_tables.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <set>

namespace coevo {
namespace {

/// A rule that applies to one type of slot, with the top of its share of that slot's rate.
struct Layer {
  Action action;
  double top;
};

/// What a rule does to a slot with these ends.
Action actionOf(const Rules& rules, u8 index, bool firstActs, State first, State second) {
  const Rule& rule = rules.list[index];
  switch (rule.kind) {
    case RuleKind::Spontaneous:
      return {Action::Change, rule.result, rule.result, index};
    case RuleKind::Death:
      return {Action::Death, rule.result, rule.result, index};
    case RuleKind::Contact:
      return {Action::Change, firstActs ? rule.result : first, firstActs ? second : rule.result, index};
    case RuleKind::Rewire:
      return {firstActs ? Action::RewireByFirst : Action::RewireBySecond, first, second, index};
    case RuleKind::Cut:
      return {Action::Cut, first, second, index};
    case RuleKind::Create:
      return {first == rule.actor ? Action::Create : Action::Nothing, first, second, index};
    case RuleKind::Birth:
      return {Action::Birth, vacant, vacant, index};
    case RuleKind::General:
      break;
  }
  COEVO_UNREACHABLE();
}

/// Stacks the rules for a node, or for a link with these ends. The slowest come first, so that adding a
/// huge rate does not round a tiny one away.
std::vector<Layer> stackRules(const Rules& rules, bool onLink, State first, State second) {
  std::vector<Layer> layers;
  for (u8 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.ratePer() != (onLink ? RatePer::Link : RatePer::Node)) continue;
    const auto add = [&](bool firstActs) {
      layers.push_back({actionOf(rules, i, firstActs, first, second), rule.rate});
    };
    if (first == rule.actor && second == (onLink ? rule.partner : first)) add(true);
    if (onLink && second == rule.actor && first == rule.partner) add(false);
  }
  // Ties go by rule, so that a link has the same bands whichever end is first.
  std::stable_sort(layers.begin(), layers.end(), [](const Layer& a, const Layer& b) { return a.top < b.top; });
  for (std::size_t i = 1; i < layers.size(); ++i) layers[i].top += layers[i - 1].top;
  return layers;
}

State firstOf(u32 type) { return static_cast<State>(type / stateCodes); }
State secondOf(u32 type) { return static_cast<State>(type % stateCodes); }

/// Adds the bands of links or of nodes, and gives their rate bound.
double addBands(Rules& rules, bool onLink) {
  std::vector<std::vector<Layer>> stacks;
  std::set<double> tops;
  for (u32 type = 0; type < linkTypes; ++type) {
    stacks.push_back(stackRules(rules, onLink, firstOf(type), secondOf(type)));
    for (const Layer& layer : stacks.back()) tops.insert(layer.top);
  }
  Bands& bands = rules.bands;
  double bottom = 0;
  for (const double top : tops) {
    for (u32 type = 0; type < linkTypes; ++type) {
      const auto layer = std::ranges::find_if(stacks[type], [&](const Layer& one) { return one.top >= top; });
      bands.actions[bands.count * linkTypes + type] =
          layer == stacks[type].end() ? Action{Action::Nothing, firstOf(type), secondOf(type), 0} : layer->action;
    }
    bands.rate[bands.count++] = top - bottom;
    bottom = top;
  }
  return bottom;
}

void addPairBands(Rules& rules) {
  Bands& bands = rules.bands;
  for (u8 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (rule.ratePer() != RatePer::Pair) continue;
    for (u32 type = 0; type < linkTypes; ++type) {
      bands.actions[bands.count * linkTypes + type] = actionOf(rules, i, true, firstOf(type), secondOf(type));
    }
    bands.rate[bands.count++] = rule.rate;
    bands.pairBound += rule.rate;
  }
}

void addBirthBands(Rules& rules) {
  Bands& bands = rules.bands;
  for (u8 i = 0; i < rules.count; ++i) {
    if (rules.list[i].ratePer() != RatePer::Network) continue;
    std::fill_n(&bands.actions[std::size_t{bands.count} * linkTypes], linkTypes,
                actionOf(rules, i, true, vacant, vacant));
    bands.rate[bands.count++] = rules.list[i].rate;
    bands.birthRate += rules.list[i].rate;
    rules.birthLinks = std::max(rules.birthLinks, rules.list[i].links);
  }
}

void findReach(Rules& rules) {
  for (u32 state = 0; state < rules.states; ++state) rules.reach[state] = StateSet::of(state);
  for (u32 pass = 0; pass < rules.states; ++pass) {
    for (u32 i = 0; i < rules.count; ++i) {
      const Rule& rule = rules.list[i];
      if (rule.actor != vacant && rule.result != vacant) rules.reach[rule.actor].add(rules.reach[rule.result]);
    }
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
      rules.bands.inert[linkType(a, b)] = std::none_of(rules.list.begin(), rules.list.begin() + rules.count, matters);
    }
  }
}

/// Under `direct`, a node that enters or leaves a tracked state must tell all of its neighbours. Each link
/// rule needs one of its two states tracked: this gives the bit mask of those that should change least.
u32 chooseTrackedStates(const Rules& rules) {
  u32 best = 0;
  double leastTurnover = std::numeric_limits<double>::infinity();
  for (u32 mask = 0; mask < 1U << rules.states; ++mask) {
    const auto has = [&](State state) { return (mask >> state) % 2 == 1; };
    double turnover = 0;
    for (u32 i = 0; i < rules.count && turnover < leastTurnover; ++i) {
      const Rule& rule = rules.list[i];
      if (rule.kind == RuleKind::Spontaneous && (has(rule.actor) || has(rule.result))) turnover += rule.rate;
      if (!rule.actsOnLink() || has(rule.partner)) continue;
      // With the partner tracked, a contact picks its actor at once. That settles a tie.
      turnover += has(rule.actor) ? 1e-6 * rule.rate : std::numeric_limits<double>::infinity();
    }
    if (turnover < leastTurnover) {
      best = mask;
      leastTurnover = turnover;
    }
  }
  return best;
}

void addChannels(Rules& rules) {
  Channels& channels = rules.channels;
  channels.ofType.fill(none);
  channels.trackRow.fill(none);
  const u32 tracked = chooseTrackedStates(rules);
  for (State state = 0; state < rules.states; ++state) {
    channels.list[channels.count++] = {state, vacant};
    if ((tracked >> state) % 2 == 1) channels.trackRow[state] = channels.trackedStates++;
  }
  for (u32 i = 0; i < rules.count; ++i) {
    const Rule& rule = rules.list[i];
    if (!rule.actsOnLink()) {
      channels.ofRule[i] = rule.ratePer() == RatePer::Network ? none : rule.actor;
      continue;
    }
    const Channel channel =
        channels.trackRow[rule.partner] != none ? Channel{rule.actor, rule.partner} : Channel{rule.partner, rule.actor};
    u32& index = channels.ofType[linkType(channel.centre, channel.tracked)];
    if (index == none) {
      index = channels.count++;
      channels.list[index] = channel;
    }
    channels.ofRule[i] = index;
  }
}

/// What the engine must be ready for.
void noteKind(Rules& rules, RuleKind kind) {
  switch (kind) {
    case RuleKind::Rewire:
      rules.rewires = rules.needsLinkSet = true;
      return;
    case RuleKind::Create:
      rules.needsLinkSet = true;
      return;
    case RuleKind::Cut:
      rules.cuts = true;
      return;
    case RuleKind::Death:
      rules.hasDeaths = true;
      return;
    case RuleKind::Spontaneous:
    case RuleKind::Contact:
    case RuleKind::Birth:
    case RuleKind::General:
      return;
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
    noteKind(*tables, rule.kind);
  }
  return tables;
}

std::shared_ptr<const Rules> compileRules(std::size_t stateCount, const std::vector<Rule>& rules,
                                          const std::vector<State>& active) {
  const std::shared_ptr<Rules> tables = listRules(stateCount, rules, active);
  StateSet endsOfLinkRules;
  for (const Rule& rule : rules) {
    tables->screens |= rule.isScreened();
    if (rule.actsOnLink()) endsOfLinkRules.add({StateSet::of(rule.actor).bits | StateSet::of(rule.partner).bits});
    for (u32 state = 0; state < stateCount; ++state) tables->bands.isTarget[state] |= rule.targets.has(state);
  }
  tables->mostLinkPools = std::popcount(endsOfLinkRules.bits);
  Bands& bands = tables->bands;
  bands.linkBound = addBands(*tables, true);
  bands.linkEnd = bands.count;
  bands.nodeBound = addBands(*tables, false);
  bands.pairBegin = bands.count;
  addPairBands(*tables);
  bands.nodeEnd = bands.count;
  addBirthBands(*tables);
  findReach(*tables);
  markInertLinks(*tables);
  addChannels(*tables);
  return tables;
}

}  // namespace coevo
