#include "cpu/general_steps.hpp"

#include <algorithm>
#include <span>

#include "model/rates_in_time.hpp"

namespace coevo::cpu {
namespace {

bool picksAnyNeighbour(const GeneralRule& rule, u32 states) {
  const NodePick& next = rule.picks[1];
  return rule.per == RatePer::Node && rule.nodes > 1 && next.among == NodePick::Neighbours && !next.byDegree &&
         next.states == StateSet::first(states);
}

bool movesItsLinkToAStranger(const GeneralRule& rule) {
  const Effect& effect = rule.effects[0];
  const NodePick& target = rule.picks[2];
  return rule.nodes == 3 && rule.earlyNodes <= 2 && target.among == NodePick::Strangers && target.of == 0 &&
         !target.byDegree && target.mustBe == target.states && rule.effectCount == 1 && effect.kind == Effect::Move &&
         effect.node == 0 && effect.other == 1 && effect.target == 2;
}

}  // namespace

void GeneralSteps::prepare(const engine::ListedNetwork& network, const engine::CandidateRates& rates, bool logsEvents) {
  const engine::Realization& r = network.realization();
  const std::span bounds = std::span(r.population().bounds).first(r.rules->count);
  const double now = r.status->time;
  const auto variables = r.layout->traits.hasTimeline ? r.timeline().variables : variables_;
  constexpr double candidatesAhead = 512;
  const bool stillHold = !bounds_.empty() && std::ranges::equal(bounds, bounds_) && variables == variables_ &&
                         span_.has(now) && span_.has(now + candidatesAhead * rates.meanWait());
  if (!stillHold) {
    rules_ = r.rules;
    seesEvents_ = r.layout->watch.seesEvents;
    logsEvents_ = logsEvents;
    if (bounds_.empty()) rememberNoRates();
    bounds_.assign(bounds.begin(), bounds.end());
    variables_ = variables;
    constexpr double candidatesOfASpan = 1 << 14;
    span_ = {now, now + candidatesOfASpan * rates.meanWait()};
    findSureRates(network);
    bands_.clear();
    for (const Sites sites : {KindsOfSites, OnNodes, OnLinks, OnWeights}) addBandsOf(sites);
  }
  mapLevels(rates);
}

void GeneralSteps::rememberNoRates() {
  rates_.clear();
  picksNeighbours_ = false;
  for (u32 index = 0; index < rules_->count; ++index) {
    const GeneralRule& rule = rules_->general.list[index];
    firstRateOf_[index] = static_cast<u32>(rates_.size());
    if (!rule.onlyCounts.empty()) rates_.resize(rates_.size() + std::size_t{degrees} * degrees, -1);
    picksNeighbours_ = picksNeighbours_ || picksAnyNeighbour(rule, rules_->states);
  }
}

/// Below the least of its interval a candidate surely fires, and above the most it surely does not.
void GeneralSteps::findSureRates(const engine::ListedNetwork& network) {
  const GeneralRules& general = rules_->general;
  const Clockwork clockwork{general.tables, {network.givens().tableRows, network.givens().tableRowCount}};
  bool anyReadsTheClock = false;
  for (u32 index = 0; index < rules_->count; ++index) {
    const GeneralRule& rule = general.list[index];
    const double bound = bounds_[index].atAnyDegree;
    within_[index] = {bound, bound};
    if (rule.asks != GeneralRule::Clock || rule.isTimed) continue;
    anyReadsTheClock = true;
    constexpr double rounding = 1e-10;
    const ValueRange found = ratesDuring(rule, span_, variables_, clockwork);
    // The span may reach past the stretch of this bound, but no candidate does.
    const double overall = general.bounds[0][index].atAnyDegree;
    const bool isSound = !found.mayBeUndefined && found.values.least >= 0 && found.values.most <= overall;
    within_[index] = isSound ? Interval{std::min(found.values.least * (1 - rounding), bound),
                                        std::min(found.values.most * (1 + rounding), bound)}
                             : Interval{0, bound};
  }
  if (!anyReadsTheClock) span_ = {0, unbounded};
}

/// KindsOfSites stands for the first band.
void GeneralSteps::addBandsOf(Sites sites) {
  const u32 kinds = std::max(rules_->general.traits.linkKinds, 1U);
  const auto stateAt = [&](u32 place) { return place == rules_->states ? vacant : static_cast<State>(place); };
  std::vector<std::pair<Site, std::vector<Layer>>> stacks;
  std::vector<double> tops;
  for (LinkKind kind = 0; kind < kinds; ++kind) {
    for (u32 first = 0; first <= rules_->states; ++first) {
      for (u32 second = 0; second <= rules_->states; ++second) {
        const Site site{sites, kind, stateAt(first), stateAt(second)};
        for (const Layer& layer : stacks.emplace_back(site, stackAt(site)).second) tops.push_back(layer.top);
      }
    }
  }
  std::sort(tops.begin(), tops.end());
  tops.erase(std::unique(tops.begin(), tops.end()), tops.end());
  for (const double top : std::span(tops).first(std::min(tops.size(), mostBands - bands_.size()))) {
    Band band{sites, false, top};
    const std::size_t firstStep = bands_.size() * stepsOfABand();
    steps_.resize(std::max(steps_.size(), firstStep + stepsOfABand()));
    for (const auto& [site, layers] : stacks) {
      const auto layer = std::ranges::lower_bound(layers, top, {}, &Layer::top);
      Step& step = steps_[firstStep + placeOf(site.kind, site.first, site.second)];
      step = layer == layers.end() ? idleStep(site) : layer->step;
      band.mayNeedMore = band.mayNeedMore || step.isJudged || (step.kind != Step::Plain && step.kind != Step::Other);
    }
    bands_.push_back(band);
  }
}

void GeneralSteps::mapLevels(const engine::CandidateRates& rates) {
  constexpr double margin = 1e-6;  // of a cell, which is far above any rounding
  codeOfCell_.fill(0);
  for (u32 number = 1; number < bands_.size(); ++number) {
    const Band& band = bands_[number];
    const double floor = bands_[number - 1].sites == band.sites ? bands_[number - 1].top : 0;
    const double begin = std::ceil(rates.levelOf(floor, band.sites) * cells + margin);
    const double end = std::min<double>(std::floor(rates.levelOf(band.top, band.sites) * cells - margin), cells);
    const u32 code = number | (band.sites != OnNodes ? OfLinks : 0) | (band.sites == OnWeights ? ByWeight : 0) |
                     (band.mayNeedMore ? Demanding : 0);
    if (begin < end) std::fill_n(&codeOfCell_[static_cast<u32>(begin)], static_cast<u32>(end - begin), code);
  }
}

/// In the order of an Attempt, and with the same sums.
std::vector<GeneralSteps::Layer> GeneralSteps::stackAt(const Site& site) const {
  if (site.sites == KindsOfSites) return {{1, {Step::Other}}};
  const GeneralRules& general = rules_->general;
  const bool isLink = site.sites != OnNodes;
  std::vector<Layer> layers;
  double floor = 0;
  const auto addUpTo = [&](double top, const Step& step) {
    if (top > (layers.empty() ? 0 : layers.back().top)) layers.push_back({top, step});
  };
  const auto add = [&](State actor, State partner, bool secondActs) {
    for (u64 left = general.ofActor[site.sites][actor]; left != 0; left &= left - 1) {
      const u32 rule = lowestBit(left);
      if (isLink && (partner == vacant || !general.fits(rule, partner, site.kind))) continue;
      Step step = stepOf(rule, site, secondActs);
      step.floor = floor;
      addUpTo(floor + within_[rule].least, step);
      addUpTo(floor + within_[rule].most, {Step::Other});
      floor += bounds_[rule].atAnyDegree;
      addUpTo(floor, idleStep(site));
    }
  };
  add(site.first, site.second, false);
  if (isLink) add(site.second, site.first, true);
  return layers;
}

GeneralSteps::Step GeneralSteps::idleStep(const Site& site) {
  return {.after = {site.first, site.second}, .linkKind = site.kind};
}

GeneralSteps::Step GeneralSteps::stepOf(u32 index, const Site& site, bool secondActs) const {
  const GeneralRule& rule = rules_->general.list[index];
  const bool picksItsPartner = picksAnyNeighbour(rule, rules_->states);
  if (picksItsPartner && !rule.picks[1].mustBe.has(site.second)) return idleStep(site);
  const std::span effects = std::span(rule.effects).first(rule.effectCount);
  const bool relinks =
      std::ranges::any_of(effects, [](const Effect& one) { return one.dropsLink() || one.gainsLink(); });
  Step step{
      relinks ? Step::Relink : Step::Other, static_cast<u8>(index), {site.first, site.second}, site.kind, secondActs};
  step.isJudged = !rule.onlyCounts.empty();
  if (logsEvents_ || effects.size() > 1) return step;

  const Effect& effect = effects[0];
  const bool isSure = rule.asks <= GeneralRule::Clock;
  const bool nodesAreKnown = rule.nodes == rule.siteNodes() || (rule.nodes == 2 && picksItsPartner);
  if (isSure && (rule.per == RatePer::Link || picksItsPartner) && movesItsLinkToAStranger(rule)) {
    step.kind = Step::Move;
  } else if (isSure && nodesAreKnown && rule.per == RatePer::Link && effect.kind == Effect::Switch && !seesEvents_) {
    step.kind = Step::Plain;
    step.fires = effect.linkKind != site.kind;
    step.linkKind = effect.linkKind;
  } else if (nodesAreKnown && effect.kind == Effect::Change && (isSure || (step.isJudged && effect.node == 0))) {
    step.secondActs = secondActs != (effect.node == 1);
    const State from = step.secondActs ? site.second : site.first;
    if (from == effect.state) return isSure ? idleStep(site) : Step{Step::Other};
    step.kind = isSure && canBePlain(from, effect.state) ? Step::Plain : Step::Change;
    step.fires = true;
    step.after[step.secondActs ? 1 : 0] = effect.state;
    step.changes[from] = -1;
    step.changes[effect.state] = 1;
  }
  return step;
}

bool GeneralSteps::canBePlain(State from, State to) const {
  const auto isWatched = [&](State state) {
    return rules_->channels.trackRow[state] != none || rules_->general.timedOf[state] != 0;
  };
  return !seesEvents_ && rules_->general.schedule.triggeredCount == 0 && !isWatched(from) && !isWatched(to);
}

}  // namespace coevo::cpu
