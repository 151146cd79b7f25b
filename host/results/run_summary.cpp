// The summary of a run, which sets the theories and the closures against the simulation.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/rule_words.hpp"
#include "results/closure_scores.hpp"
#include "results/finished_run.hpp"
#include "statistics/mixture.hpp"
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
  if (!worst) return "n/a";
  const std::string when = std::isinf(times[*worst]) ? "the stop" : fmt::format("t = {:.4g}", times[*worst]);
  return fmt::format("{} at {}", percent(errorAt(*worst), true), when);
}

std::string headline(const FinishedRun& run) {
  const Model& model = run.scenario.model;
  const auto events = static_cast<double>(run.totals.events);
  std::string method = run.method;
  if (run.job.method == engine::Method::Leap && !run.job.rules->canLeap)
    method = "pools, since leap is only for plain rules";
  if (run.job.method == engine::Method::Auto && events > 0) {
    const auto percent = [&](std::uint64_t some) { return 100 * static_cast<double>(some) / events; };
    const engine::Totals& totals = run.totals;
    method += fmt::format(": {:.0f}% of events by leap, {:.0f}% by pools, {:.0f}% by direct",
                          percent(totals.events - totals.poolEvents - totals.directEvents), percent(totals.poolEvents),
                          percent(totals.directEvents));
  }
  std::string text = fmt::format(
      "{}: {} of {} nodes and {} links, {}\n", model.name, counted(run.finished, "realization"), run.scenario.nodes,
      run.scenario.links,
      run.scenario.runsToTheStop() ? "each until it stopped" : fmt::format("to t = {:g}", run.scenario.times.back()));
  text += fmt::format("{} events in {:.2f} s, {:.1f} million a second ({}, {}; method {})\n", run.totals.events,
                      run.work.seconds, events / run.work.seconds / 1e6, run.work.backend, run.work.hardware, method);
  if (const std::optional<Share>& given = run.work.given) {
    text += fmt::format("{} of {} meet {}: {}, with a 95% interval from {} to {}. {}\n", given->runs, run.finished,
                        quote(run.plan.given.value().text()), percent(given->share), percent(given->low),
                        percent(given->high),
                        given->runs > 0 ? "All that follows is over those." : "So there is nothing to average.");
  }
  if (!model.active.empty() && run.totals.runs > 0) {
    std::vector<std::string> names;
    names.reserve(model.active.size());
    for (const State state : model.active) names.push_back(model.states[state]);
    const bool canRevive = run.job.needsRulesToTellExtinction || run.job.moments.back().a != run.job.rules->active.bits;
    text += fmt::format("{} of {} died out (no {} node at the end{}); means include them\n",
                        run.statistics.extinct(run.scenario.times.size() - 1), run.totals.runs,
                        fmt::join(names, " or "), canRevive ? ", and no way to get one" : "");
  }
  return text;
}

std::string estimateText(Estimate estimate) {
  return withError(number(estimate.value),
                   std::isfinite(estimate.error) ? fmt::format("{:.3g}", estimate.error) : "n/a");
}

std::string whenItEnds(const FinishedRun& run) {
  return run.scenario.runsToTheStop() ? "at the stop" : fmt::format("at t = {:g}", run.scenario.times.back());
}

std::string outcomeSection(const FinishedRun& run) {
  using Kind = OutcomeColumn::Kind;
  const Model& model = run.scenario.model;
  Lines lines = {{"outcome", "", "mean"}};
  for (std::size_t i = 0; i < run.plan.columns.size(); ++i) {
    const OutcomeColumn& column = run.plan.columns[i];
    if (!column.isMeasured() || (column.kind == Kind::Chain && column.of >= model.states.size())) continue;
    const PowerSums& sums = run.outcomes.of(i);
    std::string meaning;
    if (column.kind == Kind::StopTime) meaning = fmt::format("of the {} that stopped", sums.count());
    if (column.kind == Kind::TriggerTime) meaning = fmt::format("of the {} that crossed its level", sums.count());
    if (column.kind == Kind::Fired) meaning = ruleInWords(model, column.of);
    lines.push_back({column.name, meaning, estimateText(sums.mean())});
  }
  return "\nOutcomes:\n" + aligned(lines);
}

std::string incidenceSection(const Model& model) {
  std::string text = "\nIncidence:\n";
  for (u32 rule = 0; rule < model.rulesInFile(); ++rule) {
    text += fmt::format("  {}  {}\n", incidenceColumn(rule), ruleInWords(model, rule));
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
      lines.push_back({theory.name, run.scenario.model.states[state],
                       estimateText({run.statistics.mean(last, state), run.statistics.standardError(last, state)}),
                       number(solvedAt(last)), percent(errorAt(last), true), largest(times, errorAt)});
    }
  }
  return fmt::format("\nTheory against simulation, {}:\n{}{}", whenItEnds(run), lines.size() > 1 ? aligned(lines) : "",
                     remarks);
}

std::string closureSection(const FinishedRun& run) {
  const std::vector<double>& times = run.scenario.times;
  Lines lines = {{"closure", "chain", "measured", "predicted", "error", "within runs", "largest error"}};
  for (const Closure& closure : run.measurements.closures) {
    for (const Relation& relation : closure.relations) {
      std::vector<Score> scores;
      scores.reserve(times.size());
      for (std::size_t sample = 0; sample < times.size(); ++sample) {
        scores.push_back(run.statistics.scoreOfMeans(sample, relation, run.scenario.parameters));
      }
      const auto errorAt = [&](std::size_t sample) { return scores[sample].predicted / scores[sample].measured - 1; };
      const Score last = run.statistics.score(times.size() - 1, relation, run.scenario.parameters);
      BoundRelation bound(relation, run.scenario.parameters, run.measurements);
      const ScoreWithin within = scoreWithinRuns(bound, run.job, run.totals, times.size() - 1);
      lines.push_back({closure.name, relation.label, number(last.measured), number(last.predicted),
                       withError(percent(errorAt(times.size() - 1), true), percent(last.standardError)),
                       percent(within.ratio - 1, true), largest(times, errorAt)});
    }
  }
  if (lines.size() == 1) return "";
  return fmt::format("\nClosures on the measured counts, {}:\n{}", whenItEnds(run), aligned(lines));
}

}  // namespace

std::string noteOnMixture(const FinishedRun& run) {
  const std::optional<Mixture> mixture = findMixture(run.job, run.totals);
  if (!mixture) return "";
  const std::string outcome = (mixture->isOfPeaks ? "peak_" : "") + run.scenario.model.states[mixture->state];
  const u64 seen = mixture->lower.runs + mixture->upper.runs;
  const std::string earlier = run.plan.given ? fmt::format("({}) && ", run.plan.given->text()) : "";
  return fmt::format(
      "The means mix two kinds of realization, such as minor and major outbreaks. Of the {}{}, {} have {} near {:.0f} "
      "and {} near {:.0f}. No theory describes such a mixture; to take one kind, add --given {}",
      seen < run.totals.runs ? "first " : "", seen, mixture->lower.runs, outcome, mixture->lower.mean,
      mixture->upper.runs, mixture->upper.mean,
      inSingleQuotes(fmt::format("{}{} > {}", earlier, outcome, mixture->threshold)));
}

std::string summary(const FinishedRun& run, const Table& closures) {
  std::string text = headline(run);
  if (run.totals.runs == 0) return text;
  if (run.plan.listsOutcomes) text += outcomeSection(run);
  if (run.plan.incidence) text += incidenceSection(run.scenario.model);
  if (!run.theories.empty()) text += theorySection(run);
  for (const std::string& note : run.work.notes) text += paragraphOf(note);
  return text + closureSection(run) + paragraphOf(noteOnAveraging(closures));
}

}  // namespace coevo
