// Files that give something for each node: a state, or a degree.
#pragma once

#include <functional>
#include <map>

#include "coevo/core/rules.hpp"
#include "network/labels.hpp"
#include "network/network.hpp"
#include "network/tables/rows.hpp"

namespace coevo {

/// Gathers states by label. A node that is given none is `vacant`.
class StateList {
 public:
  /// `names` are those of the model's states, and must outlive the list.
  StateList(const Network& network, const std::vector<std::string>& names);

  // These throw InputError, and give remarks for the account, each after a semicolon. If the nodes have other names
  // beside their labels, the whole list may go by those.

  /// The text is a table of labels and states, or a network whose nodes have a `state`.
  std::string parse(const Text& text, const std::string& file);
  std::string take(const std::map<std::string, std::string>& stateOf);
  std::string takeFrom(const Network& network);

  const std::vector<State>& states() const { return states_; }

 private:
  /// Empties the list, and has it find the nodes by these texts.
  void goBy(const std::vector<std::string>& texts);
  std::string byEitherName(const std::function<std::string()>& fill);
  void set(std::string_view label, std::string_view state);
  bool isAState(const Fields& fields, std::size_t column) const;
  std::string parseTable(const Text& text, const std::string& file, bool hasMarkedLabels = false);

  std::vector<std::string> ownLabels_, otherNames_;
  Labels labels_;
  std::vector<u32> nodeOf_;  ///< by label; `none` if several nodes have it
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
