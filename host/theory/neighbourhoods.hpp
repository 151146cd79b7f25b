// How a node's state and neighbours change, given the network's counts. The heterogeneous equations are this for each
// make-up of a neighbourhood, and the triple equations are their moments.
#pragma once

#include <Eigen/Core>
#include <functional>

#include "model/chain.hpp"

namespace coevo {

/// Counts below this are beneath a solver's notice.
inline constexpr double negligibleCount = 1e-20;

/// A state with far fewer nodes than this is empty: nothing is rewired or attached to it. The equations
/// as printed leave that out, and would then give links to a state that has no nodes.
inline constexpr double nearlyNoNodes = 1e-9;

struct LowMoments {
  Eigen::VectorXd nodes;
  Eigen::MatrixXd links;  ///< (neighbour, centre)
  /// The chain count of (a, centre, b). It is asked only for centres that change by contact.
  std::function<double(State a, State centre, State b)> walks;
};

struct Neighbourhoods {
  Neighbourhoods(const std::vector<Rule>& rules, const LowMoments& moments);

  /// A centre changes state, or dies if `to` is vacant. With a `partner`, the rate is for each such neighbour.
  struct Change {
    State from, to, partner;
    double rate;
  };

  /// A newborn's neighbours are multinomial, by `shares`.
  struct Birth {
    State state;
    double links, rate;
  };

  std::vector<Eigen::MatrixXd> conversions;  ///< by centre, then (to, from): for each neighbour
  Eigen::MatrixXd losses;                    ///< (neighbour, centre): for each neighbour
  Eigen::MatrixXd gains;                     ///< (neighbour, centre): for each centre
  std::vector<Change> changes;
  std::vector<Birth> births;
  Eigen::VectorXd shares;
};

}  // namespace coevo
