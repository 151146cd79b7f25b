#include "report/report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "report/command.hpp"
#include "report/intervention_marks.hpp"
#include "report/page.hpp"
#include "report/panel.hpp"
#include "report/ranking.hpp"
#include "report/special_figures.hpp"
#include "results/closure_scores.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostPointsListed = 500;

std::string titleOf(const Record& record) {
  const std::map<Command, std::string> subjects = {
      {Command::Run, "time course"}, {Command::Sweep, "steady states"}, {Command::Branch, "branches"}};
  const bool isOfOutcomes =
      record.options.outcomes && (record.command == Command::Sweep || record.options.tEnd == HUGE_VAL);
  const std::string title = record.options.model + ": " + (isOfOutcomes ? "outcomes" : subjects.at(record.command));
  return record.work.finished ? title + " (partial)" : title;
}

std::string whereItEnds(const Options& options) {
  return options.tEnd == HUGE_VAL ? "the stop of each" : fmt::format("{:g}", options.tEnd.value());
}

void introduceSweep(Page& page, const StoredResult& result) {
  const Record& record = result.record;
  const Options& options = record.options;
  const Table& table = result.tables.ensemble;
  std::string ensemble = counted(*options.runs, "realization");
  if (!Grid(options.vary, result.model).variesSize())
    ensemble += fmt::format(" of {} nodes and {} links", record.nodes, record.links);
  const std::string points = counted(table.rows.size(), "point");
  if (options.outcomes) {
    page.paragraph(
        fmt::format("Outcomes at {}, each from {}, from t = 0 to {}. Points where some had not stopped are drawn open. "
                    "Counts are means at the end{}.",
                    points, ensemble, whereItEnds(options),
                    options.given.empty() ? "" : ", over those that meet " + options.given));
    return;
  }
  page.paragraph(fmt::format(
      "{} states at {}, each from {}. {} settled; the others are drawn open, and listed under Points. "
      "Counts are means over time and over the realizations{}.",
      options.quasiStationary ? "Quasi-stationary" : "Steady", points, ensemble,
      rowsWhere(table, {}, {{"status", "settled"}}).size(),
      options.quasiStationary ? ", which start again from an earlier state when they die out" : " that survived"));
}

void introduceRun(Page& page, const Record& record) {
  const Options& options = record.options;
  const std::uint64_t finished = record.work.finished.value_or(*options.runs);
  const std::optional<Share>& given = record.work.given;
  if (given) {
    page.paragraph(fmt::format("{} of {} meet {}. That is {:.2f}%, with a 95% interval from {:.2f}% to {:.2f}%.",
                               given->runs, counted(finished, "realization"), options.given, 100 * given->share,
                               100 * given->low, 100 * given->high));
  }
  const std::string deaths =
      record.work.diedOut ? fmt::format(" {} died out; the means include them.", *record.work.diedOut) : "";
  page.paragraph(fmt::format("Means over {}{} of {} nodes and {} links, from t = 0 to {}.{}", given ? "those " : "",
                             counted(given ? given->runs : finished, "realization"), record.nodes, record.links,
                             whereItEnds(options), deaths));
}

void introduce(Page& page, const StoredResult& result) {
  const Record& record = result.record;
  if (record.work.finished) {
    page.paragraph(fmt::format("This result is partial: it has {} of {}.", *record.work.finished,
                               result.isSweep() ? counted(result.tables.ensemble.rows.size(), "point")
                                                : counted(*record.options.runs, "realization")));
  }
  if (result.isSweep()) {
    introduceSweep(page, result);
  } else {
    introduceRun(page, record);
  }
  if (const std::string text = interventionsInWords(result); !text.empty()) page.paragraph(text);
  for (const std::string& note : record.work.notes) page.paragraph(note);
  for (const std::string& failure : record.work.failures) page.paragraph("Failed at " + failure);
}

void rank(Page& page, const StoredResult& result) {
  const Table closures = rankClosures(result);
  const Table theories = rankTheories(result);
  if (!closures.rows.empty() || !theories.rows.empty()) page.heading("Which closure is right");
  if (!closures.rows.empty()) {
    page.paragraph(
        "Each closure evaluated on the simulated counts. The error is |1 - predicted / measured|, and the rank is by "
        "its median wherever it is defined.");
    if (const std::string note = noteOnAveraging(result.tables.closures); !note.empty()) {
      page.paragraph(note + " This table and the figures of errors do so.");
    }
    page.table(closures);
  }
  if (!theories.rows.empty()) {
    page.paragraph(
        "Each theory's solution, against the simulated node counts. Of closures that give the "
        "same equations, only the first is shown.");
    if (result.record.options.hysteresis) {
      page.paragraph(
          "Each point is held against the theory's stable state that is nearest to it, here and in the figures.");
    }
    page.table(theories);
  }
  page.paragraph("In the figures, bars are one standard error, and are often smaller than the symbols.");
}

void listMarkedPoints(Page& page, const StoredResult& result) {
  const Table& ensemble = result.tables.ensemble;
  Table table;
  for (const Axis& axis : result.axes) table.columns.push_back(axis.name);
  table.columns.insert(table.columns.end(), {"status", "surviving", "burn_in", "t_end"});
  if (hasColumn(ensemble, "realizations")) table.columns.emplace_back("realizations");
  const bool listsAll = ensemble.rows.size() <= mostPointsListed;
  for (std::size_t row = 0; row < ensemble.rows.size(); ++row) {
    if (!listsAll && isPlainStatus(Column(ensemble, "status").text(row))) continue;
    auto& cells = table.rows.emplace_back();
    for (const std::string& name : table.columns) {
      const Column column(ensemble, name);
      cells.push_back(name == "status" ? Table::Cell(column.text(row)) : column.number(row));
    }
  }
  page.heading("Points");
  if (!listsAll) page.paragraph("Those that settled or ended are left out.");
  page.table(table);
}

void listLandmarks(Page& page, const StoredResult& result) {
  const Table& branches = result.tables.branches;
  if (branches.rows.empty()) return;
  const Column point(branches, "point");
  Table table{{"theory", "point", result.axes[0].name}, {}};
  for (std::size_t row = 0; row < branches.rows.size(); ++row) {
    if (point.text(row) == "regular") continue;
    table.rows.push_back(
        {Column(branches, "theory").text(row), point.text(row), Column(branches, result.axes[0].name).number(row)});
  }
  page.heading("Thresholds, folds and Hopf points");
  if (table.rows.empty()) {
    page.paragraph("There are none in this range.");
  } else {
    page.table(table);
  }
}

void describeSetting(Page& page, const StoredResult& result) {
  const Record& record = result.record;
  Table table{{"parameter", "value"}, {}};
  for (std::size_t i = 0; i < record.options.vary.size(); ++i) {
    const std::string& text = record.options.vary[i];
    table.rows.push_back({result.axes[i].name, "varied: " + text.substr(text.find('=') + 1)});
  }
  for (const auto& [name, value] : record.options.parameters) table.rows.push_back({name, fmt::format("{}", value)});
  const auto addInit = [&](const Values& values, const std::string& what) {
    for (const auto& [state, value] : values) {
      const bool isVaried = std::ranges::count(result.axes, std::string(axisOfInit) + state, &Axis::name) > 0;
      if (!isVaried) table.rows.push_back({fmt::format("{} {} at t = 0", what, state), fmt::format("{}", value)});
    }
  };
  addInit(record.options.init, "share of");
  addInit(record.options.initNodes, "nodes in");
  page.heading("Parameters and command");
  page.table(table);
  page.code(commandOf(record));
  page.paragraph(fmt::format(
      "coevo {} fired {} events in {:.3g} s ({}, {}). In this folder, 'coevo {} run.json' repeats it.", record.version,
      record.work.events, record.work.seconds, record.work.backend, record.work.hardware, result.subcommand()));
  page.heading("Model");
  page.code(result.model.text);
}

}  // namespace

bool drawReport(const Result& result, const std::filesystem::path& folder, bool force, const Observer& observer) {
  const StoredResult stored(result, folder);
  const bool simulated = !stored.record.isBranch();
  Page page(titleOf(stored.record));
  std::vector<Figure> figures = diagramFigures(stored);
  if (simulated) {
    introduce(page, stored);
    rank(page, stored);
    std::ranges::copy(outcomeFigures(stored), std::back_inserter(figures));
    const PanelSet set = usualPanels(stored);
    if (!set.remark.empty()) page.paragraph(set.remark);
    for (const Panel& panel : set.panels) figures.push_back(makeFigure(panel, stored));
    std::ranges::copy(degreeFigures(stored), std::back_inserter(figures));
  }
  page.figures(std::move(figures));
  listLandmarks(page, stored);
  if (simulated && stored.isSweep()) listMarkedPoints(page, stored);
  describeSetting(page, stored);
  return page.publish(folder, force, observer);
}

}  // namespace coevo
