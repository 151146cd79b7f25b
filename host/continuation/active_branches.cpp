#include <algorithm>
#include <numeric>

#include "continuation/invasion.hpp"
#include "continuation/steady_curve.hpp"

namespace coevo {
namespace {

using Place = SteadyCurve::Place;

/// A branch is left here, where it is about to meet the inactive one.
constexpr double leastActiveShare = 1e-5;
/// In position. A branch is followed this far outside the range, since it may fold there and come back.
constexpr double excursion = 7;

double turning(const Place& place) { return place.tangent[place.tangent.size() - 1]; }

/// The real part over the size of the complex eigenvalue that is nearest to the imaginary axis, or 1 if there is none.
double damping(const Place& place) {
  double nearest = 1;
  for (const std::complex<double> value : place.eigenvalues) {
    if (value.imag() != 0 && std::abs(value.real() / std::abs(value)) < std::abs(nearest))
      nearest = value.real() / std::abs(value);
  }
  return nearest;
}

/// Walks one way along a curve, and keeps the points of each stretch that lies in the range.
class Walk {
 public:
  Walk(const Family& family, const SteadyCurve& curve)
      : family_(family),
        curve_(curve),
        low_(family.positionOf(family.values().front())),
        high_(family.positionOf(family.values().back())) {}

  /// The first stretch begins with `place`, whose parameter has this value. Gives whether it came round to it again.
  bool run(Place place, double value) {
    stretches = {{pointAt(place, "", value)}};
    double length = 0.02;
    for (int steps = 0; steps < 5000 && length > 1e-7 && !closed_; ++steps) {
      const bool inside = place.position() > low_ - 0.5 && place.position() < high_ + 0.5;
      // Within the range, steps are short enough to draw the curve. Outside it, they only look for a way back.
      const double longestStep = inside ? 0.25 : 1.0;
      const double largestShift = inside ? std::max((high_ - low_) / 40, 1e-3) : 0.5;  // of the parameter's position
      length = std::min({length, longestStep, largestShift / std::abs(turning(place))});
      const std::optional<Place> next = curve_.step(place, length);
      if (!next || next->tangent.dot(place.tangent) < 0.99) {
        length /= 2;
        continue;
      }
      if (std::max(std::abs(turning(place)), std::abs(turning(*next))) < 1e-7) break;  // a continuum at one value
      record(place, *next, length);
      place = *next;
      length *= 1.5;
      const bool fades =
          family_.activeShare(curve_.unknownsAt(place.where)) < leastActiveShare || place.where.minCoeff() < -40;
      if (fades || place.position() < low_ - excursion || place.position() > high_ + excursion) break;
    }
    return closed_;
  }

  std::vector<Branch> stretches;

 private:
  struct Stop {
    double length;
    BranchPoint point;
  };

  BranchPoint pointAt(const Place& place, const std::string& landmark, double value) const {
    const double growth = std::max(place.eigenvalues.real().maxCoeff(), invasionAt(place, value));
    return {value, curve_.unknownsAt(place.where), growth, landmark};
  }

  /// The curve knows only the states that are present on it. Outside the range, where no point is kept, it is not
  /// worked out.
  double invasionAt(const Place& place, double value) const {
    constexpr double margin = 0.5;  // more than a step that ends in the range
    if (place.position() < low_ - margin || place.position() > high_ + margin) return -HUGE_VAL;
    const auto [known, isNew] = invasionRates_.try_emplace({place.where.begin(), place.where.end()});
    if (isNew) known->second = invasionRate(family_, value, curve_.unknownsAt(place.where));
    return known->second;
  }

  /// Adds what lies on a step, in order: landmarks, the values asked for, and its end.
  void record(const Place& from, const Place& to, double length) {
    const auto placeAt = [&](double along) {
      return curve_.step(from, along).value_or(along < length / 2 ? from : to);
    };
    std::vector<Stop> stops;
    std::vector<std::pair<double, double>> ends = {
        {0, from.position()}};  // of the parts on which the parameter is monotone
    for (const auto& [landmark, sign] : {std::pair("fold", &turning), {"hopf", &damping}}) {
      if ((sign(from) < 0) == (sign(to) < 0)) continue;
      const auto measure = sign;
      const double along =
          findZero([&](double there) { return measure(placeAt(there)); }, 0, sign(from), length, sign(to));
      const Place place = placeAt(along);
      if (std::abs(sign(place)) > 1e-5) continue;  // a jump, as when a pair of eigenvalues turns complex
      stops.push_back({along, pointAt(place, landmark, family_.valueAt(place.position()))});
      if (sign == &turning) ends.emplace_back(along, place.position());
    }
    const auto invasion = [&](const Place& place) { return invasionAt(place, family_.valueAt(place.position())); };
    const double invasionBefore = invasion(from);
    const double invasionAfter = invasion(to);
    if (std::isfinite(invasionBefore + invasionAfter) && (invasionBefore < 0) != (invasionAfter < 0)) {
      const double along =
          findZero([&](double there) { return invasion(placeAt(there)); }, 0, invasionBefore, length, invasionAfter);
      const Place place = placeAt(along);
      stops.push_back({along, pointAt(place, "invasion", family_.valueAt(place.position()))});
    }
    ends.emplace_back(length, to.position());
    for (std::size_t i = 1; i < ends.size(); ++i) {
      for (const double value : family_.values()) {
        const double before = ends[i - 1].second - family_.positionOf(value);
        const double after = ends[i].second - family_.positionOf(value);
        // Where the model ends at a value, a walk only comes near it.
        constexpr double near = 1e-6;
        if (std::abs(before) < near || (before * after > 0 && std::abs(after) >= near)) continue;
        const auto offset = [&](double there) { return placeAt(there).position() - family_.positionOf(value); };
        const double along =
            before * after > 0 ? ends[i].first : findZero(offset, ends[i - 1].first, before, ends[i].first, after);
        stops.push_back({along, pointAt(placeAt(along), "", value)});
      }
    }
    if (length > 1e-3) stops.push_back({length, pointAt(to, "", family_.valueAt(to.position()))});
    std::ranges::stable_sort(stops, {}, &Stop::length);
    for (const Stop& stop : stops) keep(stop.point);
  }

  void keep(const BranchPoint& point) {
    if (closed_) return;
    const BranchPoint& first = stretches.front().front();
    closed_ = point.value == first.value && point.unknowns.isApprox(first.unknowns, 1e-6);
    if (point.value >= family_.values().front() && point.value <= family_.values().back()) {
      stretches.back().push_back(point);
    } else if (!stretches.back().empty()) {
      stretches.emplace_back();
    }
  }

  const Family& family_;
  const SteadyCurve& curve_;
  double low_, high_;
  bool closed_ = false;
  mutable std::map<std::vector<double>, double> invasionRates_;  ///< by place, since each is asked for several times
};

std::optional<Place> startOn(const SteadyCurve& curve) {
  std::optional<Place> start = curve.start();
  if (start && start->isolated)
    start->isolated = start->eigenvalues.cwiseAbs().minCoeff() > 1e-9 * start->eigenvalues.cwiseAbs().maxCoeff();
  return start;
}

/// At a consensus the equations keep a trace of the other states, since those are no targets once they are nearly
/// empty.
Eigen::VectorXd withoutTraces(const OdeSystem& system, Eigen::VectorXd unknowns) {
  const Eigen::VectorXd given = unknowns;
  for (Eigen::Index i = 0; i < unknowns.size(); ++i) {
    for (const State state : system.unknowns[i].states())
      unknowns[i] = given[state] < 1000 * nearlyNoNodes ? 0 : unknowns[i];
  }
  return unknowns;
}

void follow(const Family& family, double value, const Eigen::VectorXd& unknowns, ActiveBranches& found) {
  SteadyCurve curve(family, value, unknowns);
  std::optional<Place> start = startOn(curve);
  if (!start) return;
  found.metContinuum = found.metContinuum || !start->isolated;
  if (!start->isolated && !found.heldNodes && family.scenario().model.active.empty()) {
    curve.holdNodesFixed();
    start = startOn(curve);
    found.heldNodes = start && start->isolated;
    if (!found.heldNodes) return;
  }
  const auto isKnown = [&](const BranchPoint& point) {
    return point.value == value && point.unknowns.isApprox(curve.unknownsAt(start->where), 1e-4);
  };
  if (!start->isolated ||
      std::ranges::any_of(found.branches, [&](const Branch& branch) { return std::ranges::any_of(branch, isKnown); }))
    return;

  Walk up(family, curve);
  if (!up.run(*start, value)) {
    start->tangent = -start->tangent;
    Walk down(family, curve);
    down.run(*start, value);
    up.stretches[0].insert(up.stretches[0].begin(), down.stretches[0].rbegin(), down.stretches[0].rend() - 1);
    up.stretches.insert(up.stretches.end(), down.stretches.begin() + 1, down.stretches.end());
  }
  std::ranges::copy_if(up.stretches, std::back_inserter(found.branches),
                       [](const Branch& branch) { return !branch.empty(); });
}

/// Where states compete, a start with equal shares first comes near a steady state that may be unstable, and then
/// leaves it by the solver's noise.
void followCompetition(const Family& family, double value, const Eigen::VectorXd& end, ActiveBranches& found) {
  const OdeSystem system = family.at(value);
  const Scenario& scenario = family.scenario();
  const double awhile = 30 * timeScalesOf(scenario).shortest;
  const Eigen::VectorXd passing =
      solutionOf(system.derivative, system.start(scenario.nodesInState), negligibleCount)({awhile});
  const Eigen::VectorXd settled = withoutTraces(system, end);
  follow(family, value, settled, found);
  if (settled.minCoeff() <= 0) follow(family, value, withoutTraces(system, passing), found);
}

/// The scenario's own start, and one with nearly all nodes active. If a state that is active does not bring all the
/// others with it, as a strain does not bring another, it also gets a start to itself.
std::vector<std::vector<u32>> startsToTry(const Scenario& scenario) {
  const std::vector<State>& active = scenario.model.active;
  const std::vector<u32>& own = scenario.nodesInState;
  const auto filledWith = [&](std::vector<u32> nodes, State state) {
    for (u32& count : nodes) count /= 100;
    nodes[state] += std::accumulate(own.begin(), own.end(), 0U) - std::accumulate(nodes.begin(), nodes.end(), 0U);
    return nodes;
  };
  std::vector<std::vector<u32>> starts = {own};
  if (active.empty()) return starts;
  starts.push_back(filledWith(own, active[0]));

  std::vector<u32> inactive = own;
  for (const State state : active) inactive[state] = 0;
  for (const State state : active) {
    const std::vector<u32> alone = filledWith(inactive, state);
    const StateSet reached = statesWithinReach(scenario.rules.data(), static_cast<u32>(scenario.rules.size()),
                                               statesPresent(alone, alone.size()));
    if (!std::ranges::all_of(active, [&](State other) { return reached.has(other); })) starts.push_back(alone);
  }
  return starts;
}

}  // namespace

ActiveBranches activeBranches(const Family& family) {
  const std::vector<std::vector<u32>> starts = startsToTry(family.scenario());
  ActiveBranches found;
  const std::size_t last = family.values().size() - 1;
  for (const std::size_t index : {last, 3 * last / 4, last / 2, last / 4, std::size_t{0}}) {
    for (const std::vector<u32>& nodes : starts) {
      try {
        const Eigen::VectorXd unknowns = family.settle(family.values()[index], nodes).mean;
        if (!(family.activeShare(unknowns) > leastActiveShare && unknowns.maxCoeff() > 0)) continue;
        (family.scenario().model.active.empty() ? followCompetition : follow)(family, family.values()[index], unknowns,
                                                                              found);
      } catch (const InputError&) {
        throw;
      } catch (const std::runtime_error& error) {
        if (found.unsettledStarts++ == 0) found.firstCause = error.what();
      }
    }
  }
  return found;
}

}  // namespace coevo
