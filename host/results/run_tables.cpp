// The tables of a run: ensemble.csv, meanfield.csv, closures.csv and degrees.csv.
#include "results/finished_run.hpp"

namespace coevo {

Table ensembleTable(const FinishedRun& run) {
  Table table{{"t"}, {}};
  for (const NamedChain& column : run.measurements.columns) {
    table.columns.insert(table.columns.end(), {column.name, column.name + "_sd", column.name + "_se"});
  }
  for (std::size_t sample = 0; sample < run.scenario.times.size(); ++sample) {
    auto& row = table.rows.emplace_back();
    row.emplace_back(run.scenario.times[sample]);
    for (const NamedChain& column : run.measurements.columns) {
      const u32 chain = run.measurements.indexOf(column.chain);
      row.emplace_back(run.statistics.mean(sample, chain));
      row.emplace_back(run.statistics.deviation(sample, chain));
      row.emplace_back(run.statistics.standardError(sample, chain));
    }
  }
  // So that the mark goes wherever the table does.
  if (run.totals.runs < run.job.runs) {
    table.columns.emplace_back("partial_runs");
    for (auto& row : table.rows) row.emplace_back(std::uint64_t{run.totals.runs});
  }
  return table;
}

Table closureTable(const FinishedRun& run) {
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
  std::vector<NamedChain> chains = scenario.model.theoryChains();
  if (!named && kindOfTheory(scenario.model, theories.front().name) == TheoryKind::Pairs) {
    std::erase_if(chains, [](const NamedChain& column) { return column.chain.length() > 2; });
  }
  for (const NamedChain& column : chains) table.columns.push_back(column.name);
  for (const Theory& theory : theories) {
    for (Eigen::Index sample = 0; sample < theory.counts.cols(); ++sample) {
      auto& row = table.rows.emplace_back();
      row.emplace_back(scenario.times[sample]);
      if (named) row.emplace_back(theory.name);
      for (const double count : theory.counts.col(sample).head(chains.size())) row.emplace_back(count);
    }
  }
  return table;
}

Table degreeTable(const Scenario& scenario, const std::vector<Theory>& theories, const FinishedRun* run) {
  constexpr double fewestShown = 1e-6;
  Table table{{"t", "source", "state", "degree", "nodes", "nodes_se", "and_above"}, {}};
  for (std::size_t sample = 0; sample < scenario.times.size(); ++sample) {
    for (State state = 0; state < scenario.model.states.size(); ++state) {
      // countAt(degree) gives the nodes and their standard error. Empty degrees at the top are left out.
      const auto add = [&](const std::string& source, u32 bins, bool lastIsOpen, const auto& countAt) {
        u32 end = bins;
        while (end > 1 && countAt(end - 1).first < fewestShown) --end;
        for (u32 degree = 0; degree < end; ++degree) {
          const auto [nodes, error] = countAt(degree);
          table.rows.push_back({scenario.times[sample], source, scenario.model.states[state], std::uint64_t{degree},
                                nodes, error, std::uint64_t{lastIsOpen && degree + 1 == bins ? 1U : 0U}});
        }
      };
      if (run != nullptr) {
        add("simulation", run->measurements.degreeBins, true, [&](u32 degree) {
          const u32 index = run->measurements.indexOfDegree(state, degree);
          return std::pair(run->statistics.mean(sample, index), run->statistics.standardError(sample, index));
        });
      }
      for (const Theory& theory : theories) {
        if (theory.degrees.empty()) continue;
        const Eigen::MatrixXd& degrees = theory.degrees[sample];
        add(theory.name, degrees.rows(), false,
            [&](u32 degree) { return std::pair(degrees(degree, state), std::nan("")); });
      }
    }
  }
  return table;
}

}  // namespace coevo
