#include "report/panel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "theory/theories.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostValues = 2000;  ///< of a curve
constexpr std::size_t mostSettings = 24;
/// An error below this is the rounding of an exact relation.
constexpr double leastError = 1e-12;

std::string settingOf(const Values& values) {
  std::vector<std::string> items;
  for (const auto& [name, value] : values) items.push_back(fmt::format("{} = {:.4g}", name, value));
  return fmt::format("{}", fmt::join(items, ", "));
}

/// Makes curves from the rows of a result at one setting.
class Tracer {
 public:
  Tracer(const Panel& panel, const StoredResult& result, Values where)
      : panel_(panel), result_(result), where_(std::move(where)) {
    const Table& ensemble = result.tables.ensemble;
    const Column along(ensemble, panel.along);
    for (const std::size_t row : rowsWhere(ensemble, where_)) ensembleRows_[along.number(row)] = row;
  }

  /// Column `y` of the rows with these texts, with `error` for the bars unless it is empty.
  std::vector<Curve::Value> trace(const Table& table, const std::map<std::string, std::string>& texts,
                                  const std::string& y, const std::string& error) const {
    const Table& ensemble = result_.tables.ensemble;
    const Column along(table, panel_.along);
    const Column heights(table, y);
    std::vector<std::size_t> rows = rowsWhere(table, where_, texts);
    std::erase_if(rows, [&](std::size_t row) { return !ensembleRows_.contains(along.number(row)); });
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return along.number(row); });

    std::vector<Curve::Value> values;
    for (std::size_t i = 0; i < rows.size(); i += (rows.size() + mostValues - 1) / mostValues) {
      const std::size_t measured = ensembleRows_.at(along.number(rows[i]));
      // A theory's ratios are of its own counts.
      const bool isSolved = &table == &result_.tables.meanfield;
      const auto countOf = [&](const std::string& chain) {
        return isSolved ? Column(table, chain).number(rows[i]) : Column(ensemble, chain).number(measured);
      };
      const double divisor = panel_.per.empty() ? 1 : countOf(panel_.per);
      const bool isPoint = !error.empty();
      values.push_back({panel_.against.empty() ? along.number(rows[i]) : countOf(panel_.against) / divisor,
                        heights.number(rows[i]) / divisor,
                        isPoint ? Column(table, error).number(rows[i]) / divisor : std::nan(""),
                        isPoint && result_.isSweep() && Column(ensemble, "status").text(measured) != "settled"});
    }
    return values;
  }

 private:
  const Panel& panel_;
  const StoredResult& result_;
  Values where_;
  std::map<double, std::size_t> ensembleRows_;
};

std::vector<std::string> closuresOf(const Panel& panel, const Model& model) {
  if (!panel.closures.empty()) return panel.closures;
  std::vector<std::string> names;
  for (const Closure& closure : model.closures) {
    if (std::ranges::count(closure.relations, panel.chain, &Relation::label) > 0) names.push_back(closure.name);
  }
  return names;
}

void addCounts(Figure& figure, const Panel& panel, const StoredResult& result) {
  const Tracer tracer(panel, result, panel.where);
  figure.curves.push_back({"simulation", Curve::Kind::Points, 0,
                           tracer.trace(result.tables.ensemble, {}, panel.chain, panel.chain + "_se")});
  for (const std::string& name : result.theories()) {
    figure.curves.push_back({result.labelOf(name), Curve::Kind::Line, result.styleOf(name),
                             tracer.trace(result.tables.meanfield, {{"theory", name}}, panel.chain, "")});
  }
  figure.caption = figure.yLabel + ": simulation, and each theory's solution.";
}

void addClosures(Figure& figure, const Panel& panel, const StoredResult& result) {
  const Tracer tracer(panel, result, panel.where);
  const Table& scores = result.tables.closures;
  const std::vector<std::string> names = closuresOf(panel, result.model);
  const auto rowsOf = [&](const std::string& name) {
    return std::map<std::string, std::string>{{"closure", name}, {"chain", panel.chain}};
  };
  // A sum of chains has no standard error in the tables.
  const bool isSum = std::ranges::count(result.tables.ensemble.columns, panel.chain) == 0;
  Curve measured{"simulation", Curve::Kind::Points, 0,
                 isSum ? tracer.trace(scores, rowsOf(names.front()), "measured", "error_se")
                       : tracer.trace(result.tables.ensemble, {}, panel.chain, panel.chain + "_se")};
  for (Curve::Value& value : measured.values) value.error = isSum ? std::nan("") : value.error;
  figure.curves.push_back(measured);
  for (const std::string& name : names) {
    figure.curves.push_back(
        {name, Curve::Kind::Line, result.styleOf(name), tracer.trace(scores, rowsOf(name), "predicted", "")});
  }
  figure.caption = figure.yLabel + ": simulation, and each closure evaluated on the simulated counts.";
  for (const std::string& name : result.theories()) {
    if (kindOfTheory(result.model, name) == TheoryKind::Pairs ||
        std::ranges::count(result.tables.meanfield.columns, panel.chain) == 0)
      continue;
    figure.curves.push_back({result.labelOf(name), Curve::Kind::Line, result.styleOf(name),
                             tracer.trace(result.tables.meanfield, {{"theory", name}}, panel.chain, "")});
    figure.caption += fmt::format(" The {} are solved, and use no simulated count.", result.labelOf(name));
  }
  if (isSum) figure.caption += " A sum of chains has no bars.";
  if (!panel.per.empty())
    figure.caption += fmt::format(" Bars are those of {}, over the mean of {}.", panel.chain, panel.per);
}

void addErrors(Figure& figure, const Panel& panel, const StoredResult& result) {
  const auto add = [&](const std::string& closure, const Values& where, const std::string& label, std::size_t style) {
    const Tracer tracer(panel, result, where);
    figure.curves.push_back(
        {label, Curve::Kind::JoinedPoints, style,
         tracer.trace(result.tables.closures, {{"closure", closure}, {"chain", panel.chain}}, "error", "error_se")});
    for (Curve::Value& value : figure.curves.back().values) {
      if (value.y < leastError) value = {value.x, 0, 0, value.marked};
    }
  };
  for (const std::string& closure : closuresOf(panel, result.model)) {
    if (panel.overlay.values.empty()) add(closure, panel.where, closure, result.styleOf(closure));
    for (const double value : panel.overlay.values) {
      Values where = panel.where;
      where[panel.overlay.name] = value;
      add(closure, where, settingOf({{panel.overlay.name, value}}), figure.curves.size() + 1);
    }
  }
  figure.logY = true;
  figure.yLabel = "error in " + panel.chain;
  figure.caption = fmt::format("Relative error of {} closure for {}. An error that is 0 or undefined is not drawn.",
                               panel.closures.size() == 1 ? "the " + panel.closures[0] : "each", panel.chain);
}

/// Each combination of the values of all axes but `along`, up to `most`.
std::vector<Values> settingsOf(const std::vector<Axis>& axes, const std::string& along, std::size_t most) {
  std::vector<Values> settings = {{}};
  for (const Axis& axis : axes) {
    if (axis.name == along) continue;
    std::vector<Values> longer;
    for (const Values& setting : settings) {
      for (std::size_t i = 0; i < axis.values.size() && longer.size() < most; ++i)
        longer.emplace_back(setting)[axis.name] = axis.values[i];
    }
    settings = longer;
  }
  return settings;
}

}  // namespace

bool suitsLogAxis(const Axis& axis) {
  // Values in equal steps crowd at the top of a log axis, and those in equal ratios at the foot of a linear one.
  std::vector<double> values = axis.values;
  std::ranges::sort(values);
  const double middle = (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
  return values.size() > 2 && middle < 0.75 * values.front() + 0.25 * values.back();
}

Figure makeFigure(const Panel& panel, const StoredResult& result) {
  const auto ratio = [&](const std::string& chain) { return panel.per.empty() ? chain : chain + " / " + panel.per; };
  Figure figure;
  figure.name = panel.name;
  figure.section = panel.section;
  figure.setting = settingOf(panel.where);
  figure.xLabel = panel.against.empty() ? panel.along : ratio(panel.against);
  figure.yLabel = ratio(panel.chain);
  if (const auto axis = std::ranges::find(result.axes, panel.along, &Axis::name);
      axis != result.axes.end() && panel.against.empty()) {
    figure.logX = suitsLogAxis(*axis);
  }
  if (panel.kind == Panel::Kind::Count) addCounts(figure, panel, result);
  if (panel.kind == Panel::Kind::Closures) addClosures(figure, panel, result);
  if (panel.kind == Panel::Kind::Errors) addErrors(figure, panel, result);
  return figure;
}

PanelSet usualPanels(const StoredResult& result) {
  std::string along = "t";
  if (result.record.options.hysteresis) {
    along = result.axes[0].name;
  } else if (result.isSweep()) {
    along = std::ranges::max(result.axes, {}, [](const Axis& axis) { return axis.values.size(); }).name;
  }
  std::vector<Values> settings = settingsOf(result.axes, along, mostSettings + 1);
  PanelSet set;
  if (settings.size() > mostSettings) {
    settings.pop_back();
    set.remark = fmt::format(
        "Only the first {} combinations of the other parameters are drawn. The tables have them all.", mostSettings);
  }
  const auto add = [&](const std::string& section, const std::string& prefix, Panel::Kind kind,
                       const std::string& chain) {
    for (const Values& setting : settings) {
      Panel& panel = set.panels.emplace_back();
      // The number keeps names apart that differ only in case, or past the cut.
      panel.name = fmt::format("{:02}-{}-{}", set.panels.size(), prefix, chain.substr(0, 60));
      std::ranges::replace(panel.name, '+', '-');
      panel.section = section;
      panel.kind = kind;
      panel.chain = chain;
      panel.along = along;
      panel.where = setting;
    }
  };
  const std::vector<std::string>& states = result.model.states;
  for (const std::string& state : states) add("Nodes", "count", Panel::Kind::Count, state);
  for (const std::string& label : result.relationLabels()) {
    add("Closures for " + label, "closures", Panel::Kind::Closures, label);
    add("Closures for " + label, "errors", Panel::Kind::Errors, label);
  }
  for (const Chain& chain : nodeAndLinkChains(states.size())) {
    if (chain.length() == 2) add("Links", "count", Panel::Kind::Count, spell(chain, states));
  }
  return set;
}

}  // namespace coevo
