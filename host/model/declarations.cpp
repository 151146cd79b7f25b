#include "model/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/text.hpp"

namespace coevo {
namespace {

bool readsAsAChain(const Model& model, const std::string& name) {
  try {
    return parseChain(name, model.states).length() > 0;
  } catch (const InputError&) {
    return false;
  }
}

void readLinkKinds(Model& model, const TomlEntry& links) {
  links.allowOnly({"kinds", "counted"});
  std::vector<std::string>& kinds = model.linkKinds;
  for (const TomlEntry& entry : links.at("kinds").elements()) {
    const std::string name = entry.text();
    if (!isName(name, "")) entry.fail(fmt::format("the kind {} must be a letter, then letters or digits", quote(name)));
    if (std::ranges::count(kinds, name) > 0) entry.fail(fmt::format("the kind '{}' is listed twice", name));
    if (readsAsAChain(model, name) || name == anyKind || name == "sd" || name == "se" || name == "not")
      entry.fail(
          fmt::format("the kind '{}' could be taken for something else in the name of a chain; rename it", name));
    kinds.push_back(name);
  }
  if (kinds.empty() || kinds.size() > maxLinkKinds)
    links.at("kinds").fail(fmt::format("a model has 1 to {} kinds of link, not {}", maxLinkKinds, kinds.size()));
  const std::optional<TomlEntry> counted = links.find("counted");
  if (!counted) return;
  KindSet set = 0;
  for (const TomlEntry& entry : counted->isText() ? std::vector{*counted} : counted->elements()) {
    const auto found = std::ranges::find(kinds, entry.text());
    if (found == kinds.end()) entry.fail(unknownName("kind of link", entry.text(), kinds));
    set |= kindSetOf(found - kinds.begin());
  }
  if (set == 0) counted->fail("'counted' lists no kind");
  if (set != StateSet::first(kinds.size()).bits) model.countedKinds = set;
}

void readAttribute(Model& model, const TomlEntry& entry) {
  const std::string& name = entry.key();
  if (!isName(name, "_"))
    entry.fail(fmt::format("attribute {} must be a letter, then letters, digits or '_'", quote(name)));
  if (name == "k" || name.starts_with("k_") || name == "id" || name == "label" || name == "name" || name == "state")
    entry.fail(fmt::format("a node has its '{}' already; rename the attribute", name));
  if (model.attributes.size() == maxAttributes)
    entry.fail(fmt::format("a model has at most {} attributes", maxAttributes));
  const std::string text = entry.text();
  std::optional<LawSpec> law;
  if (text != "read") {
    if (text.find('(') == std::string::npos)
      entry.fail("an attribute is 'read', or has a law such as 'gamma(mean = 1, shape = 2)'");
    law = entry.within([&] { return LawSpec::read(text, {{}, model.parameterNames()}); });
  }
  model.attributes.push_back({name, law, entry.place()});
}

void readRows(Model& model, TimeTable& table, const TomlEntry& list) {
  table.firstRow = static_cast<u32>(model.tableRows.size());
  for (const TomlEntry& entry : list.elements()) {
    const std::vector<TomlEntry> cells = entry.elements();
    if (cells.size() != 2) entry.fail("a row is a time and a value, such as [20, 0.5]");
    const TableRow row{cells[0].number(), cells[1].number()};
    entry.within([&] { checkTableRow(table, std::span(model.tableRows).subspan(table.firstRow), row); });
    model.tableRows.push_back(row);
    table.rows += 1;
  }
  if (table.rows == 0) list.fail("the table has no rows");
}

void readTimeTable(Model& model, const TomlEntry& entry, const std::optional<TomlEntry>& alreadyRead) {
  entry.allowOnly({"file", "column", "rows", "between", "period"});
  const std::vector<std::string> functions = {"exp", "ln",  "sqrt", "abs",    "floor",  "tanh",  "min",
                                              "max", "sin", "cos",  "linked", "common", "weight"};
  if (!isName(entry.key(), "_") || std::ranges::count(functions, entry.key()) > 0)
    entry.fail(fmt::format("table {} must be a letter, then letters, digits or '_', and no function's name",
                           quote(entry.key())));
  if (model.tables.size() == maxTables) entry.fail(fmt::format("a model has at most {} tables", maxTables));
  if (entry.find("file").has_value() == entry.find("rows").has_value())
    entry.fail("a table has either a 'file' or its 'rows'");
  const std::string between = entry.find("between") ? entry.at("between").text() : "";
  if (between != "steps" && between != "lines") {
    entry.fail(
        "say what holds between the rows: between = 'steps' keeps each value until the next, and between = 'lines' "
        "joins them");
  }
  TableSpec table{entry.key(), {.isLinear = between == "lines"}, "", "", entry.place()};
  if (const std::optional<TomlEntry> period = entry.find("period")) {
    table.shape.period = period->number();
    if (!(table.shape.period > 0 && std::isfinite(table.shape.period)))
      period->fail("a period is a finite time above 0");
  }
  if (const std::optional<TomlEntry> file = entry.find("file")) table.file = file->text();
  if (const std::optional<TomlEntry> column = entry.find("column")) table.column = column->text();
  const std::optional<TomlEntry> fromFile = alreadyRead ? alreadyRead->find(table.name) : std::nullopt;
  if (const std::optional<TomlEntry> rows = entry.find("rows") ? entry.find("rows") : fromFile)
    readRows(model, table.shape, *rows);
  model.tables.push_back(table);
}

}  // namespace

void readDeclarations(Model& model, const TomlEntry& file) {
  const auto entriesOf = [&](const std::string& key) {
    return file.find(key) ? file.at(key).entries() : std::vector<TomlEntry>();
  };
  if (const std::optional<TomlEntry> links = file.find("links")) readLinkKinds(model, *links);
  for (const TomlEntry& entry : entriesOf("attributes")) readAttribute(model, entry);
  for (const TomlEntry& entry : entriesOf("tables")) readTimeTable(model, entry, file.find("tables_read"));
}

void checkTableRow(const TimeTable& table, std::span<const TableRow> earlier, TableRow row) {
  if (!std::isfinite(row.time) || !std::isfinite(row.value))
    throw InputError("a time and its value must be finite numbers");
  if (earlier.empty() && row.time > 0)
    throw InputError(fmt::format("the table begins at t = {}; give it a value for t = 0", row.time));
  if (!earlier.empty() && row.time <= earlier.back().time)
    throw InputError(fmt::format("the time {} comes after {}; the times must ascend", row.time, earlier.back().time));
  if (table.period > 0 && row.time > table.period)
    throw InputError(fmt::format("the time {} is beyond the table's period, {}", row.time, table.period));
}

std::string textWithTables(const Model& model, const std::map<std::string, std::vector<TableRow>>& rows) {
  std::string text = model.text +
                     "\n# The rows that coevo read from the tables' files. To read those again, delete all from here "
                     "on.\n[tables_read]\n";
  for (const auto& [name, ofTable] : rows) {
    text += name + " = [\n";
    for (const TableRow row : ofTable)
      text += fmt::format("  [{}, {}],\n", withAPoint(row.time), withAPoint(row.value));
    text += "]\n";
  }
  return text;
}

}  // namespace coevo
