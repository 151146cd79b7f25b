// The configuration model, with degrees drawn from P(k) ~ k^-gamma exp(-k / kappa) for kmin <= k <= kmax.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "network/generators.hpp"

namespace coevo {
namespace {

/// With no cutoff given it is the structural one, sqrt(N), below which neighbours' degrees are uncorrelated.
u32 largestDegree(const Drawing& drawing) {
  if (drawing.has("kmax")) return drawing.degree("kmax");
  return drawing.has("kappa") ? drawing.nodes - 1 : static_cast<u32>(std::sqrt(drawing.nodes));
}

}  // namespace

Network drawPowerLaw(const Drawing& drawing) {
  const u32 least = drawing.degree("kmin");
  const u32 most = largestDegree(drawing);
  const double kappa = drawing.has("kappa") ? drawing.number("kappa") : HUGE_VAL;
  if (least < 1 || kappa == 0) throw drawing.refusal("kmin and kappa must be above 0");
  if (least > most) throw drawing.refusal(fmt::format("kmin is above kmax, which is {}", most));
  std::vector<double> cumulative(most - least + 1);  // of P(k) / P(kmin)
  for (u32 i = 0; i < cumulative.size(); ++i) {
    cumulative[i] = std::exp(-drawing.number("gamma") * std::log1p(static_cast<double>(i) / least) - i / kappa);
  }
  std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());

  NetworkDraws draws(drawing.seed, drawing.source, NetworkDraws::Stream::Degrees);
  const auto drawDegree = [&] {
    const auto found = std::lower_bound(cumulative.begin(), cumulative.end() - 1, draws.unit() * cumulative.back());
    return least + static_cast<u32>(found - cumulative.begin());
  };
  std::vector<u32> degrees(drawing.nodes);
  std::ranges::generate(degrees, drawDegree);

  // Each link has two ends, so the last degree is drawn again until the sum is even.
  constexpr int mostTries = 1'000'000;
  const u64 others = std::accumulate(degrees.begin(), degrees.end() - 1, u64{0});
  for (int tries = 0; (others + degrees.back()) % 2 == 1; ++tries) {
    if (tries == mostTries) throw drawing.refusal("the degrees add up to an odd number; change --nodes by 1");
    degrees.back() = drawDegree();
  }
  Network network = configurationModel({std::move(degrees), {}}, drawing.source, drawing.seed);
  network.account += fmt::format("; degrees drawn from {} to {}", least, most);
  return network;
}

}  // namespace coevo
