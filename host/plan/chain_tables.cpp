// planChains(): which counts of walks each pass over the links must fill in.
#include <algorithm>
#include <set>

#include "plan/measurements.hpp"

namespace coevo {
namespace {

using namespace engine;

/// A node's state, and the kinds of the link by which a walk leaves it.
using WalkEnd = std::pair<State, KindSet>;

/// The walks through a sequence of states, and the states of the nodes that need their number.
struct WalkColumn {
  std::vector<WalkEnd> sequence;
  u32 parent;
  std::set<State> neededAt;
};

u32 require(std::vector<WalkColumn>& columns, const std::vector<WalkEnd>& sequence, State at) {
  if (sequence.empty()) return none;
  const u32 parent = require(columns, {sequence.begin(), sequence.end() - 1}, sequence.back().first);
  auto column = std::ranges::find(columns, sequence, &WalkColumn::sequence);
  if (column == columns.end()) column = columns.insert(column, {sequence, parent, {}});
  column->neededAt.insert(at);
  return static_cast<u32>(column - columns.begin());
}

}  // namespace

ChainTables planChains(const std::vector<Chain>& chains, std::size_t stateCount, u32 degreeBins,
                       std::optional<KindSet> ofKinds) {
  const KindSet counted = ofKinds.value_or(everyKind);
  const u32 emptyPasses = ofKinds ? 1 : 0;
  ChainTables tables;
  std::vector<WalkColumn> columns;
  for (State neighbour = 0; degreeBins > 0 && neighbour < stateCount; ++neighbour) {
    for (State centre = 0; centre < stateCount; ++centre) require(columns, {{neighbour, counted}}, centre);
  }
  for (const Chain& chain : chains) {
    const std::vector<State>& states = chain.states();
    const auto length = static_cast<u32>(states.size());
    const auto kindsAt = [&](u32 link) { return chain.kindsAt(link) == 0 ? counted : chain.kindsAt(link); };
    if (length <= 2) {
      tables.recipes.push_back({length, states.front(), states.back()});
      if (length == 2 && ofKinds) tables.recipes.back().left = require(columns, {{states[1], kindsAt(0)}}, states[0]);
      continue;
    }
    const u32 middle = length / 2;
    std::vector<WalkEnd> fromFirst;
    std::vector<WalkEnd> fromLast;
    fromFirst.reserve(middle);
    for (u32 place = 0; place < middle; ++place) fromFirst.emplace_back(states[place], kindsAt(place));
    for (u32 place = length - 1; place > middle; --place) fromLast.emplace_back(states[place], kindsAt(place - 1));
    const u32 left = require(columns, fromFirst, states[middle]);
    const u32 right = require(columns, fromLast, states[middle]);
    tables.recipes.push_back({length, states[middle], vacant, left, right});
  }
  tables.degreeBins = degreeBins;
  tables.recipes.resize(chains.size() + stateCount * degreeBins);
  tables.columns = static_cast<u32>(columns.size());
  const auto passOf = [&](const WalkColumn& column) {
    return emptyPasses + static_cast<u32>(column.sequence.size()) - 1;
  };
  for (const WalkColumn& column : columns) tables.passes = std::max(tables.passes, passOf(column) + 1);
  tables.stepStarts = {0};
  for (u32 pass = 0; pass < tables.passes; ++pass) {
    for (u32 type = 0; type < linkTypes; ++type) {
      for (u32 i = 0; i < columns.size(); ++i) {
        const WalkColumn& column = columns[i];
        if (passOf(column) == pass && column.sequence.back().first == type % stateCodes &&
            column.neededAt.contains(type / stateCodes)) {
          tables.steps.push_back({i, column.parent, column.sequence.back().second});
        }
      }
      tables.stepStarts.push_back(static_cast<u32>(tables.steps.size()));
    }
  }
  return tables;
}

}  // namespace coevo
