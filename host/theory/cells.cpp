#include "theory/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "coevo/error.hpp"

namespace coevo {
namespace {

/// With these, the solver stays within about a gigabyte.
constexpr std::size_t mostEquations = 4'000'000;

std::optional<Cell> moved(Cell cell, State from, State to) {
  if (from != vacant && cell[from]-- == 0) return std::nullopt;
  if (to != vacant) ++cell[to];
  return cell;
}

double binomialChance(double count, double trials, double chance) {
  if (chance <= 0) return count == 0 ? 1 : 0;
  if (chance >= 1) return count == trials ? 1 : 0;
  return std::exp(std::lgamma(trials + 1) - std::lgamma(count + 1) - std::lgamma(trials - count + 1) +
                  count * std::log(chance) + (trials - count) * std::log1p(-chance));
}

}  // namespace

void forEachMultinomial(std::size_t degree, const Eigen::VectorXd& shares, double least,
                        const std::function<void(const Cell&, double)>& visit) {
  Cell cell(shares.size(), 0);
  const auto fill = [&](const auto& self, Eigen::Index state, std::size_t left, double chance) -> void {
    if (state + 1 == shares.size()) {
      cell[state] = static_cast<char32_t>(left);
      return visit(cell, chance);
    }
    const double rest = shares.tail(shares.size() - state).sum();
    const double share = rest > 0 ? shares[state] / rest : 1;
    const auto chanceOf = [&](std::size_t count) {
      return chance * binomialChance(static_cast<double>(count), static_cast<double>(left), share);
    };
    const auto matters = [&](double own) { return own > 0 && own >= least; };
    // The chances fall away on both sides of the mode.
    std::size_t count = std::min(left, static_cast<std::size_t>(static_cast<double>(left + 1) * share));
    while (count > 0 && matters(chanceOf(count - 1))) --count;
    for (; count <= left; ++count) {
      const double own = chanceOf(count);
      if (!matters(own)) return;
      cell[state] = static_cast<char32_t>(count);
      self(self, state + 1, left - count, own);
    }
  };
  fill(fill, 0, degree, 1);
}

u32 Cells::add(const Cell& cell) {
  const auto [entry, isNew] = numbers_.try_emplace(cell, static_cast<u32>(cells_.size()));
  const u32 number = entry->second;
  if (!isNew) return number;
  if ((cells_.size() + 1) * states_ > mostEquations) {
    throw InputError(
        fmt::format("the heterogeneous equations are too large: {} states, with degrees such as {}, need more than {} "
                    "equations; use --theory triples",
                    states_, std::accumulate(cell.begin(), cell.end(), 0U), mostEquations));
  }
  cells_.push_back(cell);
  edge_.push_back(number);
  for (Move& move : moves_) {
    const auto find = [&](const std::optional<Cell>& other) { return other ? numbers_.find(*other) : numbers_.end(); };
    const auto after = find(moved(cell, move.from, move.to));
    move.next.push_back(after != numbers_.end() ? after->second : number);
    if (const auto before = find(moved(cell, move.to, move.from)); before != numbers_.end())
      move.next[before->second] = number;
  }
  return number;
}

void Cells::surround(u32 cell) {
  for (const Move& move : moves_) {
    if (move.next[cell] != cell) continue;
    if (const std::optional<Cell> next = moved(cells_[cell], move.from, move.to)) add(*next);
  }
}

void Cells::settle() {
  const Eigen::Index known = neighbours_.rows();
  neighbours_.conservativeResize(std::ssize(cells_), static_cast<Eigen::Index>(states_));
  for (Eigen::Index i = known; i < neighbours_.rows(); ++i) {
    for (Eigen::Index state = 0; state < neighbours_.cols(); ++state) neighbours_(i, state) = cells_[i][state];
  }
  std::erase_if(edge_, [&](u32 cell) {
    return std::ranges::all_of(moves_, [&](const Move& move) {
      return move.next[cell] != cell || (move.from != vacant && cells_[cell][move.from] == 0);
    });
  });
}

}  // namespace coevo
