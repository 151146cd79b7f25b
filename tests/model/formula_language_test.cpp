// The one language of formulas, as the host and as the engine work it out.
#include <fmt/format.h>

#include <cmath>

#include "model/operations.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {
namespace {

using testing::ElementsAre;

double valueOnHost(const std::string& text, const Values& values = {}) {
  return Formula(text).with([&](const std::string& name) { return values.at(name); });
}

double valueInEngine(const std::string& text, const Values& values = {}) {
  return Expression::read(text, {{}, {"a", "b"}}).with(values).top.number;
}

TEST(FormulaLanguage, SignsBindAsTheManualSays) {
  const std::vector<std::pair<std::string, double>> textsAndValues = {{"-a^2", -4},
                                                                      {"a^b^2", 512},
                                                                      {"a^-1 * b", 1.5},
                                                                      {"a^-a^2", 0.0625},
                                                                      {"1 / -a / 4", -0.125},
                                                                      {"1 - a - b", -4},
                                                                      {"1 - -a + +b", 6},
                                                                      {"1 + a * b^2", 19},
                                                                      {"a^3 + a^4 + a^0", 25},
                                                                      {"(a + 1) * 4 / 8 - a", -0.5},
                                                                      {"3 - 2 * a + a", 1},
                                                                      {"a < b", 1},
                                                                      {"a >= b", 0},
                                                                      {"a + 1 == b", 1},
                                                                      {"b > a > 1", 0},
                                                                      {"1 == a < b", 1},
                                                                      {"not a > b", 1},
                                                                      {"!a", 0},
                                                                      {"a or b and 0", 1},
                                                                      {"a < b && b <= a || a != b", 1},
                                                                      {"0.5 && a", 1},
                                                                      {"a > b ? 1 : a > 1 ? 4 : 5", 4},
                                                                      {"1 + (a ? b ? 1 : 2 : 3) * 2", 3},
                                                                      {"0 ? 1 : a + b", 5},
                                                                      {"a ? b : 1 / 0", 3},
                                                                      {"min(b)", 3},
                                                                      {"min(b, 1, a)", 1},
                                                                      {"max(.5, 1e-1, 1.)", 1},
                                                                      {"sum(a, b, 1)", 6},
                                                                      {"avg(a, b, 1)", 2},
                                                                      {"avg(a)", 2},
                                                                      {"rint(2.5) + rint(-2.5)", 1},
                                                                      {"sign(0)", 0},
                                                                      {"atan2(0, 0)", 0},
                                                                      {"atan2(0, -a)", pi},
                                                                      {"acos(1)", 0},
                                                                      {"asin(-1)", -pi / 2},
                                                                      {"pi", pi},
                                                                      {"_pi", 3.141592653589},
                                                                      {"_e", std::exp(1.0)},
                                                                      {"1e-999", 0},
                                                                      {"a\r\n+\tb", 5},
                                                                      {"sqrt (4)", 2}};
  for (const auto& [text, value] : textsAndValues) {
    EXPECT_EQ(valueOnHost(text, {{"a", 2}, {"b", 3}}), value) << text;
    EXPECT_EQ(valueInEngine(text, {{"a", 2}, {"b", 3}}), value) << text;
  }
}

TEST(FormulaLanguage, EachFunctionAgreesWithTheStandardLibrary) {
  for (double a = -30; a < 30; a += std::abs(a) < 2 ? 0.125 : 1.7) {
    const double b = std::cos(7 * a);
    const Values expected = {{"sqrt", std::sqrt(a)},
                             {"exp", std::exp(a)},
                             {"ln", std::log(a)},
                             {"log", std::log(a)},
                             {"log2", std::log2(a)},
                             {"log10", std::log10(a)},
                             {"sin", std::sin(a)},
                             {"cos", std::cos(a)},
                             {"tan", std::tan(a)},
                             {"asin", std::asin(a)},
                             {"acos", std::acos(a)},
                             {"atan", std::atan(a)},
                             {"atan2", std::atan2(a, b)},
                             {"sinh", std::sinh(a)},
                             {"cosh", std::cosh(a)},
                             {"tanh", std::tanh(a)},
                             {"asinh", std::asinh(a)},
                             {"acosh", std::acosh(a)},
                             {"atanh", std::atanh(a)},
                             {"abs", std::abs(a)},
                             {"sign", std::copysign(1, a)},
                             {"floor", std::floor(a)},
                             {"rint", std::nearbyint(std::nextafter(a, HUGE_VAL))},
                             {"min", std::min(a, b)},
                             {"max", std::max(a, b)},
                             {"sum", a + b},
                             {"avg", (a + b) / 2}};
    for (const Operation& function : mathFunctions()) {
      const std::string text = fmt::format("{}({})", function.name, function.operands == 1 ? "a" : "a, b");
      SCOPED_TRACE(fmt::format("{} at {}, {}", text, a, b));
      const double value = expected.at(std::string(function.name));
      const double onHost = valueOnHost(text, {{"a", a}, {"b", b}});
      const double inEngine = valueInEngine(text, {{"a", a}, {"b", b}});
      if (std::isnan(value)) {
        EXPECT_TRUE(std::isnan(onHost) && std::isnan(inEngine));
        continue;
      }
      EXPECT_DOUBLE_EQ(onHost, value);
      // Near its poles, the tangent magnifies the rounding of its angle.
      const double scale = function.name == "tan" ? 1 + value * value : std::max(1.0, std::abs(value));
      EXPECT_NEAR(inEngine, value, 1e-14 * scale);
    }
  }
}

TEST(FormulaLanguage, TheLogarithmOfAWholePowerIsWholeInTheEngine) {
  for (int n = -30; n <= 30; ++n) {
    EXPECT_EQ(valueInEngine("log2(a)", {{"a", std::ldexp(1, n)}}), n);
    EXPECT_EQ(valueInEngine("log10(a)", {{"a", std::pow(10, n)}}), n);
  }
}

TEST(FormulaLanguage, OnTheHostWhatIsUndefinedIsAsInC) {
  const Values values = {{"zero", 0}, {"t_stop", std::nan("")}};
  EXPECT_EQ(valueOnHost("1 / zero", values), HUGE_VAL);
  EXPECT_EQ(valueOnHost("log(zero)", values), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(valueOnHost("zero / zero", values)));
  for (const char* text : {"t_stop > 1", "t_stop <= 1", "t_stop == t_stop", "exp(-1 / zero)"})
    EXPECT_EQ(valueOnHost(text, values), 0) << text;
  for (const char* text : {"t_stop != 1", "t_stop > 1 || zero == 0", "not t_stop > 1", "min(1, 1 / zero)"})
    EXPECT_EQ(valueOnHost(text, values), 1) << text;
  EXPECT_TRUE(std::isnan(valueInEngine("1 / a > 1", {{"a", 0}})));
}

TEST(FormulaLanguage, AModelsOwnNamesComeBeforeItsWords) {
  EXPECT_THAT(Formula("sin + or * pi * sum(sum) - t").variables(), ElementsAre("or", "sin", "sum", "t"));
  EXPECT_THAT(Formula("not - pi", {"pi", "not"}).variables(), ElementsAre("not", "pi"));
  const auto modelWith = [](const std::string& parameters) {
    return parseModel(
        "format = 1\nstates = ['S']\nrules = [{kind = 'death', rate = 'pi'}]\n[parameters]\n" + parameters, "m");
  };
  EXPECT_EQ(modelWith("pi = 2").bind({{"pi", 2}}).at(0).rate, 2);
  EXPECT_EQ(modelWith("p = 2").bind({{"p", 2}}).at(0).rate, pi);
  EXPECT_THAT([&] { modelWith("pi = 2\nq = 'pi'"); }, refuses("unknown parameter 'pi'"));
}

TEST(FormulaLanguage, AMistakeGetsItsCause) {
  const std::vector<std::pair<std::string, std::string>> textsAndCauses = {
      {"", "a number or a name should come at its end"},
      {"a b", "nothing more should come"},
      {"0,5", "decimals with a point"},
      {"(a = 1)", "write '=='"},
      {"1e999", "a number or a name"},
      {"sine(a)", "did you mean 'sin"},
      {"min()", "a number or a name"},
      {"atan2(a)", "atan2 takes 2 numbers, not 1"},
      {"ln(a, b)", "ln takes 1 number, not 2"},
      {"a ? 1", "':' should come"},
      {std::string(300, '(') + "1", "nested deeper"},
      {std::string(300, '-') + "1", "nested deeper"}};
  for (const auto& one : textsAndCauses) {
    EXPECT_THAT([&] { valueOnHost(one.first); }, refuses(one.second));
    EXPECT_THAT([&] { valueInEngine(one.first); }, refuses(one.second));
  }
  EXPECT_THAT([] { valueOnHost("x.k"); }, refuses("only a general rule's formulas can"));
}

TEST(FormulaLanguage, ALongFormulaIsReadOrRefusedButNeverBlowsUp) {
  std::string sum = "a * b";
  for (int term = 1; term < 3000; ++term) sum += "+a*b";
  EXPECT_EQ(valueOnHost(sum, {{"a", 2}, {"b", 3}}), 18'000);
  std::string deep = "a";
  std::string signs = "a";
  for (int level = 0; level < 100; ++level) {
    deep = fmt::format("a * b + ({})", deep);
    signs = fmt::format("sign({})", signs);
  }
  EXPECT_EQ(valueOnHost(deep, {{"a", 2}, {"b", 3}}), 602);
  EXPECT_EQ(valueOnHost(signs, {{"a", -2}}), -1);
  EXPECT_THAT([&] { valueInEngine(signs); }, refuses("longer than the limit"));
}

/// Each node leaves S at the rate of the formula, so S decays by its integral.
TEST(FormulaLanguage, AnInterventionCanChangeAnyRate) {
  for (const std::string rate :
       {"log(p)", "atan(p) * sign(p) + log10(p)", "avg(rint(p), acosh(p)) / (p > 2 > 0 ? 4 : 2)"}) {
    Options options = optionsFor("decay", {}, {}, 2000, 0, 1, 5);
    options.modelText = fmt::format(
        "format = 1\nstates = ['S', 'R']\nrules = [{{kind = 'spontaneous', from = 'S', to = 'R', rate = "
        "'{}'}}]\n[parameters]\np = 1.5",
        rate);
    options.at = {"(p > 1 ? 0.5 : 9):p=floor(pi)"};
    const double chance = std::exp(-(valueOnHost(rate, {{"p", 1.5}}) + valueOnHost(rate, {{"p", 3}})) / 2);
    const Result result = run(options);
    EXPECT_NEAR(result.ensemble.number(2, "S"), 2000 * chance, sigmas * std::sqrt(2000 * chance * (1 - chance) / 5))
        << rate;
    EXPECT_NEAR(result.meanfield.number(2, "S"), 2000 * chance, 1e-3) << rate;
  }
}

TEST(FormulaLanguage, IsTheSameInClosuresAndInGiven) {
  Options options = optionsFor("sis", {}, {}, 50, 100, 1, 4);
  options.theories = {"none"};
  options.closures = {"mine: ISI = SS >= 0 and not IS == -1 ? floor(pi) : 0"};
  options.given = "run < 3 and not run == floor(0.5)";
  const Result result = run(options);
  EXPECT_EQ(columnOf(result.closures, "predicted").back(), 3);
  EXPECT_EQ(result.ensemble.number(0, "given_runs"), 2);
}

}  // namespace
}  // namespace coevo::test
