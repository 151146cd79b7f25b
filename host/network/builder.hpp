// What the readers of all formats share.
#pragma once

#include "network/labels.hpp"
#include "network/link_traits.hpp"
#include "network/network.hpp"

namespace coevo {

/// Gathers nodes and links, and makes them a simple graph. Throws InputError past the limits.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(const NetworkSource& source) : source_(source), traits_(source) {}

  /// Refuses at once a network that will have this many.
  void expect(std::uint64_t nodes, std::uint64_t links) const;

  /// Saves copying them as they come.
  void makeRoomForLinks(std::uint64_t atMost);

  u32 addNode(std::string_view label);
  /// Nodes with the labels `prefix`1 to `prefix``count`.
  void addNumberedNodes(std::uint64_t count, std::string_view prefix = "");
  void addLink(u32 first, u32 second);
  /// One that weighs nothing is dropped, unless all do or the user says that there are no weights.
  void addLink(u32 first, u32 second, bool weighsNothing);
  /// Adds the nodes too. The labels must last until flush().
  void addLink(std::string_view first, std::string_view second);
  void flush();

  /// A reader then describes each link just before it adds it.
  bool wantsLinkTraits() const { return source_.wanted.ofLinks(); }
  void describeLink(const FileEntry& entry) { nextTraits = traits_.read(entry); }
  /// In a format whose links have only a weight. `lines` has a place().
  template <class Lines>
  void describeLink(const Lines& lines, std::string_view weight) {
    if (wantsLinkTraits()) describeLink({[&] { return lines.place(); }, {}, weight});
  }
  std::optional<LinkTraits> nextTraits;

  /// Likewise, just after it adds a node.
  bool wantsAttributes() const { return !source_.wanted.attributes.empty(); }
  void describeNode(u32 node, const FileEntry& entry);

  const Labels& labels() const { return labels_; }
  /// Gives the nodes these labels, unless one is missing or repeats. Gives those that they do not go by.
  std::vector<std::string> preferLabels(std::vector<std::string> labels);

  /// For the account. Each is said once.
  void remark(const std::string& text);

  /// The names of those that the file has. Each is kept once.
  void noteNodeAttribute(std::string_view name);
  void noteLinkAttribute(std::string_view name);

  /// A network that is from no file has no format.
  Network finish(std::optional<NetworkFormat> format = {}) &&;

 private:
  const NetworkSource& source_;
  Labels labels_;
  LinkTraitList traits_;
  std::map<std::string, std::vector<double>> attributes_;
  std::vector<Link> links_, weightless_;
  std::vector<std::string_view> waiting_;
  std::uint64_t loops_ = 0;
  std::vector<std::string> remarks_, nodeAttributes_, linkAttributes_;
  std::vector<Link> firstLinks_;
};

// The remarks of several formats.
inline const std::string directionIgnored = "direction ignored";
inline const std::string weightsIgnored = "weights ignored";

/// The sides of a bipartite network that numbers each from 1.
inline constexpr std::array<std::string_view, 2> sidePrefixes = {"left", "right"};
inline const std::string sidesRenamed = "bipartite, so the nodes are labelled left1, right1 and so on";

}  // namespace coevo
