#include "report/panel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/rule_words.hpp"
#include "plan/outcome_plan.hpp"
#include "report/intervention_marks.hpp"
#include "results/closure_scores.hpp"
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
      const bool isSolved = &table == &result_.solutions();
      const auto countOf = [&](const std::string& chain) {
        return isSolved ? Column(table, chain).number(rows[i]) : Column(ensemble, chain).number(measured);
      };
      const double divisor = panel_.per.empty() ? 1 : countOf(panel_.per);
      const bool isPoint = !error.empty();
      values.push_back({panel_.against.empty() ? along.number(rows[i]) : countOf(panel_.against) / divisor,
                        heights.number(rows[i]) / divisor,
                        isPoint ? Column(table, error).number(rows[i]) / divisor : std::nan(""),
                        isPoint && result_.isSweep() && !isPlainStatus(Column(ensemble, "status").text(measured))});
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

Curve bandBetween(const std::string& low, const std::string& high, const std::string& label, const Tracer& tracer,
                  const Table& table) {
  Curve band{label, Curve::Kind::Area, 0, tracer.trace(table, {}, low, "")};
  const std::vector<Curve::Value> upper = tracer.trace(table, {}, high, "");
  band.values.insert(band.values.end(), upper.rbegin(), upper.rend());
  std::erase_if(band.values, [](const Curve::Value& value) { return std::isnan(value.y); });
  return band;
}

/// The quantiles are paired from the outside in. One that is left over is a line.
void addBands(Figure& figure, const Panel& panel, const StoredResult& result, const Tracer& tracer) {
  const std::set<double> distinct(result.record.options.quantiles.begin(), result.record.options.quantiles.end());
  const std::vector<double> quantiles(distinct.begin(), distinct.end());
  const Table& ensemble = result.tables.ensemble;
  for (std::size_t i = 0; 2 * i < quantiles.size(); ++i) {
    const double low = quantiles[i];
    const double high = quantiles[quantiles.size() - 1 - i];
    const std::string column = quantileColumn(panel.chain, low);
    if (low == high) {
      figure.curves.push_back(
          {fmt::format("quantile {:g}", low), Curve::Kind::ThinLine, 0, tracer.trace(ensemble, {}, column, "")});
    } else {
      const std::string label = fmt::format("quantiles {:g} to {:g}", low, high);
      figure.curves.push_back(bandBetween(column, quantileColumn(panel.chain, high), label, tracer, ensemble));
    }
  }
}

void addOther(Figure& figure, const Panel& panel, const StoredResult& result) {
  const Tracer tracer(panel, result, panel.where);
  const Table& ensemble = result.tables.ensemble;
  const std::string error = hasColumn(ensemble, panel.chain + "_se") ? panel.chain + "_se" : "";
  figure.curves.push_back({"simulation", Curve::Kind::JoinedPoints, 0, tracer.trace(ensemble, {}, panel.chain, error)});
  if (hasColumn(ensemble, panel.chain + "_low")) {
    figure.curves.push_back(bandBetween(panel.chain + "_low", panel.chain + "_high", "95% interval", tracer, ensemble));
  }
  figure.caption = fmt::format("{}: {}.", panel.chain, panel.meaning);
}

void addCounts(Figure& figure, const Panel& panel, const StoredResult& result) {
  const Tracer tracer(panel, result, panel.where);
  figure.curves.push_back({"simulation", Curve::Kind::Points, 0,
                           tracer.trace(result.tables.ensemble, {}, panel.chain, panel.chain + "_se")});
  for (const std::string& name : result.theories()) {
    figure.curves.push_back({result.labelOf(name), Curve::Kind::Line, result.styleOf(name),
                             tracer.trace(result.solutions(), {{"theory", name}}, panel.chain, "")});
  }
  addBands(figure, panel, result, tracer);
  figure.caption =
      figure.yLabel + (result.theories().empty() ? ": simulation." : ": simulation, and each theory's solution.");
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
                             tracer.trace(result.solutions(), {{"theory", name}}, panel.chain, "")});
    figure.caption += fmt::format(" The {} are solved, and use no simulated count.", result.labelOf(name));
  }
  if (isSum) figure.caption += " A sum of chains has no bars.";
  if (!panel.per.empty())
    figure.caption += fmt::format(" Bars are those of {}, over the mean of {}.", panel.chain, panel.per);
}

void addErrors(Figure& figure, const Panel& panel, const StoredResult& result) {
  const std::string error = panel.isWithinRuns ? "error_within" : "error";
  const auto add = [&](const std::string& closure, const Values& where, const std::string& label, std::size_t style) {
    const Tracer tracer(panel, result, where);
    figure.curves.push_back(
        {label, Curve::Kind::JoinedPoints, style,
         tracer.trace(result.tables.closures, {{"closure", closure}, {"chain", panel.chain}}, error, error + "_se")});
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
  figure.caption = fmt::format("Relative error of {} closure for {}{}. An error that is 0 or undefined is not drawn.",
                               panel.closures.size() == 1 ? "the " + panel.closures[0] : "each", panel.chain,
                               panel.isWithinRuns ? ", within the realizations" : "");
}

struct OtherColumn {
  std::string section, name, meaning;
};

/// Those that the result may have, and that are worth a figure.
std::vector<OtherColumn> otherColumnsOf(const StoredResult& result) {
  const Model& model = result.model;
  std::vector<OtherColumn> columns;
  columns.reserve(model.rulesInFile());
  for (u32 rule = 0; rule < model.rulesInFile(); ++rule) {
    columns.push_back({"Incidence", incidenceColumn(rule), "how often in a unit of time " + ruleInWords(model, rule)});
  }
  if (!result.isSweep()) return columns;
  const Options& options = result.record.options;
  if (!options.given.empty())
    columns.push_back({"Outcomes", "given", "the share of the realizations that meet " + options.given});
  if (options.outcomes) {
    columns.push_back({"Outcomes", "t_stop", "the mean time of the stop, over the realizations that stopped"});
    for (const State state : model.active)
      columns.push_back({"Outcomes", "peak_" + model.states[state], "the mean of the highest count"});
    columns.push_back({"Outcomes", "largest_component", "its mean number of nodes at the end"});
  }
  if (options.quasiStationary) columns.push_back({"Outcomes", "lifetime", "the mean time that the state would last"});
  for (const std::string& state : model.states) {
    columns.push_back({"Susceptibility", "chi_" + state, "the variance of the count over its mean"});
  }
  return columns;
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
  if (panel.kind == Panel::Kind::Other) addOther(figure, panel, result);
  if (panel.kind == Panel::Kind::Errors) addErrors(figure, panel, result);
  if (!result.isSweep() && figure.xLabel == "t") figure.marks = marksOfInterventions(result);
  return figure;
}

PanelSet usualPanels(const StoredResult& result) {
  if (!result.isSweep() && result.record.options.tEnd == HUGE_VAL) return {};  // there is no course in time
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
  const bool averagingMisleads = !noteOnAveraging(result.tables.closures).empty();
  const auto add = [&](const std::string& section, const std::string& prefix, Panel::Kind kind,
                       const std::string& chain, const std::string& meaning = "") {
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
      panel.meaning = meaning;
      panel.isWithinRuns = averagingMisleads;
    }
  };
  const std::vector<std::string>& states = result.model.states;
  for (const std::string& state : states) add("Nodes", "count", Panel::Kind::Count, state);
  for (const OtherColumn& other : otherColumnsOf(result)) {
    if (hasColumn(result.tables.ensemble, other.name))
      add(other.section, "of", Panel::Kind::Other, other.name, other.meaning);
  }
  for (const std::string& label : result.relationLabels()) {
    add("Closures for " + label, "closures", Panel::Kind::Closures, label);
    add("Closures for " + label, "errors", Panel::Kind::Errors, label);
  }
  for (const Chain& chain : nodeAndLinkChains(states.size())) {
    const std::string name = spell(chain, states);
    if (chain.length() == 2 && hasColumn(result.tables.ensemble, name)) add("Links", "count", Panel::Kind::Count, name);
  }
  return set;
}

}  // namespace coevo
