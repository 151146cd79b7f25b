#include "coevo/engine/timeline/stay_queue.hpp"

#include <random>
#include <set>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using LengthOfStay = std::function<double(std::mt19937&)>;

/// The queue fills and empties twice. Gives how many ends came out in the order that a sorted set has.
int endsInOrder(const LengthOfStay& lengthOf) {
  constexpr u32 nodes = 3000;
  const Prepared prepared(optionsFor("sir-gamma", {}, {}, nodes, 0, 1, 1));
  const engine::Layout layout = prepared.job.layout(prepared.job.capacity);
  std::vector<std::byte> slab(layout.bytes);
  const engine::StayQueue queue(engine::Realization(*prepared.job.rules, layout, {}, slab.data()));
  queue.clear();

  std::mt19937 random(1);
  std::multiset<std::pair<double, u32>> sorted;
  double now = 0;
  int count = 0;
  for (int step = 0; step < 40'000; ++step) {
    const u32 addsInTen = step / 10'000 % 2 == 0 ? 7 : 2;
    if (random() % 10 < addsInTen && !queue.isFull()) {
      const engine::StayEnd end{now + lengthOf(random), static_cast<u32>(random() % nodes)};
      queue.add(end);
      sorted.emplace(end.time, end.node);
    } else if (!sorted.empty()) {
      if (queue.isEmpty() || std::pair(queue.first().time, queue.first().node) != *sorted.begin()) return -1;
      now = queue.first().time;
      queue.dropFirst();
      sorted.erase(sorted.begin());
      ++count;
    }
  }
  return sorted.empty() == queue.isEmpty() ? count : -1;
}

TEST(StayQueue, GivesTheEndsInOrderHoweverTheyAreSpread) {
  const auto exponential = [](std::mt19937& random) { return std::exponential_distribution<>()(random); };
  const std::vector<std::pair<const char*, LengthOfStay>> spreads = {
      {"exponential", exponential},
      {"all alike", [](std::mt19937& /*random*/) { return 1.0; }},
      {"a few values", [](std::mt19937& random) { return static_cast<double>(1 + random() % 3); }},
      {"crowded",
       [&](std::mt19937& random) { return random() % 50 == 0 ? exponential(random) : 1 + 1e-9 * exponential(random); }},
      {"over many decades", [&](std::mt19937& random) { return std::pow(exponential(random), 12); }}};
  for (const auto& [name, lengthOf] : spreads) EXPECT_GT(endsInOrder(lengthOf), 10'000) << name;
}

}  // namespace
}  // namespace coevo::test
