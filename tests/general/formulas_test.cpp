// The arithmetic of general rules, and the bounds on it.
#include <random>

#include "coevo/core/ranges.hpp"
#include "general/general_models.hpp"
#include "model/operations.hpp"
#include "model/rate_bounds.hpp"

namespace coevo::test {
namespace {

TEST(GeneralArithmetic, AgreesWithTheStandardLibrary) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const double x = std::uniform_real_distribution(-700.0, 700.0)(random) / (trial % 2 == 0 ? 1 : 500);
    EXPECT_NEAR(eToThe(x) / std::exp(x), 1, 5e-16) << x;
    const double y = trial % 3 == 0 ? trial % 7 - 3 : x / 200;
    EXPECT_NEAR(power(std::abs(x), y) / std::pow(std::abs(x), y), 1, 1e-14) << x << " " << y;
  }
  for (int trial = 0; trial < 20'000; ++trial) {
    const double x =
        std::pow(-1, trial) * std::exp(std::uniform_real_distribution(-20.0, 20.0)(random) / (1 + trial % 15));
    EXPECT_NEAR(arcTangent(x) / std::atan(x), 1, 1e-15) << x;
  }
  EXPECT_EQ(arcTangent(-HUGE_VAL), -pi / 2);
  EXPECT_EQ(power(-3, 3), -27);
  EXPECT_EQ(eToThe(709.9), HUGE_VAL);
  for (const double none : {power(-2, 0.5), power(0, -1), quotient(1, 0), naturalLog(0)}) EXPECT_TRUE(std::isnan(none));
}

GeneralRule ruleWithRate(const std::string& rate, const std::string& when = "x.k >= 0") {
  const std::string rule =
      fmt::format("on = 'x:S', pick = 'y = node', when = '{}', rate = '{}', do = 'x -> I'", when, rate);
  return parseModel(generalModel({rule}), "m.toml").rules.at(0).general.value().bind({{"p", 0.7}}, "");
}

std::string randomFormula(std::mt19937& random, int depth) {
  constexpr std::array leaves = {"x.k", "x.k_I", "x.k_S", "x.k", "y.k", "y.k_I", "I", "p", "2", "3", "0.5", "1"};
  constexpr std::array shapes = {
      "({0} + {1})",         "({0} - {1})",   "({0} * {1})",   "({0} / {1})", "({0} / {1})",
      "({0})^({1})",         "min({0}, {1})", "max({0}, {1})", "exp(-{0})",   "ln({0})",
      "sqrt({0})",           "abs({0})",      "floor({0})",    "({0} > {1})", "({0} == {1} or not {1})",
      "({0} < 3 ? {1} : 2)", "atan({0})",     "sign({0})",     "log10({0})",  "rint({0})"};
  if (depth == 0 || random() % 5 == 0) return leaves[random() % leaves.size()];
  const char* shape = shapes[random() % shapes.size()];
  const std::string first = randomFormula(random, depth - 1);
  return fmt::format(fmt::runtime(shape), first, randomFormula(random, depth - 1));
}

TEST(RateBounds, HoldForRandomFormulas) {
  std::mt19937 random(1);
  int finite = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const std::string rate = "x.k_R + " + randomFormula(random, 3);
    const GeneralRule rule = ruleWithRate(rate, randomFormula(random, 1));
    const std::array<RateBound, degreeClasses> bounds = boundsOf(rule);
    for (int point = 0; point < 200; ++point) {
      const u32 largest = 1 + random() % (point % 2 == 0 ? 6 : 3000);
      const std::array<u32, 2> degrees = {static_cast<u32>(random() % (largest + 1)),
                                          static_cast<u32>(random() % (largest + 1))};
      const double infected = random() % 5 / 4.0;
      const auto quantity = [&](const Instruction& asked) -> double {
        const double ofI = std::floor(degrees[asked.node] * infected);
        if (asked.op == Op::Neighbours)
          return asked.states.has(2) ? 0 : asked.states.has(1) ? ofI : degrees[asked.node] - ofI;
        return asked.op == Op::Degree ? degrees[asked.node] : infected;
      };
      const double found =
          rateOf(rule, [&](const Instruction* steps, u32 length) { return evaluate(steps, length, quantity); });
      const RateBound bound = bounds[classOfDegree(largest)];
      ASSERT_FALSE(found > bound.baseline + bound.forEachLink * degrees[0]) << rate << " at " << degrees[0];
      finite += bound.baseline + bound.forEachLink < 1e20 ? 1 : 0;
    }
  }
  EXPECT_GT(finite, 400 * 200 / 2);
}

TEST(RateBounds, ByTheNeededNeighboursHoldFromBothSides) {
  const StateSet ofI = StateSet::of(1);
  std::mt19937 random(1);
  int positive = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const std::string rate =
        fmt::format("(x.k_I / x.k)^{} * {}", 0.5 + trial % 4 / 2.0, randomFormula(random, trial % 3));
    const GeneralRule rule = ruleWithRate(rate, trial % 5 == 0 ? "x.k_I != 2" : "x.k >= 0");
    const KnownRanges known;
    const auto byNumber = boundsOf(rule, known, ofI);
    const auto byShare = boundsByShare(rule, known, ofI).value();
    for (int point = 0; point < 200; ++point) {
      const u32 degree = 1 + random() % (point % 2 == 0 ? 6 : 3000);
      const auto needed = static_cast<double>(1 + random() % degree);
      const auto quantity = [&](const Instruction& asked) -> double {
        if (asked.op == Op::Neighbours) return asked.states == ofI ? needed : degree - needed;
        return asked.op == Op::Degree ? degree : 0.5;
      };
      const double found =
          rateOf(rule, [&](const Instruction* steps, u32 length) { return evaluate(steps, length, quantity); });
      if (!(found >= 0)) continue;
      ASSERT_TRUE(byNumber[classOfDegree(degree)].forEachNeeded.has(found / needed)) << rate << " at " << degree;
      ASSERT_TRUE(byShare[classOfDegree(degree)].has(found / needed * degree)) << rate << " at " << degree;
      positive += byShare[classOfDegree(degree)].least > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(positive, 60 * 200 / 4);
}

TEST(RateBounds, OfEachFunctionHoldAllItsValues) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> draw(-3, 3);
  for (const Operation& function : mathFunctions()) {
    const std::string text = fmt::format("{}({})", function.name, function.operands == 1 ? "S" : "S, S - 1");
    std::vector<Instruction> program;
    Expression::read(text, {{"S"}, {}}).forEachPart([&](const Expression& part) { program.push_back(part.top); });
    const auto length = static_cast<u32>(program.size());
    for (int trial = 0; trial < 200; ++trial) {
      const double least = draw(random);
      const double width = std::pow(10.0, draw(random) - 2);
      const ValueRange range = rangeOf(program.data(), length, [&](const Instruction&) {
        return ValueRange{{least, least + width}};
      });
      for (const double along : {0.0, 0.3, 0.5, 1.0}) {
        const double x = least + along * width;
        const double value = evaluate(program.data(), length, [&](const Instruction&) { return x; });
        ASSERT_TRUE(isDefined(value) ? range.values.has(value) : range.mayBeUndefined) << text << " at " << x;
      }
    }
  }
}

TEST(RateBounds, AreTightForTheUsualRatesAtAHub) {
  const auto atAHub = [](const char* rate) { return boundsOf(ruleWithRate(rate))[classOfDegree(10'000)]; };
  for (const char* rate :
       {"(x.k_I / x.k)^2.5", "1 / (1 + exp(x.k_I - y.k_S))", "2 * y.k_I / y.k / 2", "1 / x.k", "1 - (1 - p)^x.k_I"}) {
    EXPECT_NEAR(atAHub(rate).baseline + 100 * atAHub(rate).forEachLink, 1, 1e-6) << rate;
  }
  const RateBound linear = atAHub("x.k_I");
  EXPECT_LT(linear.baseline + 10 * linear.forEachLink, 20);
}

TEST(AttributeClasses, HoldTheirValuesAndAreNotMuchLarger) {
  for (u32 below = 0; below + 1 < degreeClasses; ++below) {
    for (const double above : {1 + 0x1p-52, 1.04}) {
      const double value = timesTheMeanIn(below) * above;
      EXPECT_EQ(classOfAttribute(value), below + 1) << value;
    }
    EXPECT_GE(timesTheMeanIn(classOfAttribute(timesTheMeanIn(below))), timesTheMeanIn(below));
  }
  EXPECT_EQ(classOfAttribute(1e300), degreeClasses - 1);
}

}  // namespace
}  // namespace coevo::test
