#include "network/generators.hpp"

#include <fmt/format.h>

#include <numeric>
#include <random>
#include <set>

#include "cpu/topology.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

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

TEST(Generators, LatticesHaveTheirDegreesAndTriangles) {
  struct Known {
    const char* text;
    u32 nodes, degree, triangles;
  };
  for (const auto [text, nodes, degree, triangles] : {Known{"lattice", 36, 4, 0},
                                                      {"lattice:k=3", 36, 3, 0},
                                                      {"lattice:k=6", 25, 6, 2 * 25},
                                                      {"lattice:k=8", 25, 8, 4 * 25},
                                                      {"lattice:d=1,k=4", 10, 4, 10},
                                                      {"lattice:d=3", 125, 6, 0},
                                                      {"lattice:d=3,k=26", 64, 26, 44 * 64}}) {
    const Network network = Generator(text, 0).draw(nodes, 1);
    EXPECT_EQ(degreesOf(network), std::vector<u32>(nodes, degree)) << text;
    const engine::Topology topology = cpu::topologyOf(std::vector<State>(nodes), network.links);
    EXPECT_EQ(topology.components, 1) << text;
    EXPECT_EQ(topology.triangles, triangles) << text;
  }
  EXPECT_EQ(degreeHistogram(Generator("lattice:periodic=0", 0).draw(25, 1)), (std::vector<double>{0, 0, 4, 12, 9}));
  EXPECT_THAT([] { Generator("lattice", 0).draw(1000, 1); }, refuses("--nodes 961 or 1024"));
  EXPECT_THAT([] { Generator("lattice:k=5", 0).draw(100, 1); }, refuses("k is 2d"));
  EXPECT_THAT([] { Generator("lattice:k=3", 0).draw(25, 1); }, refuses("even side"));
}

TEST(Generators, BlocksHaveBinomialNumbersOfLinks) {
  const std::array pairs = {1000 * 999 / 2.0, 1000 * 3000.0, 3000 * 2999 / 2.0};  // by the ends in the second block
  const std::vector<std::pair<std::string, std::array<double, 3>>> textsAndChances = {
      {"p=0.02/0.001/0.001/0.005", {0.02, 0.001, 0.005}},
      {"p_in=0.01,p_out=0", {0.01, 0, 0.01}},
      {"k=12,mix=0.25", {9.0 / 999, 3 * 2000 / 3e6, 9.0 / 2999}}};
  for (const auto& [text, chances] : textsAndChances) {
    const Generator generator("blocks:sizes=1000/3000," + text, 0);
    std::array<double, 3> links{};
    for (const Link link : generator.draw(generator.ownNodes().value(), 1).links)
      ++links[(link.first < 1000 ? 0 : 1) + (link.second < 1000 ? 0 : 1)];
    for (int kind = 0; kind < 3; ++kind) {
      const double expected = pairs[kind] * chances[kind];
      EXPECT_NEAR(links[kind], expected, sigmas * std::sqrt(expected)) << text;
    }
  }
  EXPECT_EQ(Generator("blocks:groups=3,p_in=1,p_out=0", 0).draw(11, 1).links.size(), 6 + 6 + 3);
  EXPECT_THAT([] { Generator("blocks:p=0.1/0.2/0.3/0.1", 4).draw(10, 1); }, refuses("symmetric"));
  EXPECT_THAT([] { Generator("blocks:p_in=0.1,k=3", 4).draw(10, 1); }, refuses("give k and mix, or"));
  EXPECT_THAT([] { Generator("blocks:sizes=3/4", 2).draw(10, 1); }, refuses("add up to 7"));
  EXPECT_THAT([] { Generator("blocks:k=8", 0).draw(10, 1); }, refuses("too few pairs"));
}

TEST(Generators, PowerLawsHaveTheirCutoffs) {
  constexpr int nodes = 10'000;
  for (const auto& [text, most, kappa] :
       {std::tuple("", 100, HUGE_VAL), {",kmax=9", 9, HUGE_VAL}, {",kappa=5", nodes - 1, 5}}) {
    std::vector<double> found =
        degreeHistogram(Generator(fmt::format("power-law:gamma=2.2,kmin=3{}", text), 0).draw(nodes, 1));
    EXPECT_LE(found.size(), most + 1);
    found.resize(most + 1);
    std::vector<double> weights(most + 1);
    for (int k = 3; k <= most; ++k) weights[k] = std::pow(k, -2.2) * std::exp(-k / kappa);
    const auto sumFrom = [](const std::vector<double>& values, int k) {
      return std::accumulate(values.begin() + k, values.end(), 0.0);
    };
    for (const int k : {3, 4, 6, 9, std::min(most, 20)}) {
      const double share = sumFrom(weights, k) / sumFrom(weights, 0);
      EXPECT_NEAR(sumFrom(found, k), nodes * share, sigmas * std::sqrt(nodes * share * (1 - share)) + 1e-2)
          << text << k;
    }
  }
  EXPECT_THAT([] { Generator("power-law:cutoff=50", 4); }, refuses("kmax, for the largest degree, or kappa"));
  EXPECT_THAT([] { Generator("power-law:kmin=3,kmax=3", 4).draw(11, 1); }, refuses("odd"));
}

}  // namespace
}  // namespace coevo::test
