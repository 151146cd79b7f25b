// The derived equations against the paper's, written out by hand.
#include "theory/pair_equations.hpp"

#include <random>

#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

/// Compares at random counts and rates.
template <class Expected>
void expectEquations(const std::string& modelName, const Expected& expected) {
  const Model model = loadModel(modelName);
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<double>(1000 + random() % 9000); };
  for (int trial = 0; trial < 50; ++trial) {
    Values rates;
    for (const std::string& name : model.parameterNames()) rates[name] = name == "sigma" ? trial : draw() / 1000;
    std::map<Chain, double> values;
    const auto valueOf = [&](const Chain& chain) { return values.try_emplace(chain, draw()).first->second; };
    const PairEquations equations(model.states.size(), model.bind(rates));
    Eigen::VectorXd counts(equations.chains().size());
    for (const Chain& chain : equations.chains()) counts[equations.indexOf(chain)] = valueOf(chain);
    const Eigen::VectorXd found = equations.derivative(counts, valueOf);

    const Values printed = expected([&](const char* chain) { return valueOf(parseChain(chain, model.states)); }, rates);
    ASSERT_EQ(printed.size(), found.size());
    for (const auto& [name, slope] : printed) {
      EXPECT_NEAR(found[equations.indexOf(parseChain(name, model.states))], slope, 1e-6) << name;
    }
  }
}

TEST(PairEquations, AreThoseOfAppendixD) {
  expectEquations("sis", [](const auto& n, Values& rates) {
    const double p = rates["p"], r = rates["r"], w = rates["w"];
    return Values{{"S", r * n("I") - p * n("IS")},
                  {"I", -r * n("I") + p * n("IS")},
                  {"SS", -2 * p * n("SSI") + 2 * (r + w) * n("IS")},
                  {"IS", r * n("II") - p * n("ISI") + p * n("SSI") - (r + w) * n("IS")},
                  {"II", -2 * r * n("II") + 2 * p * n("ISI")}};
  });
}

TEST(PairEquations, AreThoseOfAppendixB) {
  expectEquations("recruitment", [](const auto& n, Values& rates) {
    const double l1 = rates["lambda1"], l2 = rates["lambda2"], g = rates["gamma"], w = rates["w"], d = rates["theta"];
    const double attach = rates["sigma"] * rates["mu"] / (n("N") + n("S") + n("R"));
    return Values{{"N", rates["mu"] - l1 * n("N") + l2 * n("S") - d * n("N")},
                  {"S", l1 * n("N") - l2 * n("S") - g * n("RS") - d * n("S")},
                  {"R", g * n("RS") - d * n("R")},
                  {"NN", 2 * attach * n("N") + 2 * l2 * n("SN") - 2 * (l1 + d) * n("NN")},
                  {"SN", attach * n("S") + l2 * n("SS") - g * n("NSR") - (l1 + l2 + 2 * d) * n("SN") + l1 * n("NN")},
                  {"SS", -2 * g * n("SSR") + 2 * l1 * n("SN") - 2 * (l2 + d) * n("SS")},
                  {"RN", attach * n("R") + g * n("NSR") - (l1 + 2 * d + w) * n("RN") + l2 * n("RS")},
                  {"RS", -g * n("RSR") + g * n("SSR") - (l2 + 2 * d) * n("RS") + (l1 + w) * n("RN")},
                  {"RR", 2 * g * n("RSR") - 2 * d * n("RR")}};
  });
}

TEST(PairEquations, StartFromTheSimulationsMeanCounts) {
  const Result result = run(optionsFor("recruitment", {}, {{"S", 0.2}, {"R", 0.3}}, 10, 20, 0, 50'000));
  for (const char* chain : {"N", "S", "R", "NN", "SN", "SS", "RN", "RS", "RR"}) {
    EXPECT_NEAR(result.meanfield.number(0, chain), result.ensemble.number(0, chain),
                sigmas * result.ensemble.number(0, chain + std::string("_se")));
  }
}

}  // namespace
}  // namespace coevo::test
