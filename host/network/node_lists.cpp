#include "network/node_lists.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/rows.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostTitleRows = 20;

std::size_t labelColumn(const Fields& header) {
  const std::size_t id = columnNamed(header, {"id", "node", "vertex"});
  return id < header.size() ? id : columnNamed(header, {"label", "name"});
}

}  // namespace

void StateList::set(std::string_view label, std::string_view state) {
  const auto name = std::ranges::find(names_, state);
  if (name == names_.end()) throw InputError(unknownName("state", state, names_));
  const u32 node = labels_.find(label);
  if (node == none) throw InputError(fmt::format("node {} is not in the network", quote(label)));
  const auto code = static_cast<State>(name - names_.begin());
  if (states_[node] != vacant && states_[node] != code) {
    throw InputError(fmt::format("node {} has two states", quote(label)));
  }
  states_[node] = code;
}

std::string StateList::parse(const Text& text, const std::string& file) {
  const NetworkFormat format = recogniseFormat(text.utf8, file);
  if (format != NetworkFormat::Gml && format != NetworkFormat::GraphMl) return parseTable(text, file);
  const Network other = parseNetwork(text, {file});
  if (other.states.empty()) throw InputError(file + " has no node with an attribute 'state'");
  try {
    for (std::size_t node = 0; node < other.states.size(); ++node) {
      if (!other.states[node].empty()) set(other.labels[node], other.states[node]);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
  return "";
}

std::string StateList::parseTable(const Text& text, const std::string& file) {
  Rows rows(text.utf8, file);
  std::string remarks;
  std::size_t width = 2;
  std::size_t labelAt = 0;
  std::size_t stateAt = 1;
  std::size_t listed = 0;
  bool pastHeader = false;
  for (std::size_t row = 0; rows.next(); ++row) {
    const Fields& fields = rows.fields();
    const bool hasState = fields.size() > stateAt && std::ranges::count(names_, fields[stateAt]) > 0;
    if (!pastHeader && !hasState && listed == 0 && row < mostTitleRows) {
      const std::size_t named = columnNamed(fields, {"state", "status"});
      pastHeader = named < fields.size() && (fields.size() == 2 || labelColumn(fields) < fields.size());
      if (pastHeader) {
        width = fields.size();
        labelAt = width == 2 ? 1 - named : labelColumn(fields);
        stateAt = named;
      }
      if (pastHeader || labels_.find(fields[0]) == none) {
        remarks += fmt::format("; {} skipped", quote(rows.line()));
        continue;
      }
    }
    if (fields.size() > width || fields.size() <= std::max(labelAt, stateAt)) {
      rows.fail(quote(rows.line()) + " is not a node label and a state");
    }
    try {
      set(fields[labelAt], fields[stateAt]);
    } catch (const InputError& error) {
      rows.fail(error.what() + std::string(text.guessed ? "; the file is not UTF-8, and is read as Windows-1252" : ""));
    }
    ++listed;
  }
  if (listed == 0) {
    throw InputError(
        fmt::format("{} has no row of a node's label and one of the states {}", file, fmt::join(names_, ", ")));
  }
  return remarks;
}

DegreeList parseDegrees(std::string_view text, const NetworkSource& source) {
  Rows rows(text, source.file);
  const auto wholeNumber = [&](std::string_view field) {
    const double number = parseNumber(field).value_or(-1);
    if (!(number >= 0 && number < maxNodeSlots && number == std::floor(number))) {
      rows.fail(fmt::format("{} is not a whole number below {}", quote(field), maxNodeSlots));
    }
    return static_cast<u32>(number);
  };
  Fields header;
  bool more = rows.next();
  for (std::size_t row = 0; more && row < mostTitleRows; ++row, more = rows.next()) {
    const bool named = header.size() > 1 && columnNamed(header, {"degree", "k"}) < header.size();
    if (named || std::ranges::all_of(rows.fields(), isNumber)) break;
    header = rows.fields();
  }
  if (!more) throw InputError(source.file + " has no degrees; give one a line, or a table with a column 'degree'");
  const std::size_t degreeAt = header.size() > 1 ? columnNamed(header, {"degree", "k"}) : header.size();
  const bool isTable = degreeAt < header.size() && header.size() == rows.fields().size();
  const std::size_t countAt = columnNamed(header, {"count", "nodes", "frequency"});
  const std::size_t labelAt = labelColumn(header);
  if (isTable && std::min(countAt, labelAt) == header.size())
    rows.fail("beside 'degree', name a column 'node' or 'count'");
  const bool isOneRow = !isTable && !Rows(rows).next();

  DegreeList list;
  const NetworkBuilder limits(source);
  for (; more; more = rows.next()) {
    const Fields& fields = rows.fields();
    if (!isOneRow && fields.size() != (isTable ? header.size() : 1)) {
      rows.fail(
          fmt::format("cannot tell which of {} is the degree; give one a line, or the header 'node,degree' or "
                      "'degree,count'",
                      quote(rows.line())));
    }
    if (!isTable) {
      for (const std::string_view field : fields) list.degrees.push_back(wholeNumber(field));
    } else if (labelAt < header.size()) {
      list.labels.emplace_back(fields[labelAt]);
      list.degrees.push_back(wholeNumber(fields[degreeAt]));
    } else {
      limits.expect(list.degrees.size() + wholeNumber(fields[countAt]), 0);
      list.degrees.insert(list.degrees.end(), wholeNumber(fields[countAt]), wholeNumber(fields[degreeAt]));
    }
  }
  return list;
}

}  // namespace coevo
