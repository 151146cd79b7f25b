// Files that give something for each node: a state, or a degree.
#pragma once

#include "coevo/core/rules.hpp"
#include "network/labels.hpp"
#include "network/network.hpp"

namespace coevo {

/// Gathers states by label. A node that is given none is `vacant`.
class StateList {
 public:
  /// `names` are those of the model's states, and must outlive the list.
  StateList(const Network& network, const std::vector<std::string>& names)
      : labels_(network.labels), names_(names), states_(network.labels.size(), vacant) {}

  /// Both throw InputError. The text is a table of labels and states, or a network whose nodes have a `state`.
  void set(std::string_view label, std::string_view state);
  /// Gives remarks for the account, each after a semicolon.
  std::string parse(const Text& text, const std::string& file);

  const std::vector<State>& states() const { return states_; }

 private:
  std::string parseTable(const Text& text, const std::string& file);

  Labels labels_;
  const std::vector<std::string>& names_;
  std::vector<State> states_;
};

struct DegreeList {
  std::vector<u32> degrees;
  std::vector<std::string> labels;  ///< or none
};

/// Throws InputError.
DegreeList parseDegrees(std::string_view text, const NetworkSource& source);

}  // namespace coevo
