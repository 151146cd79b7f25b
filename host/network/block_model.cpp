// The stochastic block model. The nodes are numbered block by block, and each pair is linked independently, with a
// chance that depends on its two blocks.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "network/generators.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostBlocks = 2000;

std::vector<double> sizesOfBlocks(const Drawing& drawing) {
  if (drawing.has("sizes")) {
    const std::vector<double>& sizes = drawing.parameters.at("sizes");
    if (drawing.has("groups")) throw drawing.refusal("give groups or sizes, and not both");
    if (sizes.size() > mostBlocks || std::ranges::min(sizes) < 1)
      throw drawing.refusal(fmt::format("give up to {} sizes of 1 or more", mostBlocks));
    const double sum = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    if (sum != drawing.nodes)
      throw drawing.refusal(fmt::format("the sizes add up to {}; drop --nodes, or give groups in their place", sum));
    return sizes;
  }
  const auto groups = static_cast<u32>(drawing.number("groups"));
  const std::size_t most = std::min<std::size_t>(mostBlocks, drawing.nodes);
  if (groups < 1 || groups > most) throw drawing.refusal(fmt::format("groups must be from 1 to {}", most));
  std::vector<double> sizes(groups, std::floor(static_cast<double>(drawing.nodes) / groups));
  for (u32 block = 0; block < drawing.nodes % groups; ++block) ++sizes[block];
  return sizes;
}

/// Row by row.
std::vector<double> givenChances(const Drawing& drawing, std::size_t blocks) {
  const std::vector<double>& chances = drawing.parameters.at("p");
  if (chances.size() != blocks * blocks)
    throw drawing.refusal(fmt::format("p must have {} chances, row by row, for {} blocks", blocks * blocks, blocks));
  for (std::size_t cell = 0; cell < chances.size(); ++cell) {
    if (chances[cell] != chances[cell % blocks * blocks + cell / blocks]) throw drawing.refusal("p must be symmetric");
  }
  return chances;
}

/// With k and mix, a node of a block of size n expects (1 - mix) k links within it, so p_in = (1 - mix) k / (n - 1).
/// The other mix k N / 2 links are spread evenly over the (N^2 - sum of n^2) / 2 pairs between blocks.
std::vector<double> chancesOfLinks(const Drawing& drawing, const std::vector<double>& sizes) {
  const bool byDegree = drawing.has("k") || drawing.has("mix");
  const bool byTwoChances = drawing.has("p_in") || drawing.has("p_out");
  if (std::ranges::count(std::array{byDegree, byTwoChances, drawing.has("p")}, true) > 1 ||
      drawing.has("p_in") != drawing.has("p_out")) {
    throw drawing.refusal("give k and mix, or p_in and p_out, or the matrix p");
  }
  const std::size_t blocks = sizes.size();
  if (drawing.has("p")) return givenChances(drawing, blocks);

  const auto chanceOf = [&](double links, double pairs) {
    if (links > pairs) throw drawing.refusal("there are too few pairs of nodes for these k and mix");
    return links == 0 ? 0 : links / pairs;
  };
  const double nodes = drawing.nodes;
  const double pairsBetween = (nodes * nodes - std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.0)) / 2;
  const double k = byDegree ? drawing.number("k") : 0;
  const double mix = byDegree ? drawing.number("mix") : 0;
  std::vector<double> chances(blocks * blocks,
                              byDegree ? chanceOf(mix * k * nodes / 2, pairsBetween) : drawing.number("p_out"));
  for (std::size_t block = 0; block < blocks; ++block) {
    chances[block * blocks + block] = byDegree ? chanceOf((1 - mix) * k, sizes[block] - 1) : drawing.number("p_in");
  }
  return chances;
}

/// Calls `take` for each of so many cells with this chance. The gaps between them are geometric, so the time goes with
/// the number that are taken.
template <class Take>
void takeWithChance(u64 cells, double chance, NetworkDraws& draws, const Take& take) {
  for (u64 cell = 0; chance > 0; ++cell) {
    const double gap = chance == 1 ? 0 : std::floor(logarithm(draws.unit()) / std::log1p(-chance));
    if (!(gap < static_cast<double>(cells - cell))) return;
    cell += static_cast<u64>(gap);
    take(cell);
  }
}

}  // namespace

Network drawBlocks(const Drawing& drawing) {
  const std::vector<double> sizes = sizesOfBlocks(drawing);
  const std::vector<double> chances = chancesOfLinks(drawing, sizes);
  const std::size_t blocks = sizes.size();
  double links = 0;
  for (std::size_t cell = 0; cell < chances.size(); ++cell)
    links += chances[cell] * sizes[cell / blocks] * sizes[cell % blocks] / 2;
  NetworkBuilder builder = drawing.begin(links);
  NetworkDraws draws(drawing.seed, drawing.source);

  std::vector<u64> starts = {0};
  for (const double size : sizes) starts.push_back(starts.back() + static_cast<u64>(size));
  for (std::size_t a = 0; a < blocks; ++a) {
    for (std::size_t b = a; b < blocks; ++b) {
      const u64 columns = starts[b + 1] - starts[b];
      takeWithChance((starts[a + 1] - starts[a]) * columns, chances[a * blocks + b], draws, [&](u64 cell) {
        const auto first = static_cast<u32>(starts[a] + cell / columns);
        const auto second = static_cast<u32>(starts[b] + cell % columns);
        if (first < second) builder.addLink(first, second);  // within a block, each pair has two cells
      });
    }
  }
  return std::move(builder).finish();
}

}  // namespace coevo
