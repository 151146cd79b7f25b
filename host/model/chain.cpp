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

Chain::Chain(std::vector<State> states, std::vector<KindSet> kinds)
    : states_(std::move(states)), kinds_(std::move(kinds)) {
  COEVO_EXPECT(kinds_.empty() || kinds_.size() + 1 == states_.size());
  if (std::ranges::count(kinds_, 0) == std::ssize(kinds_)) kinds_.clear();
  const auto risesWhenReversed = [](const auto& items) {
    return std::lexicographical_compare(items.begin(), items.end(), items.rbegin(), items.rend());
  };
  const bool isSymmetric = std::equal(states_.begin(), states_.end(), states_.rbegin());
  if (isSymmetric ? risesWhenReversed(kinds_) : risesWhenReversed(states_)) {
    std::ranges::reverse(states_);
    std::ranges::reverse(kinds_);
  }
}

Chain parseChain(std::string_view spelling, const std::vector<std::string>& stateNames,
                 const std::vector<std::string>& kindNames) {
  try {
    std::vector<State> states;
    std::vector<KindSet> kinds;  // after each state
    for (const std::string_view part : split(spelling, '_')) {
      if (part.empty()) throw InputError("a state is missing");
      const auto kind = std::ranges::find(kindNames, part);
      if (kind != kindNames.end() || (part == anyKind && !kindNames.empty())) {
        if (kinds.empty() || kinds.back() != 0) throw InputError("a kind of link must follow a state");
        kinds.back() = kind == kindNames.end() ? everyKind : kindSetOf(kind - kindNames.begin());
        continue;
      }
      try {
        for (const State state : readRunTogether(part, stateNames)) states.push_back(state);
      } catch (const InputError& error) {
        if (kindNames.empty() || states.empty()) throw;
        throw InputError(
            fmt::format("{}. The kinds of link are {} and {}", error.what(), fmt::join(kindNames, ", "), anyKind));
      }
      kinds.resize(states.size());
    }
    if (states.size() == 1 && kinds[0] != 0) throw InputError("a single node has no link");
    std::ranges::replace(kinds, KindSet{0}, KindSet{kinds.back()});
    kinds.pop_back();
    if (!isName(spelling, "_")) throw InputError("it has a space");
    if (states.size() > maxChainLength) {
      throw InputError(fmt::format("it has {} nodes, and the most is {}", states.size(), maxChainLength));
    }
    return Chain(std::move(states), std::move(kinds));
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
