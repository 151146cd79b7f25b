#include "report/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "coevo/api/results.hpp"
#include "report/plot_axis.hpp"

namespace coevo {
namespace {

/// Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and symbols do the same in grey.
struct Style {
  std::string_view colour, dashes;
  int filled, open;  ///< gnuplot's symbols
};
constexpr Style simulationStyle{"#000000", "solid", 7, 6};
constexpr std::array<Style, 6> styles = {{{"#E69F00", "(7,4)", 5, 4},
                                          {"#0072B2", "solid", 9, 8},
                                          {"#009E73", "(3,3)", 13, 12},
                                          {"#D55E00", "(8,3,1.5,3)", 11, 10},
                                          {"#CC79A7", "(14,5)", 7, 6},
                                          {"#56B4E9", "(8,3,1.5,3,1.5,3)", 15, 14}}};

/// Past the sixth, colours and dashes are paired anew.
Style styleOf(const Curve& curve) {
  if (curve.symbol != Curve::Symbol::OfStyle) {
    return {simulationStyle.colour, "solid", static_cast<int>(curve.symbol), static_cast<int>(curve.symbol) - 1};
  }
  if (curve.style == 0) return simulationStyle;
  const std::size_t index = curve.style - 1;
  Style style = styles[index % styles.size()];
  style.colour = styles[(index + index / styles.size()) % styles.size()].colour;
  return style;
}

// In pixels.
constexpr double figureWidth = 490, plotHeight = 270, leftMargin = 102, rightMargin = 26, bottomMargin = 58,
                 lineHeight = 18;
constexpr std::size_t mostSymbols = 50;
constexpr std::size_t mostLabelledMarks = 8;

/// In single quotes gnuplot expands nothing, and '' is a quote.
std::string literal(std::string_view text, std::size_t longest) {
  const std::string shown = text.size() <= longest ? std::string(text)
                                                   : fmt::format("{}...{}", text.substr(0, longest / 2 - 2),
                                                                 text.substr(text.size() - longest / 2 + 1));
  std::string result = "'";
  for (const char c : shown) {
    const bool isSafe = c >= ' ' && c < 0x7F && c != '&';
    result += isSafe ? c : '?';
    if (c == '\'') result += c;
  }
  return result + "'";
}

std::string axisCommands(char name, const PlotAxis& axis, const std::string& label) {
  std::string text = axis.log ? fmt::format("set logscale {}\n", name) : "";
  text += fmt::format("set {0}range [{1:.9e}:{2:.9e}]\nset {0}tics {3:.3e} out nomirror scale 0.7,0.35\n", name,
                      axis.low, axis.high, axis.step);
  // Between ticks that are many decades apart, gnuplot 6.0 would go on drawing minor ones for ever.
  if (axis.log && axis.step > 10) text += fmt::format("unset m{}tics\n", name);
  const bool plain = !axis.log && std::max(-axis.low, axis.high) < 1e6 && axis.step >= 1e-4;
  const char* numbers = plain ? "%g" : "%.5g";
  text += fmt::format("set format {} '{}'\n", name, axis.log ? "10^{%T}" : numbers);
  text += fmt::format("set {}label {} noenhanced", name, literal(label, 34));
  if (name == 'x') return text + " offset 0,0.4\n";
  return text + (label.size() < 3 ? " norotate\n" : "\n");
}

/// The parts of a plot command.
class Layers {
 public:
  Layers(const Figure& figure, const PlotAxis& x, const PlotAxis& y) : figure_(figure), x_(x), y_(y) {}

  /// The curve's values are the data file's rows from `firstRow` on.
  void add(const Curve& curve, std::size_t firstRow) {
    const auto shown = [&](const Curve::Value& value) { return x_.shows(value.x) && y_.shows(value.y); };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(curve.values, shown));
    if (count == 0) return;
    const Style style = styleOf(curve);
    const auto rows = [&](std::size_t stride) {
      return fmt::format("'{}.csv' skip 1 every {}::{}::{}", figure_.name, stride, firstRow,
                         firstRow + curve.values.size() - 1);
    };
    const std::string colour = fmt::format("lc rgb '{}'", style.colour);
    if (curve.kind == Curve::Kind::Area) {
      const std::string fill = fmt::format("filledcurves closed {} fs transparent solid 0.25 noborder", colour);
      areas_.push_back(fmt::format("{} using 2:3 with {} notitle", rows(1), fill));
      key_.push_back(fmt::format("keyentry with {} title {} noenhanced", fill, literal(curve.label, 40)));
      return;
    }
    const std::string line = curve.kind == Curve::Kind::ThinLine ? fmt::format("{} lw 1.1 dt {}", colour, style.dashes)
                                                                 : fmt::format("{} lw 2 dt {}", colour, style.dashes);
    const bool isLine = curve.kind == Curve::Kind::Line || curve.kind == Curve::Kind::ThinLine;
    const bool hasBars = curve.kind == Curve::Kind::Points || curve.kind == Curve::Kind::JoinedPoints;
    const std::string height = y_.log ? "($3 > 0 ? $3 : NaN)" : "3";
    if (isLine || curve.kind == Curve::Kind::JoinedPoints)
      lines_.push_back(fmt::format("{} using 2:{} with lines {} notitle", rows(1), height, line));

    // A line through one value would not show. It gets a large open symbol, which leaves a point on it in sight.
    const bool lone = curve.kind == Curve::Kind::Landmarks || (isLine && count == 1);
    const std::string symbol = fmt::format("pt {} ps {}", lone ? style.open : style.filled, lone ? 1.25 : 0.65);
    const std::string some =
        rows((curve.values.size() + mostSymbols - 2) / mostSymbols + (curve.values.size() == 1 ? 1 : 0));
    if (lone)
      symbols_.push_back(fmt::format("{} using 2:{} with points {} lw 2 {} notitle", rows(1), height, colour, symbol));
    if (hasBars) {
      bars_.push_back(
          fmt::format("{} using 2:{}:($3 - $4 > {:.9e} ? $3 - $4 : {:.9e}):($3 + $4) with yerrorbars {} pt -1 notitle",
                      some, height, y_.low, y_.low, colour));
      const auto where = [&](int marked) {
        return fmt::format("{} using ($5 == {} ? $2 : NaN):{} with points", some, marked, height);
      };
      symbols_.push_back(fmt::format("{} {} {} notitle", where(0), colour, symbol));
      if (std::ranges::any_of(curve.values, [&](const auto& value) { return value.marked && shown(value); })) {
        symbols_.push_back(fmt::format("{} lc rgb 'white' {} notitle", where(1), symbol));
        symbols_.push_back(fmt::format("{} {} pt {} ps 0.65 notitle", where(1), colour, style.open));
        hasMarks_ = true;
      }
    }
    std::string sample = fmt::format("linespoints {} {}", line, symbol);
    if (isLine) sample = "lines " + line;
    if (lone || curve.kind == Curve::Kind::Points) sample = fmt::format("points {} {}", colour, symbol);
    key_.push_back(fmt::format("keyentry with {} title {} noenhanced", sample, literal(curve.label, 40)));
  }

  std::size_t keyLines() const { return key_.size() + (hasMarks_ ? 1 : 0); }

  std::string command() const {
    if (key_.empty())
      return "set label 'no value is defined and can be shown' at graph 0.5, 0.5 center\nplot NaN notitle\n";
    std::vector<std::string> all = areas_;
    all.insert(all.end(), bars_.begin(), bars_.end());  // before the lines, since gnuplot blanks a disc under each
    all.insert(all.end(), lines_.begin(), lines_.end());
    all.insert(all.end(), symbols_.begin(), symbols_.end());
    all.insert(all.end(), key_.begin(), key_.end());
    if (hasMarks_) all.emplace_back("keyentry with points lc rgb '#555555' pt 6 ps 0.65 title 'open: see its status'");
    return fmt::format("plot {}\n", fmt::join(all, ", \\\n  "));
  }

 private:
  const Figure& figure_;
  const PlotAxis& x_;
  const PlotAxis& y_;
  std::vector<std::string> areas_, bars_, lines_, symbols_, key_;
  bool hasMarks_ = false;
};

}  // namespace

std::string figureData(const Figure& figure) {
  Table table{{"curve", figure.xLabel, figure.yLabel, "se", "marked"}, {}};
  for (const Curve& curve : figure.curves) {
    for (const Curve::Value& value : curve.values) {
      table.rows.push_back({curve.label, value.x, value.y, value.error, std::uint64_t{value.marked ? 1U : 0U}});
    }
  }
  std::ostringstream text;
  writeCsv(text, table);
  return text.str();
}

std::string plotScript(const Figure& figure) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Curve& curve : figure.curves) {
    for (const Curve::Value& value : curve.values) {
      xs.push_back(value.x);
      ys.insert(ys.end(), {value.y, value.y + value.error});
      if (!figure.logY) ys.push_back(value.y - value.error);
    }
  }
  const PlotAxis x(xs, figure.logX, false);
  const PlotAxis y(ys, figure.logY, figure.logY);
  Layers layers(figure, x, y);
  std::size_t row = 0;
  for (const Curve& curve : figure.curves) {
    if (y.log == figure.logY) layers.add(curve, row);
    row += curve.values.size();
  }

  // The setting and the key stand above the plot, where they can cover nothing.
  const double keyTop = figure.setting.empty() ? 6 : 8 + lineHeight;
  const double height = keyTop + lineHeight * static_cast<double>(layers.keyLines()) + 14 + plotHeight + bottomMargin;
  std::string text = fmt::format(
      "reset\nset terminal svg size {},{} dynamic font 'Helvetica,Arial,sans-serif,13' background 'white'\nset output "
      "'{}.svg'\n"
      "set datafile separator ','\nset border 3\nset errorbars 0.6\n",
      figureWidth, height, figure.name);
  text += fmt::format(
      "set lmargin at screen {:.4f}\nset rmargin at screen {:.4f}\nset bmargin at screen {:.4f}\nset tmargin at screen "
      "{:.4f}\n",
      leftMargin / figureWidth, 1 - rightMargin / figureWidth, bottomMargin / height,
      (bottomMargin + plotHeight) / height);
  text += fmt::format("set key at screen {:.4f}, {:.4f} left top Left reverse samplen 4 spacing 0.92\n",
                      (leftMargin - 8) / figureWidth, 1 - keyTop / height);
  if (!figure.setting.empty()) {
    text += fmt::format("set label {} noenhanced at screen {:.4f}, {:.4f} left\n", literal(figure.setting, 48),
                        leftMargin / figureWidth, 1 - 14 / height);
  }
  for (const auto& [place, label] : figure.marks) {
    if (place < x.low || place > x.high) continue;
    text += fmt::format("set arrow from {0:.9e}, graph 0 to {0:.9e}, graph 1 nohead lc rgb '#777777' dt (2,3) back\n",
                        place);
    if (figure.marks.size() <= mostLabelledMarks) {
      text += fmt::format(
          "set label {} noenhanced at {:.9e}, graph 0.99 right rotate by 90 offset 0.9,0 tc rgb '#555555' font ',11'\n",
          literal(label, 30), place);
    }
  }
  return text + axisCommands('x', x, figure.xLabel) + axisCommands('y', y, figure.yLabel) + layers.command() +
         "unset output\n";
}

}  // namespace coevo
