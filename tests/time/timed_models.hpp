// Small models with clocks, stays, and links and nodes that differ, for the tests of this folder and of others.
#pragma once

#include "general/general_models.hpp"

namespace coevo::test {

/// As generalModel(), with `tables` such as "[links]\nkinds = ['on', 'off']".
inline std::string timedModel(const std::vector<std::string>& rules, const std::string& tables = "") {
  return "format = 3" + generalModel(rules).substr(std::string_view("format = 2").size()) + tables + "\n";
}

/// Between them they take every path that time and traits add to the engine, on so many nodes.
inline std::vector<std::pair<std::string, Options>> timedCases(const Folder& folder, int nodes) {
  const auto of = [&](const std::string& model) { return optionsFor(model, {}, {{"I", 0.3}}, nodes, 3 * nodes, 3, 2); };
  Options everything = of(dataFile("model-format-3.toml"));
  everything.linkKinds = "work=0.4";
  everything.chains = {"IS_work", "S_home_S_work_I"};
  Options intervened = of("sirs");
  intervened.at = {"0.5:p=2,S->R=0.2", "1.5:R->I=3", "I<25%:w=3"};
  Options pulsed =
      of(folder.write("pulse.toml", timedModel({"on = 'x:S - y:I', rate = '90 * exp(-9 * (t - 2)^2)', do = 'x -> I'",
                                                "on = 'x:I', rate = 3, do = 'x -> S'"})));
  return {{"everything", everything}, {"intervened", intervened},       {"pulsed", pulsed},
          {"asis", of("asis")},       {"seasonal", of("sis-seasonal")}, {"weighted", of("sis-weighted")},
          {"gamma", of("sir-gamma")}};
}

class TimedRuns : public testing::Test {
 protected:
  /// All nodes start as S, and samples are at 0, tEnd / 2 and tEnd.
  Options optionsWith(const std::vector<std::string>& rules, int nodes, double tEnd, int runs,
                      const std::string& tables = "") const {
    return optionsFor(folder.write("m.toml", timedModel(rules, tables)), {}, {}, nodes, 0, tEnd, runs);
  }

  Options on(const std::string& links, Options options, const std::string& file = "links.txt") const {
    options.network = folder.write(file, links);
    options.nodes = options.links = std::nullopt;
    return options;
  }

  static void expectMean(const Result& result, std::size_t sample, const std::string& chain, double expected) {
    const double error = result.ensemble.number(sample, chain + "_se");
    EXPECT_NEAR(result.ensemble.number(sample, chain), expected, sigmas * error + 1e-9) << chain << " at " << sample;
  }

  Folder folder;
};

}  // namespace coevo::test
