// The tables of a run: ensemble.csv, meanfield.csv, closures.csv, degrees.csv and node_risk.csv.
#include <algorithm>
#include <cmath>

#include "results/closure_scores.hpp"
#include "results/finished_run.hpp"

namespace coevo {
namespace {

/// In events for a unit of time, over the interval that ends at the sample.
void addIncidence(Table& table, const FinishedRun& run) {
  const u32 rules = run.scenario.model.rulesInFile();
  const u32 runs = run.totals.runs;
  for (u32 rule = 0; rule < rules; ++rule) {
    const std::string name = incidenceColumn(rule);
    table.columns.insert(table.columns.end(), {name, name + "_sd", name + "_se"});
    for (std::size_t sample = 0; sample < table.rows.size(); ++sample) {
      const auto& [sum, squares] = run.observed.firings[sample * rules + rule];
      const double interval = sample == 0 ? std::nan("") : run.scenario.times[sample] - run.scenario.times[sample - 1];
      const double deviation = std::sqrt(covarianceOf(sum, sum, squares, runs)) / interval;
      auto& row = table.rows[sample];
      row.insert(row.end(), {toDouble(sum) / runs / interval, deviation, deviation / std::sqrt(runs)});
    }
  }
}

void addQuantiles(Table& table, const FinishedRun& run) {
  const std::size_t chains = run.measurements.shownChains;
  for (const NamedChain& column : run.measurements.columns) {
    for (const double quantile : run.plan.quantiles) table.columns.push_back(quantileColumn(column.name, quantile));
    const u32 chain = run.measurements.indexOf(column.chain);
    for (std::size_t sample = 0; sample < table.rows.size(); ++sample) {
      const std::vector<double> values =
          run.observed.distributions[sample * chains + chain].quantiles(run.plan.quantiles);
      table.rows[sample].insert(table.rows[sample].end(), values.begin(), values.end());
    }
  }
}

/// So that a mark goes wherever the table does.
void addMark(Table& table, const std::string& name, std::uint64_t runs) {
  table.columns.push_back(name);
  for (auto& row : table.rows) row.emplace_back(runs);
}

void addMarks(Table& table, const FinishedRun& run) {
  if (run.plan.given) addMark(table, "given_runs", run.totals.runs);
  if (run.finished < run.job.runs) addMark(table, "partial_runs", run.finished);
}

}  // namespace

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
  if (run.plan.incidence) addIncidence(table, run);
  if (!run.plan.quantiles.empty()) addQuantiles(table, run);
  addMarks(table, run);
  return table;
}

Table closureTable(const FinishedRun& run) {
  Table table{closureColumns(), {}};
  table.columns.insert(table.columns.begin(), "t");
  std::vector<BoundRelation> bound;
  for (const Closure& closure : run.measurements.closures) {
    for (const Relation& relation : closure.relations)
      bound.emplace_back(relation, run.scenario.parameters, run.measurements);
  }
  for (std::size_t sample = 0; sample < run.scenario.times.size(); ++sample) {
    auto next = bound.begin();
    for (const Closure& closure : run.measurements.closures) {
      for (const Relation& relation : closure.relations) {
        const Score score = run.statistics.score(sample, relation, run.scenario.parameters);
        const ScoreWithin within = scoreWithinRuns(*next++, run.job, run.totals, sample);
        auto& row = table.rows.emplace_back(closureCells(closure, relation, score, within));
        row.emplace(row.begin(), run.scenario.times[sample]);
      }
    }
  }
  return table;
}

Table nodeRiskTable(const FinishedRun& run) {
  const Model& model = run.scenario.model;
  std::vector<std::string> fates = model.states;
  if (std::ranges::any_of(model.rules, &RuleSpec::kills)) fates.emplace_back(columnOfDeaths);
  Table table{{"node"}, {}};
  for (const std::string& fate : fates) table.columns.insert(table.columns.end(), {fate, fate + "_se"});
  const double runs = run.totals.runs;
  const std::vector<std::string>& labels = run.scenario.network.value().labels;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    auto& row = table.rows.emplace_back(1, labels[node]);
    for (std::size_t fate = 0; fate < fates.size(); ++fate) {
      const double chance = run.observed.finalStates[node * (model.states.size() + 1) + fate] / runs;
      row.insert(row.end(), {chance, std::sqrt(chance * (1 - chance) / (runs - 1))});
    }
  }
  addMarks(table, run);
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
