// The summary of a run, which sets the theories and the closures against the simulation.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "results/finished_run.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using Lines = std::vector<std::vector<std::string>>;

/// Indented columns: two of names, then numbers.
std::string aligned(const Lines& lines) {
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], line[i].size());
  }
  std::string text;
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      text += i < 2 ? fmt::format("  {:<{}}", line[i], widths[i]) : fmt::format("  {:>{}}", line[i], widths[i]);
    }
    text += '\n';
  }
  return text;
}

std::string percent(double share, bool withSign = false) {
  if (!std::isfinite(share)) return "n/a";
  return fmt::format(fmt::runtime(withSign ? "{:+.2f}%" : "{:.2f}%"), 100 * share);
}

std::string number(double value) { return std::isfinite(value) ? fmt::format("{:.6g}", value) : "n/a"; }

std::string withError(const std::string& value, const std::string& error) {
  return error == "n/a" ? value : value + " +- " + error;
}

/// The relative error of largest size over the samples, and when it was.
template <class ErrorAt>
std::string largest(const std::vector<double>& times, const ErrorAt& errorAt) {
  std::optional<std::size_t> worst;
  for (std::size_t sample = 0; sample < times.size(); ++sample) {
    const double error = errorAt(sample);
    if (std::isfinite(error) && (!worst || std::abs(error) > std::abs(errorAt(*worst)))) worst = sample;
  }
  return worst ? fmt::format("{} at t = {:.4g}", percent(errorAt(*worst), true), times[*worst]) : "n/a";
}

std::string headline(const FinishedRun& run) {
  const Model& model = run.scenario.model;
  const auto events = static_cast<double>(run.totals.events);
  std::string method = run.method;
  if (run.job.method == engine::Method::Auto && events > 0) {
    const auto percent = [&](std::uint64_t some) { return 100 * static_cast<double>(some) / events; };
    const engine::Totals& totals = run.totals;
    method += fmt::format(": {:.0f}% of events by leap, {:.0f}% by pools, {:.0f}% by direct",
                          percent(totals.events - totals.poolEvents - totals.directEvents), percent(totals.poolEvents),
                          percent(totals.directEvents));
  }
  std::string text =
      fmt::format("{}: {} of {} nodes and {} links, to t = {:g}\n", model.name, counted(run.totals.runs, "realization"),
                  run.scenario.nodes, run.scenario.links, run.scenario.times.back());
  text += fmt::format("{} events in {:.2f} s, {:.1f} million a second ({}, {}; method {})\n", run.totals.events,
                      run.work.seconds, events / run.work.seconds / 1e6, run.work.backend, run.work.hardware, method);
  if (!model.active.empty()) {
    std::vector<std::string> names;
    names.reserve(model.active.size());
    for (const State state : model.active) names.push_back(model.states[state]);
    text +=
        fmt::format("{} of {} died out (no {} node at the end); means include them\n",
                    run.statistics.extinct(run.scenario.times.size() - 1), run.totals.runs, fmt::join(names, " or "));
  }
  return text;
}

std::string theorySection(const FinishedRun& run) {
  const std::vector<double>& times = run.scenario.times;
  const std::size_t last = times.size() - 1;
  Lines lines = {{"theory", "state", "simulated", "solved", "error", "largest error"}};
  std::string remarks;
  for (const Theory& theory : run.theories) {
    if (!theory.remark.empty()) {
      remarks += fmt::format("  Left out: {}.\n", theory.remark);
      continue;
    }
    if (!theory.account.empty()) remarks += fmt::format("  {}: {}.\n", theory.name, theory.account);
    for (State state = 0; state < run.scenario.model.states.size(); ++state) {
      const auto solvedAt = [&](std::size_t sample) { return theory.counts(state, static_cast<Eigen::Index>(sample)); };
      const auto errorAt = [&](std::size_t sample) {
        return solvedAt(sample) / run.statistics.mean(sample, state) - 1;
      };
      const double error = run.statistics.standardError(last, state);
      lines.push_back({theory.name, run.scenario.model.states[state],
                       withError(number(run.statistics.mean(last, state)),
                                 std::isfinite(error) ? fmt::format("{:.3g}", error) : "n/a"),
                       number(solvedAt(last)), percent(errorAt(last), true), largest(times, errorAt)});
    }
  }
  return fmt::format("\nTheory against simulation, at t = {:g}:\n{}{}", times.back(),
                     lines.size() > 1 ? aligned(lines) : "", remarks);
}

std::string closureSection(const FinishedRun& run) {
  const std::vector<double>& times = run.scenario.times;
  Lines lines = {{"closure", "chain", "measured", "predicted", "error", "largest error"}};
  for (const Closure& closure : run.scenario.model.closures) {
    for (const Relation& relation : closure.relations) {
      std::vector<Score> scores;
      scores.reserve(times.size());
      for (std::size_t sample = 0; sample < times.size(); ++sample) {
        scores.push_back(run.statistics.scoreOfMeans(sample, relation, run.scenario.parameters));
      }
      const auto errorAt = [&](std::size_t sample) { return scores[sample].predicted / scores[sample].measured - 1; };
      const Score last = run.statistics.score(times.size() - 1, relation, run.scenario.parameters);
      lines.push_back({closure.name, relation.label, number(last.measured), number(last.predicted),
                       withError(percent(errorAt(times.size() - 1), true), percent(last.standardError)),
                       largest(times, errorAt)});
    }
  }
  if (lines.size() == 1) return "";
  return fmt::format("\nClosures on the measured counts, at t = {:g}:\n{}", times.back(), aligned(lines));
}

}  // namespace

std::string summary(const FinishedRun& run) { return headline(run) + theorySection(run) + closureSection(run); }

}  // namespace coevo
