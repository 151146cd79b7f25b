// A figure as data. It knows nothing of networks, nor of the program that draws it.
#pragma once

#include <string>
#include <vector>

namespace coevo {

struct Curve {
  enum class Kind { Points, Line, JoinedPoints, ThinLine, Landmarks, Area };
  enum class Symbol { OfStyle = 0, Square = 5, Circle = 7, Up = 9, Down = 11, Diamond = 13 };  // gnuplot's, filled

  struct Value {
    double x, y;
    double error = 0;     ///< the standard error of y, or NaN
    bool marked = false;  ///< not simply settled
  };

  std::string label;
  Kind kind;
  std::size_t style;          ///< 0 is the simulation's
  std::vector<Value> values;  ///< a NaN breaks a line. An area has its outline.
  Symbol symbol = Symbol::OfStyle;
};

struct Figure {
  std::string name;  ///< of its files: letters, digits, _ and -
  std::string section;
  std::string caption;
  std::string setting;  ///< shown in the figure, such as "w = 10"
  std::string xLabel, yLabel;
  /// A log axis is used only if the values span a decade or so.
  bool logX = false, logY = false;
  std::vector<Curve> curves;
  std::vector<std::pair<double, std::string>> marks = {};  ///< upright lines, each at its x and with its label
};

/// Columns: curve, x, y, the standard error of y, and whether the point is marked.
std::string figureData(const Figure& figure);

/// A gnuplot script that draws NAME.svg from NAME.csv, in its own folder.
std::string plotScript(const Figure& figure);

}  // namespace coevo
