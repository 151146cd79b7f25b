#include "cpu/general_loop.hpp"

#include <bit>
#include <utility>

#include "coevo/core/fault.hpp"
#include "coevo/engine/general/thinning.hpp"
#include "cpu/general_look_ahead.hpp"

namespace coevo::cpu {

/// See GeneralThinning.
class GeneralLoop::Helper {
 public:
  void forget() { steps_.forget(); }

  void begin(const Realization& r, EventRecorder* recorder) {
    r_ = &r;
    recorder_ = recorder;
    chunk_.draw(r.random, r.status->draws, 0);
    lookAhead_.clear();
    placed_ = 0;
    const GeneralRules& rules = r.rules->general;
    eventsHaveSequels_ = r.layout->watch.seesEvents || r.layout->traits.hasStays || rules.schedule.triggeredCount > 0 ||
                         rules.countsDegrees;
  }

  void expect(const CandidateRates& rates, double count) {
    rates_ = &rates;
    nextSize_ = count < GeneralChunk::most - 32 ? static_cast<u32>(count) / 32 * 32 + 32 : GeneralChunk::most;
    stepsAreOutdated_ = true;
    placed_ = 0;
  }

  Sprint sprint(ListedNetwork& network, double stop, u32 most) {
    if (steps_.picksNeighbours())
      return hasKinds_ ? sprintWith<true, true>(network, stop, most) : sprintWith<false, true>(network, stop, most);
    return hasKinds_ ? sprintWith<true, false>(network, stop, most) : sprintWith<false, false>(network, stop, most);
  }

  double waitOf(u64 number, const ListedNetwork& network) {
    if (number >= chunk_.first() + chunk_.size()) drawChunk(number, network);
    at_ = static_cast<u32>(number - chunk_.first());
    return chunk_.draws().wait[at_];
  }

  Shortcut shortcut(const ListedNetwork& network) {
    ++takenSingly_;
    if (at_ >= placed_ || r_->status->time > steps_.lastTime()) return {Shortcut::Unknown};
    const auto [step, actor, partner] = chunk_.glance(network, at_, hasKinds_, steps_.picksNeighbours());
    if (hasKinds_) chunk_.prefetchKind(at_ + GeneralSites::margin, r_->linkKinds());
    lookAhead_.fetchListsAfter(network, at_);
    if (step->kind == Step::Move)
      return {Shortcut::Move, step->rule, vacant, actor, partner, chunk_.sites().slots[at_]};
    if (step->kind == Step::Plain && !step->fires) return {Shortcut::Nothing};
    const Verdict verdict = step->isJudged ? judge(network, at_, *step, actor) : Verdict::Accepted;
    if (verdict == Verdict::Rejected) return {Shortcut::Nothing};
    if (verdict == Verdict::Open || step->kind != Step::Change) return {Shortcut::Unknown};
    return {Shortcut::Change, step->rule, step->result(), actor};
  }

  GeneralCandidate candidate() {
    if (at_ >= placed_) chunk_.drawAllWhole(r_->random);
    return chunk_.candidate(r_->random, at_);
  }

  PickBits pickBits() const { return lookAhead_.pickBits(chunk_, r_->random, at_); }

  double rateAt(const ListedNetwork& network, u32 index, const NamedNodes& nodes) {
    double* remembered = placeOfRate(network, index, nodes[0]);
    return remembered != nullptr && *remembered >= 0 ? *remembered : workOutRate(network, index, nodes, remembered);
  }

  void see(u32 rule, const Deed& deed) const {
    if (recorder_ != nullptr) recorder_->afterDeed(*r_, rule, deed);
  }

 private:
  using Step = GeneralSteps::Step;

  /// On a candidate. If it is open, only an Attempt can tell.
  enum class Verdict : u8 { Rejected, Accepted, Open };

  [[gnu::noinline]] void drawChunk(u64 first, const ListedNetwork& network) {
    chunk_.draw(r_->random, first, nextSize_);
    lookAhead_.clear();
    placed_ = 0;
    if (rates_->total() == 0 || network.nodeSlots() == 0) return chunk_.findWaits();
    const bool isRunningOut = r_->status->time + GeneralChunk::most * rates_->meanWait() > steps_.lastTime();
    if (stepsAreOutdated_ || isRunningOut) steps_.prepare(network, *rates_, recorder_ != nullptr);
    stepsAreOutdated_ = false;
    hasKinds_ = r_->layout->traits.linkKinds > 0 && network.links() > 0;
    chunk_.place(network, steps_, hasKinds_);
    placed_ = chunk_.size();
    lookAhead(network);
  }

  /// That is worth its time only if many of the last chunk's candidates were more than plain.
  void lookAhead(const ListedNetwork& network) {
    const u32 demanding = chunk_.sites().demanding.size;
    if (32 * std::exchange(takenSingly_, 0) <= demanding) return;
    if (network.nodeSlots() > GeneralLookAhead::nodesThatStayInCache) {
      const auto mayFire = [&](u32 i, const Step& step, u32 actor) {
        return judge(network, i, step, actor) != Verdict::Rejected;
      };
      lookAhead_.survey(chunk_, network, hasKinds_, steps_.picksNeighbours(), mayFire);
    } else if (demanding > GeneralChunk::batch) {
      chunk_.drawAllWhole(r_->random);
    }
  }

  /// Takes plain steps with no branch, and between them those that can be taken at once.
  template <bool HasKinds, bool PicksNeighbours>
  [[gnu::noinline, gnu::flatten]] Sprint sprintWith(ListedNetwork& network, double stop, u32 most) {
    constexpr u32 longest = 127;  // so that a change of nodes fits in a byte
    const auto begin = static_cast<u32>(r_->status->draws - chunk_.first());
    if (begin >= placed_) return {};
    const std::size_t end = begin + std::min({most, longest, placed_ - begin});
    const double meanWait = rates_->meanWait();
    State* states = r_->states;
    LinkKind* kinds = r_->linkKinds();
    stop = std::min(stop, steps_.lastTime());
    double time = r_->status->time;
    GeneralSteps::NodeChanges changes{};
    u32 events = 0;
    u32 sinceLastEvent = 0;
    std::size_t i = begin;
    // Plain steps move no link, so the ends are read early, and no store waits to learn where it goes.
    Link nextEnds = chunk_.endsOf(network, i, PicksNeighbours);
    Link laterEnds = chunk_.endsOf(network, i + 1, PicksNeighbours);
    for (; i < end; ++i) {
      if (!PicksNeighbours) chunk_.prefetchLink(i + GeneralSites::margin);
      if (HasKinds) chunk_.prefetchKind(i + GeneralSites::margin, kinds);
      const double next = time + chunk_.draws().wait[i] * meanWait;
      const Link ends =
          std::exchange(nextEnds, std::exchange(laterEnds, chunk_.endsOf(network, i + 2, PicksNeighbours)));
      const u32 slot = chunk_.sites().slots[i];
      const Step& step = chunk_.stepAt(states, i, ends, HasKinds ? kinds[slot] : 0, PicksNeighbours);
      if (!(next < stop)) break;
      if (step.kind != Step::Plain) [[unlikely]] {
        const Verdict verdict = takeAtOnce(network, i, step, ends);
        if (verdict == Verdict::Open) break;
        const bool fired = verdict == Verdict::Accepted;
        time = next;
        events += u32{fired};
        sinceLastEvent = (sinceLastEvent + 1) & (u32{fired} - 1);
        nextEnds = chunk_.endsOf(network, i + 1, PicksNeighbours);  // again, since a link may have moved
        laterEnds = chunk_.endsOf(network, i + 2, PicksNeighbours);
        continue;
      }
      time = next;
      changes += step.changes;
      events += u32{step.fires};
      sinceLastEvent = (sinceLastEvent + 1) & (u32{step.fires} - 1);
      const auto [ofFirst, ofSecond] = step.after;
      if (HasKinds) kinds[slot] = step.linkKind;
      states[ends.second] = ofSecond;
      states[ends.first] = ofFirst;  // last, since a node by itself is both ends
    }
    r_->status->time = time;
    std::array<u32, maxStates>& nodes = r_->population().inState;
    for (u32 state = 0; state < r_->rules->states; ++state) nodes[state] += changes[state];
    return {static_cast<u32>(i - begin), events, sinceLastEvent};
  }

  /// Carries out a step that is not plain, if GeneralThinning would have nothing to do afterwards but count it.
  [[gnu::noinline, gnu::flatten]] Verdict takeAtOnce(ListedNetwork& network, u32 i, const Step& step, Link ends) {
    if (eventsHaveSequels_) return Verdict::Open;
    const u32 actor = either(step.secondActs, ends.second, ends.first);
    const u32 partner = either(step.secondActs, ends.first, ends.second);
    lookAhead_.fetchListsAfter(network, i);
    ++takenSingly_;
    if (step.kind == Step::Move) return moveAtOnce(network, i, step, actor, partner);
    const Verdict verdict = step.isJudged ? judge(network, i, step, actor) : Verdict::Accepted;
    if (verdict != Verdict::Accepted) return verdict;
    if (step.kind != Step::Change) return Verdict::Open;
    network.setState(actor, step.result());
    return Verdict::Accepted;
  }

  Verdict moveAtOnce(ListedNetwork& network, u32 i, const Step& step, u32 actor, u32 partner) const {
    const u32 target = lookAhead_.probedTarget(chunk_, network, i, r_->rules->general.list[step.rule]);
    if (target == none || !network.keepsItsRoomAfterAMoveTo(target)) return Verdict::Open;
    network.standOn(chunk_.sites().slots[i]);
    const bool isAStranger = target != actor && !network.linked(actor, target);
    if (!isAStranger) return Verdict::Open;
    network.move(actor, partner, target);
    return Verdict::Accepted;
  }

  /// A rate that is unsound or above its bound is left to an Attempt, which knows whether that is a fault.
  Verdict judge(const ListedNetwork& network, u32 i, const Step& step, u32 actor) {
    double* rate = placeOfRate(network, step.rule, actor);
    if (rate == nullptr) return Verdict::Open;
    if (*rate < 0) workOutRate(network, step.rule, {actor}, rate);
    if (*rate < 0 || *rate > r_->population().bounds[step.rule].atAnyDegree) return Verdict::Open;
    const double level = chunk_.candidate(r_->random, i).level;
    const double height = rates_->heightOf(level, steps_.bandAt(level).sites) - step.floor;
    return height < *rate ? Verdict::Accepted : Verdict::Rejected;
  }

  [[gnu::noinline]] double workOutRate(const ListedNetwork& network, u32 index, const NamedNodes& nodes,
                                       double* toRemember) const {
    const double rate = engine::rateAt(network, r_->rules->general.list[index], nodes);
    if (toRemember != nullptr && rate >= 0 && rate < unbounded) *toRemember = rate;
    return rate;
  }

  /// Null unless the rate there can be remembered.
  double* placeOfRate(const ListedNetwork& network, u32 index, u32 node) {
    const StateSet counted = r_->rules->general.list[index].onlyCounts;
    if (counted.empty() || network.degree(node) >= GeneralSteps::degrees) return nullptr;
    return &steps_.rateAt(index, network.degree(node), network.neighboursIn(node, counted));
  }

  const Realization* r_ = nullptr;
  EventRecorder* recorder_ = nullptr;
  bool hasKinds_ = false;
  bool eventsHaveSequels_ = false;  ///< such as a stay that begins, or a trigger or a bound to be looked at
  const CandidateRates* rates_ = nullptr;
  GeneralSteps steps_;
  bool stepsAreOutdated_ = true;
  GeneralChunk chunk_;
  GeneralLookAhead lookAhead_;
  u32 nextSize_ = 0;
  u32 placed_ = 0;  ///< the chunk's candidates, or 0 if their sites are outdated
  u32 at_ = 0;
  u32 takenSingly_ = 0;  ///< of the chunk's candidates
};

GeneralLoop::GeneralLoop() = default;
GeneralLoop::~GeneralLoop() = default;

void GeneralLoop::forget() {
  if (helper_) helper_->forget();
}

[[gnu::flatten]] void GeneralLoop::run(const Realization& r, const Job& job, double until, EventRecorder* recorder) {
  constexpr u32 stepsBetweenReports = 1 << 18;
  if (!helper_) helper_ = std::make_unique<Helper>();
  helper_->begin(r, recorder);
  runGeneralRules(*helper_, r, job.givens, job.chains.plan(), until, stepsBetweenReports);
  if (r.status->countOverflowed != 0) refuseOverflowedCount();
  if (const Fault& fault = r.population().fault; r.status->hasFault)
    throw InputError(describeFault(r.rules->general.list[fault.rule], fault));
}

}  // namespace coevo::cpu
