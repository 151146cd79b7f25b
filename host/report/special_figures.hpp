// Figures of the tables that only some results have.
#pragma once

#include "report/figure.hpp"
#include "report/stored_result.hpp"

namespace coevo {

/// For each state, its degrees at the last time.
std::vector<Figure> degreeFigures(const StoredResult& result);

/// For each state, the theories' branches, with the points of a sweep that went up and down.
std::vector<Figure> diagramFigures(const StoredResult& result);

/// The histogram of each outcome that differs between the realizations, but for the counts of links and longer chains.
std::vector<Figure> outcomeFigures(const StoredResult& result);

}  // namespace coevo
