#include "network/formats/declared_graph.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {

void DeclaredGraph::declare(std::string_view id, std::string name, std::string state, std::size_t place) {
  if (const u32 node = builder.addNode(id); node < names_.size()) {
    if (name != names_[node] || state != states_[node]) fail_(place, "two nodes have the id " + quote(id));
    ++repeats_;
    return;
  }
  if (names_.empty()) firstNumber_ = smallNumberIn(id);
  if (firstNumber_ != none && smallNumberIn(id) != firstNumber_ + names_.size()) firstNumber_ = none;
  names_.push_back(std::move(name));
  states_.push_back(std::move(state));
  isLinked_.push_back(false);
}

u32 DeclaredGraph::nodeWith(std::string_view id) const {
  const u32 number = firstNumber_ == none ? none : smallNumberIn(id);
  const bool isInRow = number != none && number >= firstNumber_ && number - firstNumber_ < names_.size();
  return isInRow ? number - firstNumber_ : builder.labels().find(id);
}

void DeclaredGraph::link(std::string_view from, std::string_view to, std::optional<double> weight, std::size_t place) {
  if (weight.value_or(1) != 1) builder.remark(weightsIgnored);
  const u32 first = nodeWith(from);
  const u32 second = nodeWith(to);
  if (first != none && second != none) return add(first, second, weight == 0);
  builder.expect(names_.size(), 4 * earlyLinks_.size());
  earlyLinks_.push_back({{std::string(from), std::string(to)}, weight == 0, place, builder.nextTraits});
}

void DeclaredGraph::add(u32 first, u32 second, bool weighsNothing) {
  for (const u32 node : {first, second}) {
    if (node < isLinked_.size()) isLinked_[node] = true;
  }
  builder.addLink(first, second, weighsNothing);
}

/// An end that is no id may be a node's name, or a node that the file did not bother to declare.
void DeclaredGraph::addEarlyLinks() {
  if (earlyLinks_.empty()) return;
  const std::size_t declared = names_.size();
  const Labels byName(names_);
  const bool namesDiffer = byName.size() == declared;
  const EarlyLink* firstToAStranger = nullptr;
  for (const EarlyLink& link : earlyLinks_) {
    std::array<u32, 2> nodes{};
    for (std::size_t end = 0; end < 2; ++end) {
      const std::string& id = link.ends[end];
      if (id.empty()) fail_(link.place, "an edge lacks its source or its target");
      const bool isAName = namesDiffer && !isDeclared(id) && byName.find(id) != none;
      if (isAName) builder.remark("some links give their nodes by name");
      nodes[end] = isAName ? byName.find(id) : builder.addNode(id);
      if (nodes[end] >= declared && firstToAStranger == nullptr) firstToAStranger = &link;
    }
    builder.nextTraits = link.traits;
    add(nodes[0], nodes[1], link.weighsNothing);
  }
  if (firstToAStranger == nullptr) return;

  // The links may count the nodes from 0 where the ids count from 1, or name them in some other way altogether.
  const std::string& stranger = builder.labels()[declared];
  const auto unlinked = static_cast<std::size_t>(std::ranges::count(isLinked_, false));
  if (unlinked > 0 && (unlinked == declared || parseCount(stranger))) {
    fail_(firstToAStranger->place,
          fmt::format("an edge ends at {}, which is no node's id, while declared nodes have no edge", quote(stranger)));
  }
  builder.remark(
      fmt::format("nodes that only links name: {}, such as {}", builder.labels().size() - declared, quote(stranger)));
  names_.resize(builder.labels().size());
  states_.resize(builder.labels().size());
}

Network DeclaredGraph::finish(NetworkFormat format, LabelsAre labelsAre) && {
  addEarlyLinks();
  if (repeats_ > 0) builder.remark(fmt::format("repeated nodes merged: {}", repeats_));
  std::vector<std::string> otherNames =
      labelsAre == LabelsAre::Ids ? std::move(names_) : builder.preferLabels(std::move(names_));
  Network network = std::move(builder).finish(format);
  const auto hasAny = [](const std::vector<std::string>& texts) {
    return std::ranges::count(texts, "") < std::ssize(texts);
  };
  if (hasAny(states_)) network.states = std::move(states_);
  if (hasAny(otherNames)) network.otherNames = std::move(otherNames);
  return network;
}

}  // namespace coevo
