// Any one graph with the degrees (Havel and Hakimi), and then a Markov chain of swaps whose limit is uniform.
// Matching stubs at random and erasing the loops and repeats would change the degrees of hubs.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "network/builder.hpp"
#include "network/generators.hpp"

namespace coevo {
namespace {

/// A link then stays as it began with a chance of about e^-20, where few swaps are refused.
constexpr u64 swapsPerLink = 10;
constexpr u64 fewestSwaps = 10'000;

/// Each node has a run of stubs, one for each of its links.
class StubGraph {
 public:
  explicit StubGraph(const std::vector<u32>& degrees) : starts_(degrees.size() + 1) {
    std::partial_sum(degrees.begin(), degrees.end(), starts_.begin() + 1);
    stubs_.resize(starts_.back());
  }

  /// Links the node with the fewest free stubs to those with the most, again and again. Gives false if that fails,
  /// and then no graph has these degrees.
  bool wire(std::vector<u32> free) {
    std::vector<u32> order(free.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](u32 node) { return free[node]; });
    const auto takeStub = [&](u32 node) { return End{starts_[node] + --free[node], node}; };
    while (!order.empty()) {
      const u32 node = order.back();
      order.pop_back();
      const u32 wanted = free[node];
      if (wanted == 0) continue;
      if (wanted > order.size() || free[order[wanted - 1]] == 0) return false;
      // Of those that tie for the last place, the hindmost are taken, so that the order holds.
      const u32 tie = free[order[wanted - 1]];
      const auto above = std::partition_point(order.begin(), order.end(), [&](u32 one) { return free[one] > tie; });
      const auto below = std::partition_point(above, order.end(), [&](u32 one) { return free[one] == tie; });
      for (auto other = order.begin(); other != above; ++other) join(takeStub(node), takeStub(*other));
      for (auto other = below - free[node]; other != below; ++other) join(takeStub(node), takeStub(*other));
    }
    return true;
  }

  void shuffle(NetworkDraws& draws) {
    constexpr std::size_t batch = 32;
    std::array<u32, batch> picks{};
    const auto stubs = static_cast<u32>(stubs_.size());
    for (u64 tried = 0; stubs > 0 && tried < std::max(fewestSwaps, swapsPerLink * stubs / 2); tried += batch / 2) {
      // Fetched ahead in steps, since each address depends on the last.
      for (u32& pick : picks) __builtin_prefetch(&stubs_[pick = draws.below(stubs)]);
      for (const u32 pick : picks) {
        __builtin_prefetch(&stubs_[stubs_[pick].stub]);
        __builtin_prefetch(&starts_[stubs_[pick].node]);
      }
      for (const u32 pick : picks) __builtin_prefetch(&starts_[stubs_[stubs_[pick].stub].node]);
      for (std::size_t i = 0; i < batch; i += 2) trySwap(picks[i], picks[i + 1]);
    }
  }

  void addLinksTo(NetworkBuilder& builder) const {
    for (u32 stub = 0; stub < stubs_.size(); ++stub) {
      if (stub < stubs_[stub].stub) builder.addLink(stubs_[stub].node, stubs_[stubs_[stub].stub].node);
    }
  }

 private:
  struct End {
    u32 stub, node;
  };

  void join(End a, End b) {
    stubs_[a.stub] = b;
    stubs_[b.stub] = a;
  }

  bool mayLink(u32 a, u32 b) const {
    if (starts_[a + 1] - starts_[a] > starts_[b + 1] - starts_[b]) std::swap(a, b);
    return a != b && std::none_of(stubs_.begin() + starts_[a], stubs_.begin() + starts_[a + 1],
                                  [&](End end) { return end.node == b; });
  }

  /// a-b and c-d become a-c and b-d.
  void trySwap(u32 first, u32 second) {
    const End b = stubs_[first];
    const End d = stubs_[second];
    const End a = stubs_[b.stub];
    const End c = stubs_[d.stub];
    if (!mayLink(a.node, c.node) || !mayLink(b.node, d.node)) return;
    join(a, c);
    join(b, d);
  }

  std::vector<u32> starts_;
  std::vector<End> stubs_;  ///< the other end of each
};

}  // namespace

Network configurationModel(const DegreeList& list, const NetworkSource& source, u64 seed) {
  const u64 stubs = std::accumulate(list.degrees.begin(), list.degrees.end(), u64{0});
  NetworkBuilder builder(source);
  builder.expect(list.degrees.size(), stubs);
  if (stubs % 2 == 1)
    throw InputError(fmt::format("{}: the degrees add up to {}, which is odd; change one by 1", source.file, stubs));
  StubGraph graph(list.degrees);
  if (!graph.wire(list.degrees))
    throw InputError(source.file + ": no simple graph has these degrees; lower the largest");
  NetworkDraws draws(seed, source);
  graph.shuffle(draws);
  for (std::size_t node = 0; node < list.degrees.size(); ++node) builder.addNode(std::to_string(node));
  builder.preferLabels(list.labels);
  graph.addLinksTo(builder);
  return std::move(builder).finish();
}

}  // namespace coevo
