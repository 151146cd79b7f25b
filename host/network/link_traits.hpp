// The weights and kinds of a file's links, for a model that uses them.
#pragma once

#include <functional>

#include "network/network.hpp"

namespace coevo {

struct LinkTraits {
  double weight = 1;
  LinkKind kind = 0;
};

/// One link, or one node, as its reader sees it.
struct FileEntry {
  std::function<std::string()> place;  ///< such as "links.csv:12"
  /// The text under the attribute or the column of a name. It is empty if there is none.
  std::function<std::string(const std::string& name)> valueOf = {};
  std::string_view usualWeight = {};  ///< what the format itself takes for that
};

/// Reads and checks them link by link, and merges the links that repeat. All throws InputError.
class LinkTraitList {
 public:
  explicit LinkTraitList(const NetworkSource& source) : file_(source.file), wanted_(source.wanted) {}

  LinkTraits read(const FileEntry& entry);

  /// Those of a format that has none are missing.
  void add(Link link, const std::optional<LinkTraits>& traits);

  /// Fills in the network's links, weights and kinds, once it has its labels and the names of its links' attributes.
  /// Gives the number of repeats.
  std::size_t finish(Network& network);

  /// For the account, once that is done.
  std::vector<std::string> remarks() const;

 private:
  double weightOf(const FileEntry& entry);
  LinkKind kindOf(const FileEntry& entry);
  void refuseWhatIsMissing(const Network& network) const;
  void merge(Network& network, const LinkTraits& repeat) const;

  const std::string& file_;
  const WantedTraits& wanted_;
  std::vector<std::pair<Link, LinkTraits>> links_;
  u64 withWeight_ = 0, withKind_ = 0;
  std::string firstWithoutWeight_, firstWithoutKind_;
  double least_ = HUGE_VAL, most_ = 0;
};

}  // namespace coevo
