#include "cpu/general_loop.hpp"

#include "coevo/engine/general/thinning.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {
namespace {

using GeneralStep = GeneralSteps::Step;

/// The CPU's helper of GeneralThinning. It draws a chunk of candidates at a time, and glances at all of them on the
/// network as it is then, so that their fetches from memory overlap. At a candidate's turn the glance still holds,
/// unless an event has touched one of its two nodes.
class ChunkHelper {
 public:
  ChunkHelper(const Realization& r, GeneralSteps& steps, EventRecorder* recorder)
      : r_(r), rules_(r.rules->general), steps_(steps), recorder_(recorder), first_(r.status->draws) {}

  void expect(const CandidateRates& rates, double count) {
    rates_ = &rates;
    size_ = count < GeneralDraws::most - 16 ? static_cast<u32>(count) / 16 * 16 + 16 : GeneralDraws::most;
    allAreOutdated_ = true;
    steps_.prepare(*r_.rules, r_.population().topClass);
  }

  GeneralCandidate candidate(u64 number, const ListedNetwork& network) {
    if (number == first_ + drawn_) drawChunk(number, network);
    at_ = static_cast<u32>(number - first_);
    return {draws_.wait[at_], draws_.level[at_], draws_.site[at_], draws_.firstPick[at_]};
  }

  Shortcut shortcut(const ListedNetwork& network) {
    Glance& seen = glances_[at_];
    if (allAreOutdated_ || isTouched(seen.actor) || isTouched(seen.partner)) [[unlikely]] {
      findSite(at_, network);
      seen = glanceAt(at_, network);
    }
    if (seen.kind == GeneralStep::Nothing) return {Shortcut::Nothing};
    if (seen.kind == GeneralStep::Move) return {Shortcut::Move, seen.step->rule, vacant, seen.actor, seen.partner};
    if (seen.kind != GeneralStep::Change || recorder_ != nullptr) return {Shortcut::Unknown};
    return {Shortcut::Change, seen.step->rule, seen.step->result, seen.actor};
  }

  double rateAt(const ListedNetwork& network, u32 index, const NamedNodes& nodes) {
    const GeneralRule& rule = rules_.list[index];
    if (rule.onlyCounts.empty() || network.degree(nodes[0]) >= GeneralSteps::degrees)
      return workOut(network, rule, nodes);
    double& rate =
        steps_.rateAt(steps_.ratesOf(index), network.degree(nodes[0]), network.neighboursIn(nodes[0], rule.onlyCounts));
    if (rate >= 0) return rate;
    const double found = workOut(network, rule, nodes);
    if (found >= 0 && found < unbounded) rate = found;
    return found;
  }

  void see(const ListedNetwork& network, u32 rule, const Deed& deed) {
    if (recorder_ != nullptr) recorder_->afterDeed(r_, rule, deed);
    if (deed.kind == Effect::Change) return seeChange(network, deed.node);
    allAreOutdated_ = allAreOutdated_ || deed.kind == Effect::Death;  // whose neighbours are not known any more
    for (const u32 node : {deed.node, deed.other, deed.target}) touch(node);
  }

  void seeChange(const ListedNetwork& network, u32 node) {
    touch(node);
    if (!steps_.remembersRates()) return;
    for (const u32 neighbour : std::span(network.neighbours(node), network.degree(node))) touch(neighbour);
  }

 private:
  struct Site {
    double height;
    u32 node, link;  ///< the one that it is not is 0
    Sites kind;
  };

  struct Glance {
    GeneralStep::Kind kind;
    const GeneralStep* step;
    u32 actor, partner;
  };

  // Nodes share these marks, which at worst costs a second glance.
  void touch(u32 node) { touchedIn_[node % touchedIn_.size()] = chunk_; }
  bool isTouched(u32 node) const { return touchedIn_[node % touchedIn_.size()] == chunk_; }

  /// Without a branch, which a CPU would mispredict.
  static u32 either(bool first, u32 a, u32 b) { return b ^ ((a ^ b) & (0 - static_cast<u32>(first))); }

  [[gnu::noinline]] static double workOut(const ListedNetwork& network, const GeneralRule& rule,
                                          const NamedNodes& nodes) {
    return engine::rateAt(network, rule, nodes);
  }

  void findSite(u32 i, const ListedNetwork& network) {
    const Sites kind = rates_->sitesOf(draws_.level[i]);
    sites_[i] = {rates_->heightOf(draws_.level[i], kind),
                 below(draws_.site[i], either(kind == OnNodes, network.nodeSlots(), 0)),
                 below(draws_.site[i], either(kind == OnLinks, network.links(), 0)), kind};
  }

  Glance glanceAt(u32 i, const ListedNetwork& network) const {
    const Site& site = sites_[i];
    if (site.kind > OnLinks) return {GeneralStep::Other, nullptr, 0, 0};
    const bool isLink = site.kind == OnLinks;
    const Link link = network.linkAt(site.link);
    const u32 degree = network.degree(site.node);
    const bool hasSecond = isLink | (degree > 0);
    const u32 first = either(isLink, link.first, site.node);
    const u32 second = either(isLink, link.second,
                              either(hasSecond, network.neighbours(site.node)[below(draws_.firstPick[i], degree)], 0));
    const GeneralSteps::Stack& stack =
        steps_.at(isLink, network.state(first), static_cast<State>(either(hasSecond, network.state(second), vacant)));
    u32 band = 0;
    for (u32 above = 1; above < stack.floors.size(); ++above) band += site.height >= stack.floors[above] ? 1 : 0;
    const GeneralStep& step = stack.steps[band];
    Glance seen{step.kind, &step, either(step.secondActs, second, first), either(step.secondActs, first, second)};
    if (!steps_.remembersRates()) return seen;

    const u32 counted = either(step.rates != 0, seen.actor, 0);
    const u32 row =
        either(step.rates != 0,
               r_.rules->channels.trackRow[lowestBit(rules_.list[step.rule].onlyCounts.bits | 1U << vacant)], 0);
    const double rate = steps_.rateAt(step.rates, network.degree(counted), r_.trackedCounts(row)[counted]);
    const u32 ifKnown = either(site.height - stack.floors[band] < rate, step.kind, GeneralStep::Nothing);
    seen.kind = static_cast<GeneralStep::Kind>(either(rate < 0, greater(step.kind, GeneralStep::Other), ifKnown));
    return seen;
  }

  [[gnu::noinline, gnu::flatten]] void drawChunk(u64 first, const ListedNetwork& network) {
    first_ = first;
    drawn_ = size_;
    allAreOutdated_ = false;
    chunk_ += 1;
    drawGeneralCandidates(r_.random, first, drawn_, draws_);
    for (u32 i = 0; i < drawn_; ++i) {
      findSite(i, network);
      network.prefetchNode(sites_[i].node);
      network.prefetchLink(sites_[i].link);
    }
    for (u32 i = 0; i < drawn_; ++i) {
      const u32 node = sites_[i].node;
      prefetch(network.neighbours(node) + below(draws_.firstPick[i], network.degree(node)));
      if (!steps_.remembersRates()) continue;
      network.prefetchList(node);
      prefetch(r_.trackedCounts(0) + node);
    }
    for (u32 i = 0; i < drawn_; ++i) glances_[i] = glanceAt(i, network);
    constexpr u32 nodesThatStayInCache = 2000;
    if (rules_.relinks && network.nodeSlots() > nodesThatStayInCache) fetchForRelinking(network);
  }

  void fetchForRelinking(const ListedNetwork& network) {
    std::array<u32, GeneralDraws::most> relinking;
    u32 count = 0;
    for (u32 i = 0; i < drawn_; ++i) {
      relinking[count] = i;
      count += glances_[i].kind >= GeneralStep::Relink ? 1 : 0;
    }
    std::array<u32, GeneralDraws::most * maxNamedNodes> involved;
    u32 nodes = 0;
    for (const u32 i : std::span(relinking).first(count)) {
      const Glance& seen = glances_[i];
      const GeneralRule& rule = rules_.list[seen.step->rule];
      NamedNodes named = {seen.actor, seen.partner};
      PickBits bits(r_.random, first_ + i, draws_.firstPick[i]);
      for (u32 place = 0; place < rule.nodes; ++place) {
        if (place >= rule.siteNodes()) named[place] = likelyPick(network, rule.picks[place], named, bits);
        if (named[place] == none) break;
        network.prefetchNode(involved[nodes++] = named[place]);
      }
    }
    for (const u32 node : std::span(involved).first(nodes)) network.prefetchForEditing(node);
  }

  /// It does not wait to see whether a stranger is one.
  static u32 likelyPick(const ListedNetwork& network, const NodePick& pick, const NamedNodes& named, PickBits& bits) {
    if (pick.isNearby()) return Picking(network, pick, named).draw(bits);
    constexpr int mostProbes = 8;
    for (int probe = 0; probe < mostProbes && !pick.byDegree; ++probe) {
      const u32 node = below(bits.next(), network.nodeSlots());
      if (pick.states.has(network.state(node))) return node;
    }
    return none;
  }

  const Realization& r_;
  const GeneralRules& rules_;
  GeneralSteps& steps_;
  EventRecorder* recorder_;
  const CandidateRates* rates_ = nullptr;
  u32 size_ = 0;  ///< of the next chunk

  u64 first_;
  u32 drawn_ = 0, at_ = 0;
  bool allAreOutdated_ = false;
  GeneralDraws draws_;
  std::array<Site, GeneralDraws::most> sites_;
  std::array<Glance, GeneralDraws::most> glances_;
  char8_t chunk_ = 0;  ///< its number, as far as that fits
  std::array<char8_t, 1 << 14> touchedIn_{};
};

}  // namespace

[[gnu::flatten]] void runGeneralTask(const Realization& r, double until, GeneralSteps& steps, EventRecorder* recorder) {
  constexpr u32 stepsBetweenReports = 1 << 18;
  SoloTeam team;
  ChunkHelper helper(r, steps, recorder);
  runGeneralRules(team, helper, r, until, stepsBetweenReports);
}

}  // namespace coevo::cpu
