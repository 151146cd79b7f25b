// The candidates of general rules, and the rates at which they come.
#pragma once

#include "coevo/engine/general/network.hpp"

namespace coevo::engine {

/// All of it follows from the candidate's number.
struct GeneralCandidate {
  double wait;   ///< exponential, with mean 1
  double level;  ///< uniform. It chooses the kind of site, then the rule, and then whether that fires.
  u64 site, firstPick;

  /// The wait needs 52 of its 64 bits. The others lead the level, so most candidates can do with their first block.
  static constexpr u32 leadingBits = 12;
  static COEVO_FN double levelOf(u64 bitsOfWait, u64 further) {
    return unit(bitsOfWait << (64 - leadingBits) | further >> leadingBits);
  }

  /// From the parts 0 and 1 of its address.
  static COEVO_FN GeneralCandidate of(Block first, Block second) {
    return {exponential(first.front()), levelOf(first.front(), second.front()), first.back(), second.back()};
  }
};

/// The rates at which candidates come.
class CandidateRates {
 public:
  COEVO_FN void update(const ListedNetwork& network, const std::array<double, KindsOfSites>& forEachSite) {
    const double nodes = network.nodeSlots();
    const double links = network.links();
    const double weights = network.realization().rules->general.totalWeight;
    const std::array<double, KindsOfSites> sites = {nodes, links, weights, 2 * links, nodes * nodes, 1};
    for (u32 kind = 0; kind < KindsOfSites; ++kind) {
      starts_[kind + 1] = starts_[kind] + (sites[kind] > 0 ? sites[kind] * forEachSite[kind] : 0);
      sites_[kind] = sites[kind];
      perSite_[kind] = quotient(1, sites[kind]);
    }
    meanWait_ = quotient(1, total());
  }

  COEVO_FN double total() const { return starts_[KindsOfSites]; }
  COEVO_FN double meanWait() const { return meanWait_; }

  COEVO_FN Sites sitesOf(double level) const {
    u32 kind = 0;
    for (u32 later = 1; later < KindsOfSites; ++later) kind += level * total() >= starts_[later] ? 1 : 0;
    return static_cast<Sites>(kind);
  }

  /// It is uniform below the rate of candidates at one site.
  COEVO_FN double heightOf(double level, Sites kind) const {
    return (level * total() - starts_[kind]) * perSite_[kind];
  }

  /// The other way, but for rounding.
  COEVO_FN double levelOf(double height, Sites kind) const {
    return (starts_[kind] + height * sites_[kind]) * meanWait_;
  }

 private:
  std::array<double, KindsOfSites + 1> starts_{};
  std::array<double, KindsOfSites> sites_{}, perSite_{};
  double meanWait_ = 0;
};

/// What a back end may be able to tell of a candidate in less time than it takes to follow it.
struct Shortcut {
  enum Kind : u8 {
    Nothing,
    Change,  ///< the node takes the state, and no more
    Move,    ///< it moves its link from the partner to the stranger of the rule's last pick, and no more
    Unknown,
  };
  Kind kind;
  u8 rule = 0;
  State state = vacant;
  u32 node = none, partner = none;
  u32 slot = 0;  ///< of the link, if that is the site
};

/// Candidates in a row that a back end has carried out by itself.
struct Sprint {
  u32 candidates = 0, events = 0;
  u32 sinceLastEvent = 0;
};

}  // namespace coevo::engine
