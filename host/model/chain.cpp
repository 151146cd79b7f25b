#include "model/chain.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// The states of names run together. A whole name is always that state.
std::vector<State> readRunTogether(std::string_view text, const std::vector<std::string>& names) {
  if (const auto whole = std::ranges::find(names, text); whole != names.end()) {
    return {static_cast<State>(whole - names.begin())};
  }
  // For each length of prefix: in how many ways it can be read, up to 2, and the last state of one of them.
  std::vector<int> ways(text.size() + 1);
  std::vector<State> last(text.size() + 1);
  ways[0] = 1;
  std::size_t furthest = 0;
  for (std::size_t start = 0; start < text.size(); ++start) {
    if (ways[start] == 0) continue;
    furthest = start;
    for (State state = 0; state < names.size(); ++state) {
      if (!text.substr(start).starts_with(names[state])) continue;
      const std::size_t end = start + names[state].size();
      ways[end] = std::min(2, ways[end] + ways[start]);
      last[end] = state;
    }
  }
  if (ways.back() == 0) throw InputError(unknownName("state", text.substr(furthest), names));
  if (ways.back() > 1) throw InputError("it can be read in two ways; put '_' between the states");
  std::vector<State> reversed;
  for (std::size_t end = text.size(); end > 0; end -= names[last[end]].size()) reversed.push_back(last[end]);
  return {reversed.rbegin(), reversed.rend()};
}

}  // namespace

Chain::Chain(std::vector<State> states) : states_(std::move(states)) {
  if (std::lexicographical_compare(states_.begin(), states_.end(), states_.rbegin(), states_.rend())) {
    std::ranges::reverse(states_);
  }
}

Chain parseChain(std::string_view spelling, const std::vector<std::string>& stateNames) {
  try {
    std::vector<State> states;
    for (const std::string_view part : split(spelling, '_')) {
      if (part.empty()) throw InputError("a state is missing");
      for (const State state : readRunTogether(part, stateNames)) states.push_back(state);
    }
    if (!isName(spelling, "_")) throw InputError("it has a space");
    if (states.size() > maxChainLength) {
      throw InputError(fmt::format("it has {} nodes, and the most is {}", states.size(), maxChainLength));
    }
    return Chain(std::move(states));
  } catch (const InputError& error) {
    throw InputError(fmt::format("chain {}: {}", quote(spelling), error.what()));
  }
}

std::string spell(const Chain& chain, const std::vector<std::string>& stateNames) {
  const bool letters = std::ranges::all_of(stateNames, [](const std::string& name) { return name.size() == 1; });
  std::string spelling;
  for (const State state : chain.states()) {
    if (!letters && !spelling.empty()) spelling += '_';
    spelling += stateNames[state];
  }
  return spelling;
}

std::vector<Chain> nodeAndLinkChains(std::size_t stateCount) {
  std::vector<Chain> chains;
  chains.reserve(stateCount * (stateCount + 3) / 2);
  for (State state = 0; state < stateCount; ++state) chains.push_back(Chain{state});
  for (State later = 0; later < stateCount; ++later) {
    for (State earlier = 0; earlier <= later; ++earlier) chains.push_back(Chain{later, earlier});
  }
  return chains;
}

}  // namespace coevo
