#include "network/node_lists.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/builder.hpp"
#include "network/formats/recognition.hpp"
#include "network/tables/cells.hpp"
#include "network/tables/dialect.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::size_t mostTitleRows = 20;

std::size_t labelColumn(const Fields& header) {
  const std::size_t id = columnNamed(header, {"id", "node", "vertex"});
  return id < header.size() ? id : columnNamed(header, {"label", "name"});
}

/// R leaves the column of the rows' names out of its header. Those are numbers, or in quotes.
bool beginsWithRowName(const Rows& rows, const Fields& header) {
  const Fields& fields = rows.fields();
  return fields.size() == header.size() + 1 && !fields[0].empty() &&
         (parseCount(fields[0]) || rows.isQuoted(fields[0]));
}

/// The last three are what R and pandas call a column that has no name.
std::size_t degreeColumn(const Fields& header) {
  const std::size_t named = columnNamed(header, {"degree", "k"});
  const bool isBesideIndex = header.size() == 2 && header[0].empty() && isOneOf(header[1], {"x", "v1", "0"});
  return isBesideIndex ? 1 : named;
}

}  // namespace

StateList::StateList(const Network& network, const std::vector<std::string>& names)
    : ownLabels_(network.labels), otherNames_(network.otherNames), names_(names), states_(ownLabels_.size(), vacant) {}

void StateList::goBy(const std::vector<std::string>& texts) {
  labels_ = Labels();
  nodeOf_.clear();
  for (u32 node = 0; node < texts.size(); ++node) {
    if (texts[node].empty() && &texts == &otherNames_) continue;
    const u32 label = labels_.add(texts[node]);
    if (label == nodeOf_.size()) {
      nodeOf_.push_back(node);
    } else {
      nodeOf_[label] = none;
    }
  }
  std::ranges::fill(states_, vacant);
}

std::string StateList::byEitherName(const std::function<std::string()>& fill) {
  struct Attempt {
    std::vector<State> states;
    std::string remarks, error;
  };
  const auto attempt = [&](const std::vector<std::string>& texts) {
    goBy(texts);
    try {
      std::string remarks = fill();
      return Attempt{states_, std::move(remarks), ""};
    } catch (const InputError& error) {
      return Attempt{states_, "", error.what()};
    }
  };
  Attempt own = attempt(ownLabels_);
  if (!otherNames_.empty()) {
    const Attempt other = attempt(otherNames_);
    const bool gotFurther = std::ranges::count(other.states, vacant) < std::ranges::count(own.states, vacant);
    if (!own.error.empty() && (other.error.empty() || gotFurther || other.error.ends_with("have that name"))) {
      own = {other.states, other.remarks + "; nodes found by their other names in the network's file", other.error};
    } else if (own.error.empty() && other.error.empty() && own.states != other.states) {
      own.remarks +=
          "; beware that nodes were found by their labels, and that their other names in the network's file fit too";
    }
  }
  if (!own.error.empty()) throw InputError(own.error);
  states_ = std::move(own.states);
  return own.remarks;
}

void StateList::set(std::string_view label, std::string_view state) {
  const auto name = std::ranges::find(names_, state);
  if (name == names_.end()) throw InputError(unknownName("state", state, names_));
  const u32 found = labels_.find(label);
  if (found == none) {
    throw InputError(
        fmt::format("node {} is not in the network, whose labels are such as {}", quote(label), quote(ownLabels_[0])));
  }
  const u32 node = nodeOf_[found];
  if (node == none)
    throw InputError(fmt::format("cannot tell which node {} is, since several have that name", quote(label)));
  const auto code = static_cast<State>(name - names_.begin());
  if (states_[node] != vacant && states_[node] != code) {
    throw InputError(fmt::format("node {} has two states", quote(label)));
  }
  states_[node] = code;
}

std::string StateList::take(const std::map<std::string, std::string>& stateOf) {
  return byEitherName([&] {
    for (const auto& [label, state] : stateOf) set(label, state);
    return "";
  });
}

std::string StateList::takeFrom(const Network& network) {
  return byEitherName([&] {
    for (std::size_t node = 0; node < network.states.size(); ++node) {
      if (!network.states[node].empty()) set(network.labels[node], network.states[node]);
    }
    return "";
  });
}

std::string StateList::parse(const Text& text, const std::string& file) {
  // The columns keep it from taking a table for a format that has no mark.
  const std::optional<NetworkFormat> format = recogniseFormat(text, {.file = file, .columns = {"1", "2"}});
  constexpr std::array withAttributes = {NetworkFormat::Gml, NetworkFormat::GraphMl, NetworkFormat::Gexf,
                                         NetworkFormat::Json, NetworkFormat::Gdf};
  if (std::ranges::count(withAttributes, format) == 0) return byEitherName([&] { return parseTable(text, file); });
  const Network other = parseNetwork(text, {file});
  if (other.states.empty()) throw InputError(file + " has no node with an attribute 'state'");
  try {
    return takeFrom(other);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

bool StateList::isAState(const Fields& fields, std::size_t column) const {
  return column < fields.size() && std::ranges::count(names_, fields[column]) > 0;
}

std::string StateList::parseTable(const Text& text, const std::string& file, bool hasMarkedLabels) {
  Rows rows(text.utf8, file, findDialect(text.utf8, hasMarkedLabels));
  Fields header;
  std::string remarks;
  std::size_t width = 2;
  std::size_t labelAt = 0;
  std::size_t stateAt = 1;
  std::size_t listed = 0;
  bool pastHeader = false;
  for (std::size_t row = 0; rows.next(); ++row) {
    const Fields& fields = rows.fields();
    const bool headerHasIndex = !pastHeader && header.size() == 3 && header[0].empty();
    if (listed == 0 && header.size() > 1 && isAState(fields, stateAt + 1) &&
        (headerHasIndex || beginsWithRowName(rows, header))) {
      ++width;
      ++labelAt;
      ++stateAt;
      remarks += "; column 1 taken for the rows' names";
    }
    if (!pastHeader && !isAState(fields, stateAt) && listed == 0 && row < mostTitleRows) {
      const std::size_t named = columnNamed(fields, {"state", "status"});
      pastHeader = named < fields.size() && (fields.size() == 2 || labelColumn(fields) < fields.size());
      if (pastHeader) {
        width = fields.size();
        labelAt = width == 2 ? 1 - named : labelColumn(fields);
        stateAt = named;
      }
      if (pastHeader || labels_.find(fields[0]) == none) {
        header = fields;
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
  for (const Rows::Comment& comment : rows.firstComments()) {  // such as "#rain,I"
    const Fields fields = beginsWithMarkedLabel(comment.line) ? fieldsOfLine(comment.line, rows.dialect()) : Fields();
    if (labelAt > 0 || !isAState(fields, stateAt) || labels_.find(fields[0]) == none) continue;
    return parseTable(text, file, true);
  }
  if (listed == 0) {
    throw InputError(
        fmt::format("{} has no row of a node's label and one of the states {}", file, fmt::join(names_, ", ")));
  }
  return remarks;
}

DegreeList parseDegrees(std::string_view text, const NetworkSource& source) {
  Rows rows(text, source.file, findDialect(text));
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
    const bool lacksIndex = !header.empty() && beginsWithRowName(rows, header) && isNumber(rows.fields().back());
    const bool namesAColumn =
        degreeColumn(header) < header.size() || (header.size() == 1 && isOneOf(header[0], {"x", "v1"}));
    if (lacksIndex && namesAColumn && Rows(rows).next()) header.insert(header.begin(), "");
    const bool named = header.size() > 1 && degreeColumn(header) < header.size();
    if (named || std::ranges::all_of(rows.fields(), isNumber)) break;
    header = rows.fields();
  }
  if (!more) throw InputError(source.file + " has no degrees; give one a line, or a table with a column 'degree'");
  const std::size_t degreeAt = header.size() > 1 ? degreeColumn(header) : header.size();
  const bool isTable = degreeAt < header.size() && header.size() == rows.fields().size();
  const std::size_t countAt = columnNamed(header, {"count", "nodes", "frequency"});
  const std::size_t labelAt = isTable && header.size() == 2 && header[0].empty() ? 0 : labelColumn(header);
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
