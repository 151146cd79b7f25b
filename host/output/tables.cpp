#include "output/comparison.hpp"

namespace coevo {

Table ensembleTable(const Comparison& run) {
  Table table{{"t"}, {}};
  for (const NamedChain& column : run.measurements.columns) {
    table.columns.insert(table.columns.end(), {column.name, column.name + "_sd", column.name + "_se"});
  }
  for (std::size_t sample = 0; sample < run.scenario.times.size(); ++sample) {
    auto& row = table.rows.emplace_back();
    row.emplace_back(run.scenario.times[sample]);
    for (const NamedChain& column : run.measurements.columns) {
      const engine::u32 chain = run.measurements.indexOf(column.chain);
      row.emplace_back(run.statistics.mean(sample, chain));
      row.emplace_back(run.statistics.deviation(sample, chain));
      row.emplace_back(run.statistics.standardError(sample, chain));
    }
  }
  return table;
}

Table closureTable(const Comparison& run) {
  Table table{{"t", "closure", "chain", "measured", "predicted", "error", "error_se"}, {}};
  for (std::size_t sample = 0; sample < run.scenario.times.size(); ++sample) {
    for (const Closure& closure : run.scenario.model.closures) {
      for (const Relation& relation : closure.relations) {
        const Score score = run.statistics.score(sample, relation, run.scenario.parameters);
        table.rows.push_back({run.scenario.times[sample], closure.name, relation.label, score.measured, score.predicted,
                              score.error, score.standardError});
      }
    }
  }
  return table;
}

Table theoryTable(const Scenario& scenario, const std::vector<Theory>& theories, bool named) {
  Table table{{"t", "theory"}, {}};
  if (!named) table.columns.pop_back();
  const std::vector<std::string>& states = scenario.model.states;
  for (const Chain& chain : nodeAndLinkChains(states.size())) table.columns.push_back(spell(chain, states));
  for (const Theory& theory : theories) {
    for (Eigen::Index sample = 0; sample < theory.counts.cols(); ++sample) {
      auto& row = table.rows.emplace_back();
      row.emplace_back(scenario.times[sample]);
      if (named) row.emplace_back(theory.name);
      for (const double count : theory.counts.col(sample)) row.emplace_back(count);
    }
  }
  return table;
}

}  // namespace coevo
