// Lattices of equal sides. The node at (x, y, z) has the number x + side y + side^2 z.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/generators.hpp"

namespace coevo {
namespace {

constexpr u32 mostDimensions = 6;

/// From a node to a neighbour.
using LatticeStep = std::array<std::int64_t, mostDimensions>;

/// One of each two opposite steps.
std::vector<LatticeStep> stepsOfLattice(const Drawing& drawing, u32 dimensions, u32 k) {
  const auto cube = static_cast<u32>(std::lround(std::pow(3, dimensions)));
  std::vector<LatticeStep> steps;
  if (dimensions == 1 && k > 0 && k % 2 == 0) {
    for (u32 distance = 1; distance <= k / 2; ++distance) steps.push_back({distance});
  } else if (k == 2 * dimensions) {
    for (u32 axis = 0; axis < dimensions; ++axis) steps.emplace_back()[axis] = 1;
  } else if (k == cube - 1) {  // Moore's neighbourhood: the cells of a cube that come after its centre
    for (u32 cell = cube / 2 + 1; cell < cube; ++cell) {
      LatticeStep& step = steps.emplace_back();
      for (u32 axis = 0, rest = cell; axis < dimensions; ++axis, rest /= 3) step[axis] = std::int64_t{rest % 3} - 1;
    }
  } else if (dimensions == 2 && k == 6) {
    steps = {{1, 0}, {0, 1}, {1, 1}};
  } else if (dimensions == 2 && k == 3) {
    steps = {{1, 0}, {0, 1}};
  } else {
    throw drawing.refusal(
        "k is 2d, or 3^d - 1 with the diagonals; it may also be 3 or 6 if d is 2, and any even number if d is 1");
  }
  return steps;
}

std::int64_t sideOfLattice(const Drawing& drawing, u32 dimensions) {
  const double side = std::floor(std::pow(drawing.nodes + 0.5, 1.0 / dimensions));
  if (std::llround(std::pow(side, dimensions)) == drawing.nodes) return std::llround(side);
  throw drawing.refusal(fmt::format("its sides are equal, so give --nodes {:.0f} or {:.0f}", std::pow(side, dimensions),
                                    std::pow(side + 1, dimensions)));
}

}  // namespace

Network drawLattice(const Drawing& drawing) {
  const auto dimensions = static_cast<u32>(drawing.number("d"));
  if (dimensions < 1 || dimensions > mostDimensions)
    throw drawing.refusal(fmt::format("d must be from 1 to {}", mostDimensions));
  const u32 k = drawing.degree("k");
  const std::int64_t side = sideOfLattice(drawing, dimensions);
  NetworkBuilder builder = drawing.begin(static_cast<double>(drawing.nodes) * k / 2);
  const std::vector<LatticeStep> steps = stepsOfLattice(drawing, dimensions, k);
  const bool isPeriodic = drawing.number("periodic") == 1;
  const bool isHoneycomb = k == 3;  // a square lattice with every other upright link left out
  if (isPeriodic && side < 3) throw drawing.refusal("a periodic lattice needs a side of 3 or more");
  if (isPeriodic && isHoneycomb && side % 2 == 1) throw drawing.refusal("a periodic honeycomb needs an even side");

  for (u32 node = 0; node < drawing.nodes; ++node) {
    for (const LatticeStep& step : steps) {
      if (isHoneycomb && step[1] == 1 && (node % side + node / side) % 2 == 1) continue;
      std::int64_t other = 0;
      bool crossesAnEdge = false;
      for (std::int64_t axis = 0, stride = 1; axis < dimensions; ++axis, stride *= side) {
        const std::int64_t place = node / stride % side + step[axis];
        crossesAnEdge = crossesAnEdge || place < 0 || place >= side;
        other += (place + side) % side * stride;
      }
      if (isPeriodic || !crossesAnEdge) builder.addLink(node, static_cast<u32>(other));
    }
  }
  return std::move(builder).finish();
}

}  // namespace coevo
