#include "network/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "network/tables/cells.hpp"
#include "support/machine.hpp"

namespace coevo {
namespace {

u64 sortKey(Link link) { return u64{link.first} << 32 | link.second; }

/// Deals the links into buckets by the next of the `bits` in which their first ends may differ, and sorts each. That
/// keeps the work in the cache, and linear.
void sortLinks(std::span<Link> links, std::span<Link> spare, int bits, const Interruption& interruption) {
  constexpr int bitsAPass = 10;
  if (links.size() < 4096 || bits == 0) {
    return std::sort(links.begin(), links.end(), [](Link a, Link b) { return sortKey(a) < sortKey(b); });
  }
  interruption.check();
  const int rest = std::max(bits - bitsAPass, 0);
  const auto bucketOf = [&](Link link) { return (link.first >> rest) % (1U << bitsAPass); };
  std::vector<std::size_t> ends(1U << bitsAPass);
  for (const Link link : links) ++ends[bucketOf(link)];
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::size_t{0});
  for (const Link link : links) spare[ends[bucketOf(link)]++] = link;
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    std::ranges::copy(spare.subspan(begin, end - begin), links.subspan(begin).begin());
    sortLinks(links.subspan(begin, end - begin), spare.subspan(begin, end - begin), rest, interruption);
    begin = end;
  }
}

/// Gives the number of repeats.
std::size_t sortAndMerge(std::vector<Link>& links, std::size_t nodes, const Interruption& interruption) {
  const auto spare = std::make_unique_for_overwrite<Link[]>(links.size());
  preferHugePages(spare.get(), links.size() * sizeof(Link));
  sortLinks(links, {spare.get(), links.size()}, static_cast<int>(std::bit_width(nodes)), interruption);
  const auto end = std::unique(links.begin(), links.end(), [](Link a, Link b) { return sortKey(a) == sortKey(b); });
  const auto repeats = static_cast<std::size_t>(links.end() - end);
  links.erase(end, links.end());
  return repeats;
}

void addOnce(std::vector<std::string>& texts, std::string_view text) {
  constexpr std::size_t most = 100;
  if (!text.empty() && texts.size() < most && std::ranges::find(texts, text) == texts.end()) texts.emplace_back(text);
}

}  // namespace

void NetworkBuilder::expect(u64 nodes, u64 links) const {
  // A link may be listed in both directions.
  if (nodes >= maxNodeSlots || links >= 2 * u64{maxLinkSlots}) {
    throw InputError(fmt::format("{} has {} nodes and {} links or more, and the limits are {} and {}", source_.file,
                                 nodes, links, maxNodeSlots, maxLinkSlots));
  }
  const u64 bytes = 160 * nodes + 3 * sizeof(Link) * links;  // with the room that growing tables need
  if (bytes > source_.memory) {
    throw InputError(fmt::format("{} has {} nodes and {} links or more, which need {} MB of memory, but {} MB is free",
                                 source_.file, nodes, links, bytes / 1'000'000 + 1, source_.memory / 1'000'000));
  }
}

void NetworkBuilder::makeRoomForLinks(u64 atMost) {
  links_.reserve(std::min(atMost, source_.memory / 4 / sizeof(Link)));
  preferHugePages(links_.data(), links_.capacity() * sizeof(Link));
}

u32 NetworkBuilder::addNode(std::string_view label) {
  expect(labels_.size() + 1, links_.size());
  source_.interruption.checkAtTimes(labels_.size());
  return labels_.add(label);
}

void NetworkBuilder::addNumberedNodes(u64 count, std::string_view prefix) {
  expect(labels_.size() + std::min<u64>(count, INT64_MAX), links_.size());
  for (u64 number = 1; number <= count; ++number) labels_.add(fmt::format("{}{}", prefix, number));
}

void NetworkBuilder::addLink(u32 first, u32 second) {
  if (first == second) {
    ++loops_;
    return;
  }
  if (wantsLinkTraits()) {
    if (nextTraits && nextTraits->weight == 0 && source_.assumed.weights != false)
      return weightless_.push_back({first, second});
    traits_.add({std::min(first, second), std::max(first, second)}, nextTraits);
  }
  if (links_.size() == links_.capacity()) expect(labels_.size(), links_.size());
  source_.interruption.checkAtTimes(links_.size());
  constexpr std::size_t shownLinks = 5;
  if (links_.size() < shownLinks) firstLinks_.push_back({first, second});
  links_.push_back({std::min(first, second), std::max(first, second)});
}

void NetworkBuilder::addLink(u32 first, u32 second, bool weighsNothing) {
  if (!weighsNothing || source_.assumed.weights == false) return addLink(first, second);
  if (weightless_.size() == weightless_.capacity()) expect(labels_.size(), links_.size() + weightless_.size());
  weightless_.push_back({first, second});
}

void NetworkBuilder::addLink(std::string_view first, std::string_view second) {
  if (wantsLinkTraits()) {
    const u32 node = addNode(first);
    return addLink(node, addNode(second));
  }
  waiting_.push_back(first);
  waiting_.push_back(second);
  if (waiting_.size() == Labels::batch) flush();
}

void NetworkBuilder::flush() {
  std::array<u32, Labels::batch> nodes{};
  labels_.add(waiting_, nodes.data());
  for (std::size_t i = 0; i < waiting_.size(); i += 2) addLink(nodes[i], nodes[i + 1]);
  waiting_.clear();
  expect(labels_.size(), links_.size());
}

std::vector<std::string> NetworkBuilder::preferLabels(std::vector<std::string> labels) {
  const auto missing = static_cast<std::size_t>(std::ranges::count(labels, std::string()));
  if (missing == labels.size()) return {};
  Labels preferred(labels);
  if (missing == 0 && preferred.size() == labels_.size()) return std::exchange(labels_, std::move(preferred)).release();
  remark(fmt::format("nodes go by their ids, since {}", missing > 0 ? "some have no label" : "labels repeat"));
  return labels;
}

void NetworkBuilder::describeNode(u32 node, const FileEntry& entry) {
  for (const std::string& name : source_.wanted.attributes) {
    const std::optional<double> value = numberIn(entry.valueOf(name));
    if (!value) continue;
    std::vector<double>& values = attributes_[name];
    values.resize(std::max<std::size_t>(values.size(), node + 1), undefined);
    values[node] = *value;
  }
}

void NetworkBuilder::remark(const std::string& text) { addOnce(remarks_, text); }
void NetworkBuilder::noteNodeAttribute(std::string_view name) { addOnce(nodeAttributes_, name); }
void NetworkBuilder::noteLinkAttribute(std::string_view name) { addOnce(linkAttributes_, name); }

Network NetworkBuilder::finish(std::optional<NetworkFormat> format) && {
  flush();
  if (labels_.size() == 0) throw InputError(source_.file + " has no nodes");
  if (links_.empty() && !weightless_.empty() && source_.assumed.weights != true) {
    if (wantsLinkTraits())
      throw InputError(source_.file + ": every link has the weight 0; to keep such links, give --assume no-weights");
    for (const Link link : std::exchange(weightless_, {})) addLink(link.first, link.second);
    remark("every link has the value 0, so that is taken for no weight");
  }
  Network network;
  network.labels = std::move(labels_).release();
  network.nodeAttributes = std::move(nodeAttributes_);
  network.linkAttributes = std::move(linkAttributes_);
  const std::size_t nodes = network.labels.size();
  const std::size_t repeats =
      wantsLinkTraits() ? traits_.finish(network) : sortAndMerge(links_, nodes, source_.interruption);
  if (!wantsLinkTraits()) network.links = std::move(links_);
  if (source_.wanted.weights != WantedTraits::None) std::erase(remarks_, weightsIgnored);
  for (const std::string& text : traits_.remarks()) remark(text);
  for (auto& [name, values] : attributes_) values.resize(nodes, undefined);
  network.attributes = std::move(attributes_);

  std::vector<bool> linked(nodes);
  for (const Link link : network.links) linked[link.first] = linked[link.second] = true;
  const auto isolated = std::count(linked.begin(), linked.end(), false);
  std::string& account = network.account;
  account = fmt::format("{}: {} nodes and {} undirected links", source_.file, nodes, network.links.size());
  if (format) account += fmt::format(", from {}", namesOf(*format).words);
  for (const std::string& text : remarks_) account += "; " + text;
  if (!weightless_.empty()) account += fmt::format("; links of weight 0 dropped: {}", weightless_.size());
  if (isolated > 0) account += fmt::format("; isolated nodes kept: {}", isolated);
  if (loops_ > 0) account += fmt::format("; loops dropped: {}", loops_);
  if (repeats > 0) account += fmt::format("; repeated or reversed links merged: {}", repeats);
  network.format = format;
  network.firstLinks = std::move(firstLinks_);
  return network;
}

}  // namespace coevo
