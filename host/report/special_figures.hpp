// Figures of the tables that only some results have.
#pragma once

#include "report/figure.hpp"
#include "report/stored_result.hpp"

namespace coevo {

/// For each state, its degrees at the last time.
std::vector<Figure> degreeFigures(const StoredResult& result);

/// For each state, the theories' branches, with the points of a sweep that went up and down.
std::vector<Figure> diagramFigures(const StoredResult& result);

}  // namespace coevo
