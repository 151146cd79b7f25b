#include "support/fixtures.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "cpu/backend.hpp"
#include "support/text.hpp"

namespace coevo::test {

Folder::Folder() {
  std::string pattern = (std::filesystem::temp_directory_path() / "coevo-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, const std::string& text) const {
  std::ofstream(path(name), std::ios::binary) << text;
  return path(name);
}

Options optionsFor(const std::string& model, const Values& parameters, const Values& init, int nodes, int links,
                   double tEnd, int runs) {
  Options options;
  options.model = model;
  options.parameters = parameters;
  options.init = init;
  options.nodes = nodes;
  options.links = links;
  options.tEnd = tEnd;
  options.dt = tEnd > 0 ? tEnd / 2 : 1;
  options.runs = runs;
  options.backend = "cpu";
  return options;
}

engine::Totals Prepared::onCpu(u32 threads) const { return cpu::simulate(job, threads, UINT64_MAX, {}); }

std::string csv(const Table& table) {
  std::ostringstream text;
  writeCsv(text, table);
  return text.str();
}

std::vector<double> columnOf(const Table& table, const std::string& name) {
  std::vector<double> values(table.rows.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = table.number(row, name);
  return values;
}

std::vector<std::vector<std::string>> csvRows(const std::string& text) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> fields = split(line, ',');
    if (!line.empty()) rows.emplace_back(fields.begin(), fields.end());
  }
  return rows;
}

}  // namespace coevo::test
