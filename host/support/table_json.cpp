// A table as JSON.
#include <nlohmann/json.hpp>

#include "coevo/api/results.hpp"

namespace coevo {

void writeJson(std::ostream& stream, const Table& table) {
  auto rows = nlohmann::ordered_json::array();
  for (const auto& cells : table.rows) {
    nlohmann::ordered_json& row = rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      std::visit([&](const auto& value) { row[table.columns.at(i)] = value; }, cells[i]);
    }
  }
  stream << rows.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) << '\n';
}

}  // namespace coevo
