// What to draw from a result.
#pragma once

#include "report/figure.hpp"
#include "report/stored_result.hpp"

namespace coevo {

struct Panel {
  enum class Kind {
    Count,     ///< a node or link count, with the theories' solutions
    Closures,  ///< a measured chain, with the closures evaluated on the measured counts
    Errors,    ///< of those closures
    Other,     ///< a column of the simulation that no theory has
  };

  std::string name, section;
  Kind kind = Kind::Count;
  std::string chain;  ///< or a relation's label
  std::string along;  ///< t, or a varied parameter
  Values where;       ///< the other varied parameters

  std::vector<std::string> closures;  ///< those to show, or none for all
  std::string per;                    ///< a chain to divide by, or none
  std::string against;                ///< a chain for the x axis in place of `along`, divided by `per`, or none
  Axis overlay;                       ///< of Errors: a curve for each of these values, or none
  bool isWithinRuns = false;          ///< of Errors
  std::string meaning;                ///< of Other, for the caption
};

bool suitsLogAxis(const Axis& axis);

/// Throws InputError if the result lacks a column.
Figure makeFigure(const Panel& panel, const StoredResult& result);

struct PanelSet {
  std::vector<Panel> panels;
  std::string remark;  ///< on what is left out
};

/// Every count and every closure. A sweep is drawn along its first parameter with the most values, once for each
/// combination of the others.
PanelSet usualPanels(const StoredResult& result);

}  // namespace coevo
