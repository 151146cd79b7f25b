// The neighbourhoods that the heterogeneous equations keep track of.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <string>
#include <unordered_map>

#include "model/chain.hpp"

namespace coevo {

/// A node's number of neighbours in each state. It is a string only so that it has a hash.
using Cell = std::u32string;

/// Calls visit(cell, chance) for each way to give `degree` neighbours their states, unless it is less likely than
/// `least`. The shares add up to 1.
void forEachMultinomial(std::size_t degree, const Eigen::VectorXd& shares, double least,
                        const std::function<void(const Cell&, double)>& visit);

/// A set of cells that grows, with the moves between them. Its shape follows the mass, so it is far smaller than
/// all cells up to some degree.
class Cells {
 public:
  /// A neighbour changes state. It comes from or goes to nowhere if that state is vacant.
  struct Move {
    State from, to;
    std::vector<u32> next = {};  ///< by cell: where it leads, or the cell itself if that is not in the set
  };

  Cells(std::size_t states, std::vector<Move> moves) : states_(states), moves_(std::move(moves)) {}

  std::size_t size() const { return cells_.size(); }
  const std::vector<Move>& moves() const { return moves_; }

  /// Gives its number. Throws InputError if the equations would become too many.
  u32 add(const Cell& cell);
  /// Adds all that the moves lead to from a cell.
  void surround(u32 cell);

  /// After additions, brings the two below up to date.
  void settle();
  /// A row for each cell, and a column for each state.
  const Eigen::MatrixXd& neighbours() const { return neighbours_; }
  /// The cells from which some move leads out of the set.
  const std::vector<u32>& edge() const { return edge_; }

 private:
  std::size_t states_;
  std::vector<Move> moves_;
  std::vector<Cell> cells_;
  std::unordered_map<Cell, u32> numbers_;
  Eigen::MatrixXd neighbours_;
  std::vector<u32> edge_;
};

}  // namespace coevo
