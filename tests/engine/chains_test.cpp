// Runs on every back end that the test program has.
#include <fmt/format.h>

#include <random>

#include "coevo/engine/gpu_backend.hpp"
#include "support/fixtures.hpp"
#include "support/small_graph.hpp"

namespace coevo::test {
namespace {

class Chains : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    if (GetParam() == std::string("cuda") && gpu::findDevices().usable.empty())
      GTEST_SKIP() << gpu::findDevices().obstacle;
  }

  Table countOf(const std::string& links, const std::string& states, const std::vector<std::string>& chains) const {
    Options options;
    options.model = "recruitment";
    options.network = folder_.write("links", links);
    if (!states.empty()) options.states = folder_.write("states", states);
    options.init = states.empty() ? Values{{"N", 1}} : Values{};
    options.chains = chains;
    options.backend = GetParam();
    return count(options);
  }

  static std::string star(int leaves) {
    std::string links;
    for (int leaf = 1; leaf <= leaves; ++leaf) links += fmt::format("0 {}\n", leaf);
    return links;
  }

 private:
  Folder folder_;
};

TEST_P(Chains, OfThePapersExample) {
  const Table table = countOf("1 2\n2 3\n", "1 R\n2 S\n3 R\n", {"SR", "SRS"});
  EXPECT_EQ(table.number(0, "RSR"), 4);
  EXPECT_EQ(table.number(0, "SRS"), 2);
  EXPECT_EQ(table.number(0, "SR"), 2);
  EXPECT_EQ(table.number(0, "RS"), 2);
}

TEST_P(Chains, EqualBruteForceEnumeration) {
  const std::vector<std::string> names = {"N", "S", "R"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    SmallGraph graph;
    std::string links;
    std::string states;
    const unsigned density = random() % 100;
    for (int nodes = 1 + static_cast<int>(random() % 14); graph.size() < nodes;) {
      const int node = graph.add(random() % 3);
      states += fmt::format("{} {}\n", node, names[graph.states[node]]);
      links += fmt::format("{0} {0}\n", node);  // names an isolated node
      for (int other = 0; other < node; ++other) {
        if (random() % 100 >= density) continue;
        graph.toggle(node, other);
        links += fmt::format("{} {}\n", node, other);
      }
    }
    std::vector<std::string> chains(12);
    for (std::string& chain : chains) {
      for (auto length = 1 + random() % 7; chain.size() < length;) chain += names[random() % 3];
    }
    const Table table = countOf(links, states, chains);
    for (const std::string& chain : table.columns) {
      ASSERT_EQ(table.number(0, chain), graph.walks(parseChain(chain, names))) << chain << " in trial " << trial;
    }
  }
}

// A star of k leaves has k^m (k + 1) walks of 2m links.
TEST_P(Chains, AreExactPast53Bits) {
  const std::uint64_t k = 7001;
  const Table table = countOf(star(k), "", {"NNNNNNNNN"});
  EXPECT_EQ(std::get<std::uint64_t>(table.rows[0].back()), k * k * k * k * (k + 1));
}

TEST_P(Chains, ThatOverflowAreRefused) {
  EXPECT_THAT([&] { countOf(star(7132), "", {"NNNNNNNNN"}); }, refuses("exceeds 2^64"));
  EXPECT_THAT([&] { countOf(star(7001), "", {std::string(16, 'N')}); }, refuses("exceeds 2^64"));
}

INSTANTIATE_TEST_SUITE_P(Backends, Chains, testing::Values("cpu", "cuda"));

}  // namespace
}  // namespace coevo::test
