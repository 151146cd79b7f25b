#include "theory/course.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "coevo/core/stopping.hpp"
#include "theory/heterogeneous.hpp"
#include "theory/pair_equations.hpp"
#include "theory/reduction.hpp"

namespace coevo {
namespace {

/// The chance of each unknown chain's nodes to come from another's, when those of some stages go to `to`.
double chanceToBecome(const Chain& before, const std::vector<State>& after, StateSet from, State to, double share) {
  double chance = 1;
  for (std::size_t i = 0; i < after.size(); ++i) {
    const double moving = from.has(before[i]) ? share : 0;
    chance *= (after[i] == before[i] ? 1 - moving : 0) + (after[i] == to ? moving : 0);
  }
  return chance;
}

/// The unknowns count walks through different nodes, each of which moves by itself.
Eigen::VectorXd afterMoving(const std::vector<Chain>& chains, const Eigen::VectorXd& counts, StateSet from, State to,
                            double share) {
  Eigen::VectorXd moved = Eigen::VectorXd::Zero(counts.size());
  for (Eigen::Index i = 0; i < counts.size(); ++i) {
    const std::vector<State>& forwards = chains[i].states();
    const std::vector<State> backwards(forwards.rbegin(), forwards.rend());
    for (Eigen::Index j = 0; j < counts.size(); ++j) {
      const Chain& source = chains[j];
      if (source.length() != forwards.size() || source.kindsAt(0) != chains[i].kindsAt(0)) continue;
      const bool isItsOwnReverse = std::equal(source.states().begin(), source.states().end(), source.states().rbegin());
      moved[i] += counts[j] * chanceToBecome(source, forwards, from, to, share);
      if (!isItsOwnReverse) moved[i] += counts[j] * chanceToBecome(source, backwards, from, to, share);
    }
  }
  return moved;
}

/// A theory's unknowns, under rules that can be exchanged.
class ChangingEquations {
 public:
  ChangingEquations(const Scenario& scenario, const std::string& theory)
      : original_(scenario),
        reduction_(scenario),
        theory_(theory),
        parameters_(scenario.parameters),
        chains_(reduction_.scenario.model.theoryChains()) {
    if (kindOfTheory(scenario.model, theory) == TheoryKind::Heterogeneous) {
      cells_.emplace(reduction_.scenario, true);
    } else {
      system_ = systemOf(reduction_.scenario, theory_);
      unknowns_ = system_.start(reduction_.scenario.nodesInState);
      reached_ = statesPresent(unknowns_, reduction_.scenario.model.states.size());
    }
  }

  void setParameter(const std::string& name, double value) {
    parameters_[name] = value;
    boundAt_ = undefined;
    derivedFor_.reset();
  }

  /// Only the equations with few unknowns heed a `longestStep`.
  void advance(double from, double to, double horizon, double longestStep) {
    if (readsTheClock_) boundAt_ = undefined;  // since a rate may jump here
    if (cells_) {
      const auto rulesAt = [&](double time) { return bindAt(time) ? &reduction_.scenario : nullptr; };
      return cells_->advanceTo(to, horizon, rulesAt);
    }
    // The time since `from` is one more unknown. The solver may look beyond the end, where the rates may jump.
    const Eigen::Index size = unknowns_.size();
    const auto derivative = [&](const Eigen::Ref<const Eigen::VectorXd>& timed) {
      if (bindAt(std::clamp(from + timed[size], from, std::nextafter(to, from)))) takeSystem();
      Eigen::VectorXd slopes = Eigen::VectorXd::Ones(size + 1);
      slopes.head(size) = derivative_(timed.head(size));
      return slopes;
    };
    Eigen::VectorXd start(size + 1);
    start << unknowns_, 0;
    try {
      unknowns_ = integrate(derivative, start, {to - from}, negligibleCount, true, longestStep).col(0).head(size);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("counting from t = {:.6g}, {}", from, error.what()));
    }
  }

  bool heedsLongestStep() const { return !cells_; }
  bool canRunOn() const { return !cells_ && !readsTheClock_; }

  /// The counts at these times from now, in one go, since each new start of the solver costs many steps.
  Eigen::MatrixXd runOn(double now, const std::vector<double>& times, bool isTimeCourse) {
    COEVO_EXPECT(canRunOn());
    if (bindAt(now)) takeSystem();
    const Eigen::MatrixXd path = integrate(derivative_, unknowns_, times, negligibleCount, isTimeCourse);
    Eigen::MatrixXd found(original_.model.theoryChains().size(), path.cols());
    for (Eigen::Index i = 0; i < path.cols(); ++i) {
      unknowns_ = path.col(i);
      found.col(i) = counts();
    }
    return found;
  }

  void move(State from, State to, double share) {
    const StateSet stages = reduction_.reduced.stagesOf(StateSet::of(from));
    if (cells_) return cells_->moveNodes(stages, to, share);
    unknowns_ = afterMoving(system_.unknowns, unknowns_, stages, to, share);
    if (share > 0) reached_.add(StateSet::of(to));
    boundAt_ = undefined;
    derivedFor_.reset();
  }

  /// Of the original model's theoryChains().
  Eigen::VectorXd counts() const {
    if (!cells_) return reduction_.folded(system_.observe(unknowns_));
    Eigen::VectorXd found(chains_.size());
    for (Eigen::Index row = 0; row < found.size(); ++row) found[row] = cells_->count(chains_[row].chain);
    return reduction_.folded(found);
  }

  void describe(Theory& theory, bool withDegrees) const {
    if (!cells_) return;
    theory.account = cells_->account();
    if (withDegrees) theory.degrees.push_back(reduction_.byState(cells_->degrees()));
  }

 private:
  /// Gives whether the rules have changed.
  bool bindAt(double time) {
    const bool isSameTime = std::abs(time - boundAt_) <= 1e-15 * time;  // the solver's iterations differ by rounding
    if (isSameTime || (isDefined(boundAt_) && !readsTheClock_)) return false;
    reduction_.setTime(boundAt_ = time, parameters_);
    return true;
  }

  void takeSystem() {
    const std::vector<Rule>& rules = reduction_.scenario.rules;
    const auto differOnlyInRate = [](Rule one, const Rule& other) {
      one.rate = other.rate;
      return one == other;
    };
    if (system_.takeRates && derivedFor_ && std::ranges::equal(*derivedFor_, rules, differOnlyInRate))
      return system_.takeRates(rules);
    derivedFor_ = rules;
    system_ = systemOf(reduction_.scenario, theory_);
    reached_ = statesWithinReach(rules.data(), static_cast<u32>(rules.size()), reached_);
    derivative_ = withinReach(system_, rules, reached_);
  }

  const Scenario& original_;
  bool readsTheClock_ = original_.model.readsTheClock();
  Reduction reduction_;
  std::string theory_;
  Values parameters_;
  std::vector<NamedChain> chains_;
  double boundAt_ = undefined;

  // One or the other.
  std::optional<HeterogeneousEquations> cells_;
  OdeSystem system_;
  std::optional<std::vector<Rule>> derivedFor_;  ///< while nothing but the clock has changed since
  Derivative derivative_;
  Eigen::VectorXd unknowns_;
  StateSet reached_;
};

/// Takes the equations through the schedule, in steps that pass over no change.
class CourseOfEquations {
 public:
  CourseOfEquations(const Scenario& scenario, Theory& theory, bool isTimeCourse)
      : scenario_(scenario),
        schedule_(scenario.schedule),
        theory_(theory),
        isTimeCourse_(isTimeCourse),
        equations_(scenario, theory.name),
        variables_(schedule_.variablesAtStart),
        triggers_(schedule_.triggeredCount) {
    takeWhatIsDue();
  }

  Eigen::MatrixXd advance(const std::vector<double>& times) {
    const double begin = time_;
    span_ = times.back();
    Eigen::MatrixXd counts(scenario_.model.theoryChains().size(), times.size());
    for (Eigen::Index i = 0; i < counts.cols(); ++i) {
      if (nothingIsToCome() && equations_.canRunOn() && begin + times[i] > time_) {
        std::vector<double> rest(times.begin() + i, times.end());
        for (double& time : rest) time += begin - time_;
        counts.rightCols(counts.cols() - i) = equations_.runOn(time_, rest, isTimeCourse_);
        time_ = begin + times.back();
        break;
      }
      while (time_ < begin + times[i]) step(begin + times[i], begin + times.back());
      counts.col(i) = equations_.counts();
      equations_.describe(theory_, isTimeCourse_);
    }
    return counts;
  }

 private:
  struct Trigger {
    bool isArmed = false, isTaken = false;
    double gap = undefined;  ///< between its count and its level
  };

  bool nothingIsToCome() const {
    return scheduledDone_ == schedule_.scheduledCount && std::ranges::all_of(triggers_, &Trigger::isTaken);
  }

  void step(double until, double horizon) {
    scenario_.interruption.check();
    if (scheduledDone_ < schedule_.scheduledCount) until = std::min(until, schedule_.scheduled[scheduledDone_].time);
    until = nextJump(time_, until);
    const double length = std::max(std::min(stepOfRates(time_, until), stepOfTriggers_), shortestStep());
    double next = nextJump(time_, length < until - time_ ? time_ + length : until);
    const bool mayGoFurther = next == time_ + length && stepOfTriggers_ == unbounded && equations_.heedsLongestStep();
    if (mayGoFurther) next = endOfLikeSteps(next, until, length / 2);
    if (next - time_ > 1e-13 * next) equations_.advance(time_, next, horizon, mayGoFurther ? length / 2 : unbounded);
    lastStep_ = next - std::exchange(time_, next);
    takeWhatIsDue();
  }

  /// Each new start of the solver costs many steps. So it goes on for a while, if steps of that length still suit.
  double endOfLikeSteps(double from, double until, double length) const {
    constexpr u32 mostSteps = 48;
    for (u32 step = 0; step < mostSteps && from < until; ++step) {
      const double next = std::min(from + length, until);
      if (stepOfRates(from, next) < next - from || nextJump(std::nextafter(from, 0), next) < next) break;
      from = next;
    }
    return from;
  }

  /// The solver cannot step over one.
  double nextJump(double from, double until) const {
    for (const GeneralRule& rule : scenario_.rulesInFull) {
      if (rule.conditionReadsTheClock || rule.rateReadsTheClock)
        until = nextJumpOf(rule, {from, until}, variables_, scenario_.model.clockwork());
    }
    return until;
  }

  /// Within which a trigger is placed.
  double shortestStep() const { return 1e-9 * (time_ + span_); }

  /// A solver that has come to rest would stride over a short pulse. So no rate may cover much of its range in a step.
  double stepOfRates(double from, double until) const {
    if (!scenario_.model.readsTheClock()) return unbounded;
    const Clockwork clockwork = scenario_.model.clockwork();
    double length = until - from;
    for (const GeneralRule& rule : scenario_.rulesInFull) {
      const bool readsTheClock = rule.conditionReadsTheClock || rule.rateReadsTheClock;
      if (readsTheClock && rule.asks == GeneralRule::Network) length = std::min(length, span_ / 400);
      if (rule.asks != GeneralRule::Clock) continue;
      const auto swingIn = [&](Interval times) {
        const Interval rates = ratesDuring(rule, times, variables_, clockwork).values;
        return rates.most - rates.least;
      };
      const double whole = swingIn({0, scenario_.times.back()});
      while (length > shortestStep() && swingIn({from, from + length * (1 - 1e-6)}) > whole / 2) length /= 2;
    }
    return length;
  }

  void takeWhatIsDue() {
    takeTriggers();
    for (; scheduledDone_ < schedule_.scheduledCount && schedule_.scheduled[scheduledDone_].time <= time_;
         ++scheduledDone_) {
      carryOut(schedule_.scheduled[scheduledDone_].measure);
      takeTriggers();
    }
  }

  /// It also finds a step that takes a count at most half of the way to its level, at its last speed.
  void takeTriggers() {
    stepOfTriggers_ = unbounded;
    if (triggers_.empty()) return;
    const Eigen::VectorXd counts = equations_.counts();
    const double all = counts.head(std::ssize(scenario_.model.states)).sum();
    std::vector<Measure> due;
    for (std::size_t i = 0; i < triggers_.size(); ++i) {
      Trigger& trigger = triggers_[i];
      if (trigger.isTaken) continue;
      const auto& [level, measure] = schedule_.triggered[i];
      const double nodes = level.states.sum([&](u32 state) { return counts[state]; });
      const double gap = std::abs(nodes - level.nodesAmong(all));
      const double gained = std::exchange(trigger.gap, gap) - gap;
      stepOfTriggers_ = std::min(
          {stepOfTriggers_, 4 * lastStep_, span_ / 100, gained > 0 ? gap / gained * lastStep_ / 2 : unbounded});
      const bool holds = level.holdsFor(nodes, all);
      trigger.isTaken = holds && trigger.isArmed;
      trigger.isArmed = trigger.isArmed || !holds;
      if (trigger.isTaken) due.push_back(measure);
    }
    for (const Measure& measure : due) carryOut(measure);
    if (!due.empty()) takeTriggers();
  }

  void carryOut(const Measure& measure) {
    if (!measure.movesNodes()) {
      variables_[measure.variable] = measure.value;
      return equations_.setParameter(scenario_.model.variables()[measure.variable], measure.value);
    }
    const double nodes = equations_.counts()[measure.from];
    const double share = measure.kind == Measure::MoveShare ? measure.value : std::min(measure.value / nodes, 1.0);
    if (nodes > 0) equations_.move(measure.from, measure.to, share);
  }

  const Scenario& scenario_;
  const Schedule& schedule_;
  Theory& theory_;
  bool isTimeCourse_;
  ChangingEquations equations_;
  Variables variables_;
  std::vector<Trigger> triggers_;
  u32 scheduledDone_ = 0;
  double time_ = 0, span_ = 0, lastStep_ = 0, stepOfTriggers_ = unbounded;
};

}  // namespace

Advance courseOf(const Scenario& scenario, Theory& theory, bool isTimeCourse) {
  return [course = std::make_shared<CourseOfEquations>(scenario, theory, isTimeCourse)](
             const std::vector<double>& times) { return course->advance(times); };
}

}  // namespace coevo
