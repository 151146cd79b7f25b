// Chains of states, and their spellings.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "coevo/core/rules.hpp"
#include "coevo/core/traits.hpp"

namespace coevo {

/// A sequence of states. It equals its reverse, and is kept in the direction that sorts last.
class Chain {
 public:
  /// With a set of kinds for each link, or none. An empty set stands for the kinds that the model counts.
  explicit Chain(std::vector<State> states, std::vector<KindSet> kinds = {});
  Chain(std::initializer_list<State> states) : Chain(std::vector<State>(states)) {}

  const std::vector<State>& states() const { return states_; }
  std::size_t length() const { return states_.size(); }
  State operator[](std::size_t i) const { return states_[i]; }

  /// Of the link after node i.
  KindSet kindsAt(std::size_t i) const { return kinds_.empty() ? 0 : kinds_[i]; }

  bool operator==(const Chain& other) const = default;
  bool operator<(const Chain& other) const {
    if (states_ == other.states_) return std::ranges::lexicographical_compare(kinds_, other.kinds_);
    return std::ranges::lexicographical_compare(states_, other.states_, [](State a, State b) { return a < b; });
  }

 private:
  std::vector<State> states_;
  std::vector<KindSet> kinds_;
};

/// A chain under the spelling that a user gave it.
struct NamedChain {
  std::string name;
  Chain chain;
};

/// Reads the states' names run together, or joined by underscores. A kind of link may stand between two states, as in
/// S_home_I, or at the end for all links that have none, as in SSI_home. Throws InputError.
Chain parseChain(std::string_view spelling, const std::vector<std::string>& stateNames,
                 const std::vector<std::string>& kindNames = {});

/// In a chain, it stands for every kind of link.
inline constexpr std::string_view anyKind = "any";

/// Runs the names together if all are one letter, and joins them by underscores otherwise.
std::string spell(const Chain& chain, const std::vector<std::string>& stateNames);

/// Every node count in the states' order, then every link count.
std::vector<Chain> nodeAndLinkChains(std::size_t stateCount);

}  // namespace coevo
