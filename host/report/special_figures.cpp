#include "report/special_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/panel.hpp"

namespace coevo {
namespace {

void addBranches(Figure& figure, const StoredResult& result, const std::string& state) {
  const Table& table = result.tables.branches;
  if (table.rows.empty()) return;
  const Column parameter(table, result.axes[0].name);
  const Column count(table, state);
  const Column branch(table, "branch");
  const Column stable(table, "stable");
  const Column point(table, "point");
  const double gap = std::nan("");
  for (const std::string& theory : result.theories()) {
    const std::vector<std::size_t> rows = rowsWhere(table, {}, {{"theory", theory}});
    std::array<Curve, 2> curves = {
        {{result.labelOf(theory), Curve::Kind::Line, result.styleOf(theory), {}},
         {result.labelOf(theory) + ", unstable", Curve::Kind::ThinLine, result.styleOf(theory), {}}}};
    for (std::size_t i = 1, last = 0; i < rows.size(); ++i) {
      if (branch.number(rows[i]) != branch.number(rows[i - 1])) continue;
      // A landmark is not stable itself, and belongs to the parts on both sides.
      const std::size_t part = stable.number(rows[i]) + stable.number(rows[i - 1]) > 0 ? 0 : 1;
      std::vector<Curve::Value>& values = curves[part].values;
      const Curve::Value from{parameter.number(rows[i - 1]), count.number(rows[i - 1]), gap};
      if (values.empty() || part != last || values.back().x != from.x || values.back().y != from.y) {
        values.insert(values.end(), {{from.x, gap, gap}, from});
      }
      values.push_back({parameter.number(rows[i]), count.number(rows[i]), gap});
      last = part;
    }
    std::ranges::copy_if(curves, std::back_inserter(figure.curves),
                         [](const Curve& curve) { return !curve.values.empty(); });
  }
  for (const auto& [name, symbol] : {std::pair("invasion", Curve::Symbol::Circle),
                                     {"fold", Curve::Symbol::Square},
                                     {"hopf", Curve::Symbol::Diamond}}) {
    Curve marks{name, Curve::Kind::Landmarks, 0, {}, symbol};
    for (const std::size_t row : rowsWhere(table, {}, {{"point", name}}))
      marks.values.push_back({parameter.number(row), count.number(row), gap});
    if (!marks.values.empty()) figure.curves.push_back(marks);
  }
}

}  // namespace

std::vector<Figure> degreeFigures(const StoredResult& result) {
  const Table& table = result.tables.degrees;
  if (table.rows.empty()) return {};
  const double end = Column(table, "t").number(table.rows.size() - 1);
  std::vector<Figure> figures;
  for (const std::string& state : result.model.states) {
    Figure& figure = figures.emplace_back(Figure{fmt::format("degrees-{}-{}", figures.size() + 1, state.substr(0, 60)),
                                                 "Degrees",
                                                 fmt::format("{} nodes by degree, at the last time. Degrees with less "
                                                             "than a ten-thousandth of the commonest are left out.",
                                                             state),
                                                 fmt::format("t = {:.4g}", end),
                                                 "degree",
                                                 state + " nodes",
                                                 false,
                                                 false,
                                                 {}});
    for (const std::string source : {"simulation", "heterogeneous"}) {
      const bool simulated = source == "simulation";
      Curve curve{simulated ? source : result.labelOf(source),
                  simulated ? Curve::Kind::Points : Curve::Kind::Line,
                  simulated ? 0 : result.styleOf(source),
                  {}};
      double most = 0;
      for (const std::size_t row :
           rowsWhere(table, {{"t", end}, {"and_above", 0}}, {{"source", source}, {"state", state}})) {
        curve.values.push_back({Column(table, "degree").number(row), Column(table, "nodes").number(row),
                                Column(table, "nodes_se").number(row)});
        most = std::max(most, curve.values.back().y);
      }
      while (!curve.values.empty() && curve.values.back().y < 1e-4 * most) curve.values.pop_back();
      if (!curve.values.empty()) figure.curves.push_back(curve);
    }
  }
  return figures;
}

std::vector<Figure> diagramFigures(const StoredResult& result) {
  if (result.tables.branches.columns.empty()) return {};
  const Axis& axis = result.axes[0];
  std::vector<Figure> figures;
  for (const std::string& state : result.model.states) {
    Figure& figure = figures.emplace_back(
        Figure{fmt::format("diagram-{}-{}", figures.size() + 1, state.substr(0, 60)),
               "Bifurcation diagram",
               fmt::format("{} in each theory's steady states. Unstable ones are drawn thin.", state),
               "",
               axis.name,
               state,
               suitsLogAxis(axis),
               false,
               {}});
    addBranches(figure, result, state);
    for (const double direction : result.record.isBranch() ? std::vector<double>() : std::vector{1.0, -1.0}) {
      Panel panel;
      panel.chain = state;
      panel.along = axis.name;
      panel.where = {{"direction", direction}};
      Curve& points = figure.curves.emplace_back(makeFigure(panel, result).curves.front());
      points.label = direction > 0 ? "simulation, going up" : "simulation, going down";
      points.symbol = direction > 0 ? Curve::Symbol::Up : Curve::Symbol::Down;
    }
  }
  return figures;
}

std::vector<Figure> outcomeFigures(const StoredResult& result) {
  const Table& table = result.tables.histograms;
  if (table.rows.empty()) return {};
  std::vector<std::string> names = result.model.states;
  names.emplace_back("t_stop");
  for (const std::string& state : result.model.states) names.insert(names.end(), {"peak_" + state, "t_peak_" + state});
  names.insert(names.end(), {"components", "largest_component", "triangles"});

  std::vector<Figure> figures;
  for (const std::string& name : names) {
    const std::vector<std::size_t> rows = rowsWhere(table, {}, {{"outcome", name}});
    if (rows.size() < 2) continue;
    const double noError = std::nan("");
    Curve steps{"all realizations", Curve::Kind::Area, 0, {{Column(table, "from").number(rows.front()), 0, noError}}};
    for (const std::size_t row : rows) {
      const double runs = Column(table, "runs").number(row);
      for (const char* edge : {"from", "to"}) steps.values.push_back({Column(table, edge).number(row), runs, noError});
    }
    steps.values.push_back({steps.values.back().x, 0, noError});
    Figure& figure = figures.emplace_back();
    figure.name = fmt::format("outcome-{}-{}", figures.size(), name.substr(0, 60));
    figure.section = "Outcomes";
    figure.caption = fmt::format("The realizations by their {}, in bins of width {:g}.", name,
                                 steps.values[2].x - steps.values[1].x);
    figure.xLabel = name;
    figure.yLabel = "realizations";
    figure.curves = {steps};
  }
  return figures;
}

}  // namespace coevo
