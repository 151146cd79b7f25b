// Chains of states, and their spellings.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "coevo/core/rules.hpp"

namespace coevo {

/// A sequence of states. It equals its reverse, and is kept in the direction that sorts last.
class Chain {
 public:
  explicit Chain(std::vector<State> states);
  Chain(std::initializer_list<State> states) : Chain(std::vector<State>(states)) {}

  const std::vector<State>& states() const { return states_; }
  std::size_t length() const { return states_.size(); }
  State operator[](std::size_t i) const { return states_[i]; }

  bool operator==(const Chain& other) const { return states_ == other.states_; }
  bool operator<(const Chain& other) const {
    return std::ranges::lexicographical_compare(states_, other.states_, [](State a, State b) { return a < b; });
  }

 private:
  std::vector<State> states_;
};

/// A chain under the spelling that a user gave it.
struct NamedChain {
  std::string name;
  Chain chain;
};

/// Reads the states' names run together, or joined by underscores. Throws InputError.
Chain parseChain(std::string_view spelling, const std::vector<std::string>& stateNames);

/// Runs the names together if all are one letter, and joins them by underscores otherwise.
std::string spell(const Chain& chain, const std::vector<std::string>& stateNames);

/// Every node count in the states' order, then every link count.
std::vector<Chain> nodeAndLinkChains(std::size_t stateCount);

}  // namespace coevo
