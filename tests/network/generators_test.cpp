#include "network/generators.hpp"

#include <fmt/format.h>

#include <random>
#include <set>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

std::vector<u32> degreesOf(const Network& network) {
  std::vector<u32> degrees(network.labels.size());
  for (const Link link : network.links) {
    ++degrees[link.first];
    ++degrees[link.second];
  }
  return degrees;
}

TEST(Generators, BarabasiAlbertHasTheKnownDegrees) {
  constexpr double nodes = 30'000;
  const Network network = Generator("ba:m=3", 0).draw(nodes, 1);
  EXPECT_EQ(network.links.size(), 3 * (nodes - 3));
  const std::vector<double> found = degreeHistogram(network);
  for (const int k : {3, 4, 5, 8, 15}) {
    const double expected = nodes * 2 * 3 * 4 / (k * (k + 1) * (k + 2));
    EXPECT_NEAR(found[k], expected, sigmas * std::sqrt(expected)) << k;
  }
}

TEST(Generators, WattsStrogatzMovesItsShareOfARing) {
  constexpr int nodes = 5000;
  for (const double p : {0.0, 0.2}) {
    const Network network = Generator(fmt::format("watts-strogatz:p={}", p), 6).draw(nodes, 1);
    ASSERT_EQ(network.links.size(), 3 * nodes);
    const auto moved =
        std::ranges::count_if(network.links, [](Link link) { return (link.second - link.first + 3) % nodes > 6; });
    EXPECT_NEAR(moved, p * 3 * nodes, sigmas * std::sqrt(p * (1 - p) * 3 * nodes));
  }
  EXPECT_EQ(Generator("ws:k=4,p=1", 0).draw(5, 1).links.size(), 10);  // no link can move
}

TEST(Generators, RegularGraphsAreUniform) {
  // Of the 70 graphs on six nodes of degree 2, 10 are two triangles.
  constexpr int draws = 700;
  std::set<std::vector<std::array<std::uint32_t, 2>>> seen;
  int triangles = 0;
  for (int seed = 0; seed < draws; ++seed) {
    const auto links = graphOf(configurationModel({std::vector<u32>(6, 2), {}}, {"f"}, seed)).links;
    seen.insert(links);
    triangles += static_cast<int>(std::ranges::count(links, std::array{links[0][1], links[1][1]}));
  }
  EXPECT_EQ(seen.size(), 70);
  EXPECT_NEAR(triangles, draws / 7.0, sigmas * std::sqrt(draws * 6.0 / 49));
  EXPECT_EQ(degreesOf(Generator("regular", 7).draw(100, 1)), std::vector<u32>(100, 7));
}

TEST(Generators, AnyGraphsDegreesComeBackThroughAFileExactly) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<u32> degrees(2 + random() % 30);
    for (std::size_t a = 0; a < degrees.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const int linked = random() % (b + 1) < 2 ? 1 : 0;  // the first nodes are hubs
        degrees[a] += linked;
        degrees[b] += linked;
      }
    }
    std::string text = trial % 2 == 0 ? "My degrees\n" : "node;degree\n";
    for (std::size_t node = 0; node < degrees.size(); ++node) {
      text += trial % 2 == 0 ? fmt::format("{}\n", degrees[node]) : fmt::format("n{};{}\n", node, degrees[node]);
    }
    EXPECT_EQ(degreesOf(configurationModel(parseDegrees(text, {"f"}), {"f"}, trial)), degrees);
  }
  EXPECT_EQ(parseDegrees("degree,count\n1,2\n2,1\n", {"f"}).degrees, (std::vector<u32>{1, 1, 2}));
}

TEST(LargeNetworks, CanBeInterruptedWhileTheyAreDrawnOrRead) {
  const Folder folder;
  std::string ring;
  for (int node = 0; node < 70'000; ++node) ring += fmt::format("{} {}\n", node, node + 1);
  for (const std::string source : {"ba:m=3", "ws", "regular", ""}) {
    Options options;
    options.model = "sis";
    options.generator = source;
    if (source.empty()) options.network = folder.write("ring", ring);
    const Observer observer{
        [](const std::string& note) { ADD_FAILURE() << "finished: " << note; }, {}, [] { return true; }};
    EXPECT_THROW(makeScenario(options, observer), Interrupted) << source;
  }
}

TEST(Generators, RefuseWhatCannotBeDrawn) {
  const auto fromFile = [](const char* text) {
    return [text] { configurationModel(parseDegrees(text, {"f"}), {"f"}, 1); };
  };
  EXPECT_THAT(fromFile("1\n1\n1\n"), refuses("odd"));
  EXPECT_THAT(fromFile("3\n3\n1\n1\n"), refuses("no simple graph"));
  EXPECT_THAT(fromFile("1 2\n2 1\n"), refuses("cannot tell"));
  EXPECT_THAT(fromFile("1\n1.5\n"), refuses("f:2: '1.5' is not a whole number"));
  EXPECT_THAT([] { Generator("regulr", 4); }, refuses("did you mean 'regular'"));
  EXPECT_THAT([] { Generator("ws:p=2", 4); }, refuses("from 0 to 1"));
  EXPECT_THAT([] { Generator("ws:k=3", 4).draw(10, 1); }, refuses("even"));
  EXPECT_THAT([] { Generator("ba:m=10", 4).draw(10, 1); }, refuses("below the number of nodes"));
}

}  // namespace
}  // namespace coevo::test
