// A finished run, and its forms for users: tables, the record and the summary.
#pragma once

#include "ensemble/statistics.hpp"
#include "theory/theories.hpp"

namespace coevo {

struct Comparison {
  const Options& options;
  const Scenario& scenario;
  const Measurements& measurements;
  const engine::Job& job;
  const engine::Totals& totals;
  const Statistics& statistics;
  const std::vector<Theory>& theories;
  std::string backend, hardware;
  double seconds;
};

Table ensembleTable(const Comparison& run);
Table closureTable(const Comparison& run);

/// With a `theory` column if `named`. Without, the pair equations give no triples. Theories that have no counts are
/// left out.
Table theoryTable(const Scenario& scenario, const std::vector<Theory>& theories, bool named);

/// The theories' degrees, after the simulation's if `run` is not null.
Table degreeTable(const Scenario& scenario, const std::vector<Theory>& theories, const Comparison* run);

std::string summary(const Comparison& run);

/// The first line of a summary, unless all items are finished. `noun` is what they are.
std::string partialNotice(const Options& options, std::uint64_t finished, std::uint64_t all, std::string_view noun);

}  // namespace coevo
