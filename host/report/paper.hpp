// The figures of Shkarayev and Shaw, as studies/panels/paper.toml lists them.
#pragma once

#include "coevo/api/observer.hpp"
#include "report/panel.hpp"

namespace coevo {

struct PaperPanel {
  std::string figure;  ///< its number
  std::string study;
  Panel panel;
  std::vector<std::string> shows;  ///< parameters that are printed in it
};

std::vector<PaperPanel> paperPanels();

/// Draws the panels of every study that has a result in a folder of its name under `folder`. Gives a row for each
/// of their theories' or closures' curves, or nothing if no page was written. Throws as drawReport() does.
std::optional<Table> drawPaper(const std::filesystem::path& folder, bool force, const Observer& observer);

}  // namespace coevo
