#include "report/paper.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/toml_entry.hpp"
#include "report/command.hpp"
#include "report/page.hpp"
#include "report/ranking.hpp"
#include "storage/file_names.hpp"
#include "storage/result_files.hpp"
#include "support/shipped.hpp"

namespace coevo {
namespace {

PaperPanel readPanel(const TomlEntry& figure, const TomlEntry& entry) {
  // A panel has its figure's keys, unless it sets its own.
  const auto find = [&](const std::string& key) { return entry.find(key) ? entry.find(key) : figure.find(key); };
  const auto textOf = [&](const std::string& key) { return find(key) ? find(key)->text() : ""; };
  const auto elementsOf = [&](const std::string& key) {
    return find(key) ? find(key)->elements() : std::vector<TomlEntry>();
  };
  const std::map<std::string, Panel::Kind> kinds = {
      {"count", Panel::Kind::Count}, {"closures", Panel::Kind::Closures}, {"errors", Panel::Kind::Errors}};

  Panel panel;
  panel.name = "fig" + textOf("number") + textOf("panel");
  panel.section = fmt::format("Fig. {}. {}", textOf("number"), textOf("title"));
  panel.kind = kinds.at(textOf("kind"));
  panel.chain = textOf("chain");
  panel.along = textOf("along");
  panel.per = textOf("per");
  panel.against = textOf("against");
  if (const auto where = find("where")) {
    for (const TomlEntry& value : where->entries()) panel.where[value.key()] = value.number();
  }
  for (const TomlEntry& name : elementsOf("closures")) panel.closures.push_back(name.text());
  panel.overlay.name = textOf("overlay");
  for (const TomlEntry& value : elementsOf("overlay_values")) panel.overlay.values.push_back(value.number());
  std::vector<std::string> shows;
  for (const TomlEntry& name : elementsOf("shows")) shows.push_back(name.text());
  return {textOf("number"), textOf("study"), panel, shows};
}

/// The relative errors of a curve, at the points that have settled.
std::vector<double> errorsOf(const Curve& curve, const Figure& figure) {
  std::vector<double> errors;
  for (std::size_t i = 0; i < curve.values.size(); ++i) {
    const bool isError = curve.kind == Curve::Kind::JoinedPoints;
    const Curve::Value& measured = isError ? curve.values[i] : figure.curves.front().values.at(i);
    if (!measured.marked) errors.push_back(isError ? measured.y : std::abs(1 - curve.values[i].y / measured.y));
  }
  return errors;
}

}  // namespace

std::vector<PaperPanel> paperPanels() {
  const toml::table table = TomlEntry::parse(shippedFiles("studies/panels").at(0).text, "paper.toml");
  std::vector<PaperPanel> panels;
  for (const TomlEntry& figure : TomlEntry(table, "the file", "paper.toml").at("figures").elements()) {
    for (const TomlEntry& entry : figure.at("panels").elements()) panels.push_back(readPanel(figure, entry));
  }
  return panels;
}

std::optional<Table> drawPaper(const std::filesystem::path& folder, bool force, const Observer& observer) {
  std::map<std::string, Result> results;
  std::vector<Figure> figures;
  Table errors{{"figure", "panel", "curve", "median_error", "largest_error", "points"}, {}};
  for (const auto& [number, study, panel, shows] : paperPanels()) {
    if (std::error_code absent; !std::filesystem::exists(folder / study / recordFileName, absent)) continue;
    if (!results.contains(study)) results[study] = loadTables(folder / study);
    const StoredResult stored(results[study], folder / study);
    Figure& figure = figures.emplace_back(makeFigure(panel, stored));
    const std::string letter = panel.name.substr(panel.name.size() - 1);
    const Values& parameters = stored.record.options.parameters;
    std::string fixed;
    for (const std::string& name : shows) {
      if (parameters.contains(name))
        fixed += fmt::format("{}{} = {:g}", fixed.empty() ? "" : ", ", name, parameters.at(name));
    }
    figure.setting =
        fmt::format("({}) {}{}{}", letter, fixed, fixed.empty() || figure.setting.empty() ? "" : ", ", figure.setting);
    for (const Curve& curve : figure.curves) {
      if (curve.kind == Curve::Kind::Points) continue;
      const ErrorSummary summary(errorsOf(curve, figure));
      errors.rows.push_back({number, letter, curve.label, summary.median, summary.largest, summary.count});
    }
  }
  if (results.empty())
    throw InputError(fmt::format("'{}' holds no result: there is no run.json in it", folder.string()));

  Page page("Shkarayev and Shaw, arXiv:1304.1816, reproduced");
  page.paragraph(
      "Bars are one standard error. Each study's own report, linked at the end, has its other counts, its ranking of "
      "the closures and the state of each point.");
  page.figures(std::move(figures));
  page.heading("Errors");
  page.paragraph(
      "|1 - predicted / measured| over each curve, where it is defined. Of a sweep, only the points that settled "
      "count.");
  page.table(errors);
  page.heading("Studies");
  for (const auto& [study, result] : results) {
    page.link(study + "/report.html", study);
    page.code(commandOf(StoredResult(result, folder / study).record));
  }
  return page.publish(folder, force, observer) ? std::optional(errors) : std::nullopt;
}

}  // namespace coevo
