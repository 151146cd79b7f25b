#include "network/link_traits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "network/tables/cells.hpp"
#include "support/text.hpp"

namespace coevo {

LinkTraits LinkTraitList::read(const FileEntry& entry) {
  const bool readsWeight = wanted_.weights != WantedTraits::None && wanted_.weights != WantedTraits::Counted;
  return {readsWeight ? weightOf(entry) : 1, wanted_.kinds.empty() ? LinkKind{0} : kindOf(entry)};
}

double LinkTraitList::weightOf(const FileEntry& entry) {
  std::string text(wanted_.weightColumn.empty() ? entry.usualWeight : "");
  if (text.empty() && entry.valueOf)
    text = entry.valueOf(wanted_.weightColumn.empty() ? "weight" : wanted_.weightColumn);
  if (isMissing(text)) {
    if (firstWithoutWeight_.empty()) firstWithoutWeight_ = entry.place();
    return 1;
  }
  const std::optional<double> weight = numberIn(text);
  if (!weight || !(*weight >= 0 && *weight <= 1e100)) {
    throw InputError(fmt::format("{}: the weight {} is {}; a weight is a number from 0 to 1e100", entry.place(),
                                 quote(text), weight && *weight < 0 ? "negative" : "not allowed"));
  }
  ++withWeight_;
  return *weight;
}

LinkKind LinkTraitList::kindOf(const FileEntry& entry) {
  const std::string text = entry.valueOf ? entry.valueOf(wanted_.kindColumn.empty() ? "kind" : wanted_.kindColumn) : "";
  const auto found = std::ranges::find(wanted_.kinds, text);
  if (found != wanted_.kinds.end()) {
    ++withKind_;
    return static_cast<LinkKind>(found - wanted_.kinds.begin());
  }
  if (!isMissing(text))
    throw InputError(fmt::format("{}: {}", entry.place(), unknownName("kind of link", text, wanted_.kinds)));
  if (firstWithoutKind_.empty()) firstWithoutKind_ = entry.place();
  return 0;
}

void LinkTraitList::add(Link link, const std::optional<LinkTraits>& traits) {
  links_.emplace_back(link, traits.value_or(LinkTraits()));
}

void LinkTraitList::refuseWhatIsMissing(const Network& network) const {
  const auto lacks = [&](const std::string& what, const std::string& remedy) {
    const std::string others = network.linkAttributes.empty()
                                   ? ""
                                   : fmt::format(" (its links have: {})", fmt::join(network.linkAttributes, ", "));
    return InputError(fmt::format("{} has no {}{}; {}", file_, what, others, remedy));
  };
  const bool readsWeights = wanted_.weights == WantedTraits::AsGiven || wanted_.weights == WantedTraits::Summed;
  if (readsWeights && withWeight_ == 0 && !links_.empty()) {
    throw lacks(wanted_.weightColumn.empty() ? "weights, which the model needs"
                                             : "weights under " + quote(wanted_.weightColumn),
                "name their column with --weights, or give --weights count for how often each link is listed");
  }
  if (!firstWithoutWeight_.empty()) throw InputError(firstWithoutWeight_ + ": this link's weight is missing");
  if (withKind_ == 0 && !wanted_.kindColumn.empty() && !links_.empty())
    throw lacks("kinds of link under " + quote(wanted_.kindColumn), "name their column with --link-kinds");
  if (withKind_ > 0 && !firstWithoutKind_.empty())
    throw InputError(firstWithoutKind_ + ": this link's kind is missing");
}

/// With the last of the network's links.
void LinkTraitList::merge(Network& network, const LinkTraits& repeat) const {
  const auto refuse = [&](const std::string& cause) {
    const Link link = network.links.back();
    return InputError(fmt::format("{}: the link between {} and {} is listed with {}", file_,
                                  quote(network.labels[link.first]), quote(network.labels[link.second]), cause));
  };
  if (!wanted_.kinds.empty() && network.linkKinds.back() != repeat.kind) {
    throw refuse(
        fmt::format("the kinds {} and {}. Two nodes have one link at most, so give such pairs a kind of their own",
                    wanted_.kinds[network.linkKinds.back()], wanted_.kinds[repeat.kind]));
  }
  if (wanted_.weights == WantedTraits::None) return;
  if (wanted_.weights != WantedTraits::AsGiven) {
    network.weights.back() += repeat.weight;
  } else if (network.weights.back() != repeat.weight) {
    throw refuse(fmt::format("the weights {} and {}; to add them up, give --weights sum:{}", network.weights.back(),
                             repeat.weight, wanted_.weightColumn));
  }
}

std::size_t LinkTraitList::finish(Network& network) {
  refuseWhatIsMissing(network);
  const auto keyOf = [](const std::pair<Link, LinkTraits>& one) {
    return std::pair(one.first.first, one.first.second);
  };
  std::stable_sort(links_.begin(), links_.end(), [&](const auto& a, const auto& b) { return keyOf(a) < keyOf(b); });
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const auto& [link, traits] = links_[i];
    if (i > 0 && keyOf(links_[i]) == keyOf(links_[i - 1])) {
      merge(network, traits);
      continue;
    }
    network.links.push_back(link);
    if (wanted_.weights != WantedTraits::None) network.weights.push_back(traits.weight);
    if (!wanted_.kinds.empty()) network.linkKinds.push_back(traits.kind);
  }
  network.kindNames = wanted_.kinds;
  for (const double weight : network.weights) {
    least_ = std::min(least_, weight);
    most_ = std::max(most_, weight);
  }
  return links_.size() - network.links.size();
}

std::vector<std::string> LinkTraitList::remarks() const {
  std::vector<std::string> said;
  if (least_ <= most_) {
    const std::map<WantedTraits::Weights, std::string_view> how = {
        {WantedTraits::AsGiven, ""},
        {WantedTraits::Summed, ", summed over repeats"},
        {WantedTraits::Counted, ", by how often a link is listed"}};
    said.push_back(fmt::format("weights from {:g} to {:g}{}", least_, most_, how.at(wanted_.weights)));
  }
  if (!wanted_.kinds.empty() && withKind_ == 0)
    said.push_back(fmt::format("no link has a 'kind', so all start as {} (see --link-kinds)", wanted_.kinds[0]));
  return said;
}

}  // namespace coevo
