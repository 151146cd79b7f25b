#include "theory/heterogeneous.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "theory/starting_counts.hpp"

namespace coevo {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A cell on the edge gets its surroundings once it holds this share of a state's nodes.
constexpr double edgeTolerance = 1e-9;
/// Of a step, as a share of a state's nodes.
constexpr double stepTolerance = 1e-7;

double rateOf(const Cells::Move& move, const Neighbourhoods& rates, Index centre) {
  if (move.from == vacant) return rates.gains(move.to, centre);
  return move.to == vacant ? rates.losses(move.from, centre) : rates.conversions[centre](move.to, move.from);
}

/// Those that have a rate when no count is 0, or else all.
std::vector<Cells::Move> possibleMoves(std::vector<Rule> rules, const std::vector<OwnRule>& ownRules, Index states,
                                       bool takesAll) {
  for (const OwnRule& own : ownRules) {  // as the plain rules that make the same moves
    const RuleKind ofALink = own.kind == Effect::Cut ? RuleKind::Cut : RuleKind::Rewire;
    rules.push_back({own.kind == Effect::Change ? RuleKind::Spontaneous : ofALink, own.actor, own.partner, own.result,
                     0, 1, own.targets});
  }
  const Neighbourhoods rates(
      rules, {VectorXd::Constant(states, 4), MatrixXd::Ones(states, states), [](State, State, State) { return 1.0; }});
  std::vector<Cells::Move> moves;
  for (Index from = 0; from <= states; ++from) {
    for (Index to = 0; to <= states; ++to) {
      const Cells::Move move{from == states ? vacant : static_cast<State>(from),
                             to == states ? vacant : static_cast<State>(to)};
      bool possible = takesAll && from != to;
      for (Index centre = 0; from != to && centre < states; ++centre)
        possible = possible || rateOf(move, rates, centre) > 0;
      if (possible) moves.push_back(move);
    }
  }
  return moves;
}

/// The nodes by state, but not less than a millionth of all: what errors are measured against.
Eigen::RowVectorXd scaleOf(const MatrixXd& mass) {
  const Eigen::RowVectorXd nodes = mass.colwise().sum();
  return nodes.array().max(1e-6 * std::max(nodes.sum(), 1.0));
}

}  // namespace

HeterogeneousEquations::HeterogeneousEquations(const Scenario& scenario, bool rulesMayChange)
    : scenario_(scenario),
      rules_(scenario.rules),
      ownRules_(ownRulesOf(scenario)),
      ownRates_(ownRules_.size()),
      cells_(scenario.model.states.size(),
             possibleMoves(rules_, ownRules_, std::ssize(scenario.model.states), rulesMayChange)) {
  const Index states = std::ssize(scenario.model.states);
  const VectorXd random = Eigen::Map<const Eigen::VectorX<u32>>(scenario.randomInState.data(), states).cast<double>();
  const std::vector<NodeGroup> groups = startingGroups(scenario);
  std::vector<std::tuple<u32, Index, double>> masses;
  for (Index centre = 0; centre < states; ++centre) {
    for (const NodeGroup& group : groups) {
      const bool isRandom = group.state == vacant;
      if (isRandom ? random[centre] == 0 : group.state != centre) continue;
      const double nodes = group.nodes * (isRandom ? random[centre] / random.sum() : 1);
      const VectorXd others = random - VectorXd::Unit(states, centre) * (isRandom ? 1 : 0);
      // A hub is rare, but holds many triples.
      const double least =
          edgeTolerance / 1000 * static_cast<double>(scenario.nodes) / (group.nodes * (group.random + 1.0));
      if (least > 1) continue;
      forEachMultinomial(group.random, others / std::max(others.sum(), 1.0), least, [&](Cell cell, double chance) {
        for (Index state = 0; state < states; ++state) cell[state] += group.given[state];
        masses.emplace_back(cells_.add(cell), centre, nodes * chance);
      });
    }
  }
  addBirthCells();
  cells_.add(Cell(states, 0));
  cells_.settle();
  mass_ = MatrixXd::Zero(static_cast<Index>(cells_.size()), states);
  for (const auto& [cell, centre, mass] : masses) mass_(cell, centre) += mass;
}

void HeterogeneousEquations::addBirthCells() {
  const Index states = std::ssize(scenario_.model.states);
  birthCells_.clear();
  for (const Rule& rule : rules_) {
    if (rule.kind != RuleKind::Birth) continue;
    std::vector<BirthCell>& birthCells = birthCells_.emplace_back();
    forEachMultinomial(rule.links, VectorXd::Ones(states) / states, 0, [&](const Cell& cell, double chance) {
      birthCells.push_back({cells_.add(cell), std::log(chance) + rule.links * std::log(states)});
    });
  }
}

void HeterogeneousEquations::takeRules(std::vector<Rule> rules, std::vector<OwnRule> ownRules) {
  const auto birthsOf = [](const std::vector<Rule>& some) {
    std::vector<u32> links;
    for (const Rule& rule : some) {
      if (rule.kind == RuleKind::Birth) links.push_back(rule.links);
    }
    return links;
  };
  const bool birthsDiffer = birthsOf(rules) != birthsOf(rules_);
  rules_ = std::move(rules);
  ownRules_ = std::move(ownRules);
  ownRates_.assign(ownRules_.size(), {});
  if (!birthsDiffer) return;
  addBirthCells();
  cells_.settle();
  mass_.conservativeResizeLike(MatrixXd::Zero(static_cast<Index>(cells_.size()), mass_.cols()));
}

/// As if they did that at the rate 1 for the time -ln(1 - share), while all else stood still.
void HeterogeneousEquations::moveNodes(StateSet from, State to, double share) {
  std::vector<Rule> moving;
  for (State state = 0; state < mass_.cols(); ++state) {
    if (from.has(state)) moving.push_back({RuleKind::Spontaneous, state, vacant, to, 0, 1});
  }
  std::vector<Rule> rules = rules_;
  std::vector<OwnRule> ownRules = ownRules_;
  const double time = std::exchange(time_, 0);
  const double work = std::exchange(work_, 0);
  const double duration = -std::log(std::max(1 - share, 1e-14));
  takeRules(moving, {});
  advanceTo(duration, duration);
  takeRules(std::move(rules), std::move(ownRules));
  time_ = time;
  work_ = work;
}

double HeterogeneousEquations::countIn(const MatrixXd& mass, const Chain& chain) const {
  const MatrixXd& k = cells_.neighbours();
  if (chain.length() == 1) return mass.col(chain[0]).sum();
  if (chain.length() == 2) return mass.col(chain[1]).dot(k.col(chain[0]));
  return mass.col(chain[1]).dot(k.col(chain[0]).cwiseProduct(k.col(chain[2])));
}

HeterogeneousEquations::Derivative HeterogeneousEquations::derivative(const MatrixXd& mass) const {
  const MatrixXd& k = cells_.neighbours();
  const LowMoments moments{mass.colwise().sum(), k.transpose().lazyProduct(mass), [&](State a, State centre, State b) {
                             return countIn(mass, {a, centre, b});
                           }};
  Derivative result{MatrixXd::Zero(mass.rows(), mass.cols()), Neighbourhoods(rules_, moments)};
  addOwnRules(mass, moments, result);
  for (Index centre = 0; centre < mass.cols(); ++centre) {
    double* slopes = result.slopes.col(centre).data();
    for (const Cells::Move& move : cells_.moves()) {
      const double rate = rateOf(move, result.rates, centre);
      if (rate == 0) continue;
      const double* masses = mass.col(centre).data();
      const double* counts = move.from == vacant ? nullptr : k.col(move.from).data();
      const u32* next = move.next.data();
      for (Index cell = 0; cell < mass.rows(); ++cell) {
        const double moved = rate * masses[cell] * (counts != nullptr ? counts[cell] : 1);
        slopes[cell] -= moved;
        slopes[next[cell]] += moved;
      }
    }
  }
  for (const Neighbourhoods::Change& change : result.rates.changes) {
    VectorXd flux = change.rate * mass.col(change.from);
    if (change.partner != vacant) flux.array() *= k.col(change.partner).array();
    result.slopes.col(change.from) -= flux;
    if (change.to != vacant) result.slopes.col(change.to) += flux;
  }
  addBirths(result.rates, result.slopes);
  return result;
}

const std::vector<VectorXd>& HeterogeneousEquations::ownRates(const VectorXd& shares) const {
  const MatrixXd& k = cells_.neighbours();
  for (std::size_t i = 0; i < ownRules_.size(); ++i) {
    const Index known = ownRules_[i].dependsOnShares() ? 0 : ownRates_[i].size();
    ownRates_[i].conservativeResize(k.rows());
    for (Index cell = known; cell < k.rows(); ++cell) ownRates_[i][cell] = ownRules_[i].rateAt(k.row(cell), shares);
  }
  return ownRates_;
}

void HeterogeneousEquations::addOwnRules(const MatrixXd& mass, const LowMoments& moments, Derivative& result) const {
  Neighbourhoods& rates = result.rates;
  const auto forEachLink = [&](double flux, Index a, Index b) {
    return flux / (std::max(moments.links(a, b), 0.0) + negligibleCount);
  };
  const auto nodesIn = [&](u32 state) { return std::max(moments.nodes[state], 0.0); };
  const std::vector<VectorXd>& byCell = ownRates(rates.shares);
  for (std::size_t i = 0; i < ownRules_.size(); ++i) {
    const OwnRule& rule = ownRules_[i];
    const VectorXd flux = byCell[i].cwiseProduct(mass.col(rule.actor));
    result.fastestOwnRate += byCell[i].maxCoeff();
    if (rule.kind == Effect::Change) {
      result.slopes.col(rule.actor) -= flux;
      result.slopes.col(rule.result) += flux;
      for (Index centre = 0; centre < mass.cols(); ++centre) {
        rates.conversions[centre](rule.result, rule.actor) +=
            forEachLink(flux.dot(cells_.neighbours().col(centre)), centre, rule.actor);
      }
      continue;
    }
    for (State target = 0; target <= vacant; ++target) {  // a link that is cut goes nowhere
      if (rule.kind == Effect::Cut ? target != vacant : !rule.targets.has(target)) continue;
      const double toEach = target == vacant ? 1 : 1 / (rule.targets.sum(nodesIn) + nearlyNoNodes);
      const double share = target == vacant ? 1 : toEach * nodesIn(target);
      rates.losses(rule.actor, rule.partner) += forEachLink(share * flux.sum(), rule.actor, rule.partner);
      if (target != vacant) rates.gains(rule.actor, target) += toEach * flux.sum();
      for (const Cells::Move& move : cells_.moves()) {
        if (move.from != rule.partner || move.to != target) continue;
        result.slopes.col(rule.actor) -= share * flux;
        for (Index cell = 0; cell < flux.size(); ++cell)
          result.slopes(move.next[cell], rule.actor) += share * flux[cell];
      }
    }
  }
}

void HeterogeneousEquations::addBirths(const Neighbourhoods& rates, MatrixXd& slopes) const {
  for (std::size_t i = 0; i < rates.births.size(); ++i) {
    const Neighbourhoods::Birth& birth = rates.births[i];
    // The first of an empty population have none but their own kind to link to.
    const VectorXd shares = rates.shares.cwiseMax(0) + std::max(1 - rates.shares.cwiseMax(0).sum(), 0.0) *
                                                           VectorXd::Unit(slopes.cols(), birth.state);
    const VectorXd logShares = shares.array().max(1e-300).log();
    for (const BirthCell& birthCell : birthCells_[i]) {
      const double exponent = birthCell.logWays + cells_.neighbours().row(birthCell.cell).dot(logShares);
      if (exponent > -100) slopes(birthCell.cell, birth.state) += birth.rate * std::exp(exponent);
    }
  }
}

double HeterogeneousEquations::fastestOutflow(const Neighbourhoods& rates) const {
  MatrixXd forEachNeighbour = rates.losses;
  VectorXd besides = rates.gains.colwise().sum();
  for (const Neighbourhoods::Change& change : rates.changes) {
    (change.partner == vacant ? besides[change.from] : forEachNeighbour(change.partner, change.from)) += change.rate;
  }
  double fastest = 0;
  for (Index centre = 0; centre < besides.size(); ++centre) {
    forEachNeighbour.col(centre) += rates.conversions[centre].colwise().sum();
    fastest = std::max(fastest, (cells_.neighbours() * forEachNeighbour.col(centre)).maxCoeff() + besides[centre]);
  }
  return fastest;
}

bool HeterogeneousEquations::grow() {
  const Eigen::RowVectorXd inverse = scaleOf(mass_).cwiseInverse();
  const auto shareIn = [&](u32 cell) { return mass_.row(cell).cwiseProduct(inverse).maxCoeff(); };
  double onEdge = 0;
  bool due = false;
  for (const u32 cell : cells_.edge()) {
    onEdge += mass_.row(cell).sum();
    due = due || shareIn(cell) > edgeTolerance;
  }
  if (!due) {
    edgeShare_ = std::max(edgeShare_, onEdge / std::max(mass_.sum(), 1.0));
    return false;
  }
  // Those that will soon be due go along, so that growth comes in batches.
  for (const u32 cell : std::vector(cells_.edge())) {
    if (shareIn(cell) > edgeTolerance / 4) cells_.surround(cell);
  }
  cells_.settle();
  mass_.conservativeResizeLike(MatrixXd::Zero(static_cast<Index>(cells_.size()), mass_.cols()));
  return true;
}

void HeterogeneousEquations::refuseSlowness(double horizon) const {
  constexpr double trial = 3e8;  // some seconds of work
  constexpr double most = 1e11;  // about an hour
  if (work_ < trial || work_ * horizon < most * time_) return;
  throw InputError(fmt::format(
      "the heterogeneous equations are too large for these rates: {} equations would take about {:.2g} steps; "
      "use a shorter --t-end, or --theory triples",
      mass_.size(), work_ / static_cast<double>(mass_.size()) * horizon / time_));
}

/// Bogacki and Shampine's pair. The unknowns grow between steps, and the rates bound the stable step, which a
/// library's solver could not be told.
void HeterogeneousEquations::advanceTo(double time, double horizon, const RulesAt& rulesAt) {
  // `after` is the time since the step began. New rules may bring new cells.
  const auto slopesAt = [&](double after, MatrixXd mass) {
    const Scenario* changed = rulesAt ? rulesAt(std::min(time_ + after, std::nextafter(time, 0.0))) : nullptr;
    if (changed != nullptr) takeRules(changed->rules, ownRulesOf(*changed));
    if (mass.rows() < mass_.rows()) mass.conservativeResizeLike(MatrixXd::Zero(mass_.rows(), mass_.cols()));
    return derivative(mass);
  };
  Derivative first = slopesAt(0, mass_);
  while (time_ < time) {
    scenario_.interruption.check();
    if (grow() || first.slopes.rows() < mass_.rows()) first = slopesAt(0, mass_);
    // By Gershgorin, the eigenvalues lie in a disc that this keeps within the method's stable region.
    const double step = std::min({step_, 1.2 / (fastestOutflow(first.rates) + first.fastestOwnRate), time - time_});
    const MatrixXd second = slopesAt(step / 2, mass_ + step / 2 * first.slopes).slopes;
    const MatrixXd third = slopesAt(0.75 * step, mass_ + 0.75 * step * second).slopes;
    if (third.rows() > first.slopes.rows()) continue;
    MatrixXd next = mass_ + step / 9 * (2 * first.slopes + 3 * second + 4 * third);
    Derivative last = slopesAt(step, next);
    if (last.slopes.rows() > next.rows()) continue;
    const double error = ((step / 72 * (-5 * first.slopes + 6 * second + 8 * third - 9 * last.slopes))
                              .cwiseAbs()
                              .colwise()
                              .sum()
                              .array() /
                          scaleOf(next).array())
                             .maxCoeff() /
                         stepTolerance;
    if (!std::isfinite(error) || (time_ + step == time_ && step < time - time_)) {
      throw std::runtime_error(fmt::format("the solver stopped at t = {:.6g}", time_));
    }
    const bool reaches = step == time - time_;
    if (error > 1 || !reaches) step_ = step * std::clamp(0.9 / std::cbrt(error), 0.2, 3.0);
    work_ += static_cast<double>(mass_.size());
    refuseSlowness(horizon);
    if (error > 1) continue;
    time_ = reaches ? time : time_ + step;
    // Mass that has drained away would sink into denormal numbers, which are slow.
    mass_ = (next.array().abs() < 1e-100).select(0, next);
    first = std::move(last);
  }
}

MatrixXd HeterogeneousEquations::degrees() const {
  const VectorXd ofCell = cells_.neighbours().rowwise().sum();
  MatrixXd result = MatrixXd::Zero(static_cast<Index>(ofCell.maxCoeff()) + 1, mass_.cols());
  for (Index cell = 0; cell < ofCell.size(); ++cell) result.row(static_cast<Index>(ofCell[cell])) += mass_.row(cell);
  return result.cwiseMax(0);
}

std::string HeterogeneousEquations::account() const {
  return fmt::format("{} equations, cut off at degree {}, with at most {:.1e} of the nodes at the edge", mass_.size(),
                     cells_.neighbours().rowwise().sum().maxCoeff(), edgeShare_);
}

}  // namespace coevo
