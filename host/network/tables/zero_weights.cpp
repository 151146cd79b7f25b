#include "network/tables/zero_weights.hpp"

#include <algorithm>
#include <map>

#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// A weight belongs to a pair of nodes. So if one pair comes with two values, they are something else.
bool aPairHasTwoValues(SampledRows body, ColumnPair ends, std::size_t column) {
  std::map<std::array<std::string_view, 2>, std::string_view> valueOf;
  return std::ranges::any_of(body, [&](const SampledRow& row) {
    return valueOf.try_emplace({row[ends[0]], row[ends[1]]}, row[column]).first->second != row[column];
  });
}

/// As a matrix does that was written out as a list.
bool listsEveryPair(SampledRows body, ColumnPair ends) {
  std::unordered_set<std::string_view> nodes;
  for (const SampledRow& row : body) nodes.insert({row[ends[0]], row[ends[1]]});
  return nodes.size() >= 4 && body.size() >= nodes.size() * (nodes.size() - 1) / 2;
}

}  // namespace

std::optional<WeightColumn> findWeights(const Sample& sample, const EdgeReading& reading, std::optional<bool> assumed) {
  if (assumed == false) return std::nullopt;
  const Fields& names = reading.heading.names;
  const auto isAnEnd = [&](std::size_t column) { return std::ranges::count(reading.ends, column) > 0; };
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (!isAnEnd(column) && namesAWeight(names[column])) return WeightColumn{column};
  }
  const std::size_t column = std::ranges::max(reading.ends) + 1;
  const SampledRows body = SampledRows(sample.rows).subspan(reading.heading.rows);
  const ColumnProfile values(body, column);
  if (!values.isNumeric()) return std::nullopt;
  if (assumed == true) return WeightColumn{column};

  const bool describesBothEnds = column > 2 && reading.width == column + 2;  // as in "time i j class class"
  if (isFromKonect(sample) || describesBothEnds || aPairHasTwoValues(body, reading.ends, column)) return std::nullopt;
  if (column < names.size() && !names[column].empty()) {
    if (namesAnotherAttribute(names[column]) || !values.isBinary() || reading.width > column + 1) return std::nullopt;
    return WeightColumn{column, !listsEveryPair(body, reading.ends)};
  }
  const bool areSpreadLikeTimes = values.most >= 100 && 2 * values.distinct.size() > values.cells;
  const bool mayBeTimes =
      values.kind == ColumnProfile::Kind::Wholes && !values.isBinary() && (values.ascends || areSpreadLikeTimes);
  return WeightColumn{column, mayBeTimes};
}

std::string_view valueInDictionary(std::string_view attributes, const std::string& name) {
  const std::size_t key = std::min(attributes.find("'" + name + "':"), attributes.find('"' + name + "\":"));
  if (key == std::string_view::npos) return "";
  std::string_view value = attributes.substr(key + name.size() + 3);
  value = value.substr(0, value.find_first_of(",})"));
  value = trim(value.substr(value.find('(') + 1));  // the bracket is of np.float64(0.0)
  const bool isQuoted = value.size() > 1 && (value[0] == '\'' || value[0] == '"');
  return isQuoted ? value.substr(1, value.size() - 2) : value;
}

}  // namespace coevo
