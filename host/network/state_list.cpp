#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "coevo/error.hpp"
#include "network/network.hpp"
#include "network/rows.hpp"
#include "support/text.hpp"

namespace coevo {

std::vector<State> parseStates(std::string_view bytes, const std::string& file, const Network& network,
                               const Model& model) {
  std::unordered_map<std::string_view, std::size_t> nodes;
  for (const std::string& label : network.labels) nodes.emplace(label, nodes.size());

  std::vector<State> states(network.labels.size(), engine::vacant);
  Rows rows(plainText(bytes, file), file);
  for (bool first = true; rows.next(); first = false) {
    const auto& fields = rows.fields();
    if (fields.size() != 2) rows.fail(quote(rows.line()) + " is not a node label and a state");
    const auto node = nodes.find(fields[0]);
    const auto name = std::ranges::find(model.states, fields[1]);
    if (name == model.states.end()) {
      if (first && isOneOf(fields[1], {"state"})) continue;
      rows.fail(unknownName("state", fields[1], model.states));
    }
    if (node == nodes.end()) rows.fail(fmt::format("node {} is not in the network", quote(fields[0])));
    const auto state = static_cast<State>(name - model.states.begin());
    State& known = states[node->second];
    if (known != engine::vacant && known != state) rows.fail(fmt::format("node {} has two states", quote(fields[0])));
    known = state;
  }
  if (const auto missing = std::ranges::find(states, engine::vacant); missing != states.end()) {
    throw InputError(fmt::format("{} gives no state for node {}; list every node of the network", file,
                                 quote(network.labels[missing - states.begin()])));
  }
  return states;
}

}  // namespace coevo
