// Small jobs that between them take every path of the engine.
#pragma once

#include "support/fixtures.hpp"

namespace coevo::test {

inline std::vector<std::pair<std::string, Options>> engineCases() {
  std::vector<std::pair<std::string, Options>> cases = {
      {"sis", optionsFor("sis", {{"w", 2}}, {{"I", 0.9}}, 300, 1200, 1, 2)},
      {"sis_tiny", optionsFor("sis", {{"p", 1.5}, {"w", 6}}, {{"I", 0.5}}, 8, 20, 2, 6)},
      {"sis_rare_targets", optionsFor("sis", {{"p", 3}, {"r", 0.01}, {"w", 3}}, {{"I", 0.99}}, 500, 1500, 1, 2)},
      {"sis_shortlist", optionsFor("sis", {{"w", 20}, {"p", 3}}, {{"I", 0.9}}, 400, 2000, 0.3, 2)},
      {"sis_outbreak", optionsFor("sis", {{"p", 1}, {"w", 0.5}}, {{"I", 0.005}}, 400, 1600, 3, 2)},
      {"recruitment", optionsFor("recruitment", {{"lambda2", 20}, {"w", 20}, {"sigma", 5}}, {}, 150, 450, 0.8, 2)},
      {"recruitment_tiny", optionsFor("recruitment", {{"w", 5}, {"mu", 8}, {"lambda2", 2}}, {{"R", 0.5}}, 4, 3, 4, 6)},
      {"targets_run_out", optionsFor("recruitment", {{"lambda1", 0.1}, {"lambda2", 1}, {"gamma", 100}},
                                     {{"S", 0.5}, {"R", 0.1}}, 800, 4000, 0.06, 2)},
      {"unlinked_births", optionsFor("recruitment", {{"lambda2", 2}, {"w", 2}, {"sigma", 0}}, {}, 30, 60, 0.5, 2)},
      {"births_of_hubs", optionsFor("recruitment", {{"lambda2", 2}, {"w", 2}, {"sigma", 40}}, {}, 60, 600, 0.2, 2)},
      {"every_rule_kind", optionsFor(dataFile("model-format-1.toml"), {{"births", 60}}, {}, 60, 120, 2, 2)},
      {"link_rules", optionsFor(dataFile("model-link-rules.toml"), {{"births", 30}}, {}, 60, 120, 2, 2)},
      {"given_network", optionsFor("recruitment", {{"w", 3}, {"lambda2", 5}}, {{"S", 0.3}, {"R", 0.3}}, 0, 0, 0.5, 2)},
  };
  cases[0].second.chains = {"III", "SISIS", "ISSSSI"};
  cases[5].second.chains = {"RSSR"};
  cases[7].second.chains = {"NRS", "NNS"};
  cases[5].second.degrees = true;
  Options& given = cases.back().second;
  given.nodes = given.links = std::nullopt;
  given.network = dataFile("hub-and-ring.txt");
  Options listed = given;
  listed.stateOf = {{"hub", "R"}};
  cases.emplace_back("given_states", listed);
  return cases;
}

/// Far too few slots, so that realizations outgrow them and the arena of `direct` fills.
inline void starve(engine::Job& job) { job.capacity = {job.start.nodes + 1, job.start.links + 1}; }

}  // namespace coevo::test
