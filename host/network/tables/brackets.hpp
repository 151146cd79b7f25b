// Lists as programs print them, such as [(0, 1), (1, 2)], or "a: [b, c]" on each line. Each becomes a plain table.
#pragma once

#include <optional>
#include <string>

namespace coevo {

/// A row for each innermost list, with tabs between its items. Nothing unless the whole text is such lists.
std::optional<std::string> tableOfBrackets(std::string_view text);

/// Likewise, of lines that are each a label, a colon and a list. A blank or a bracket may stand for the colon.
std::optional<std::string> tableOfColonLists(std::string_view text);

}  // namespace coevo
