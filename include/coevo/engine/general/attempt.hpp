// Follows one candidate: finds its site and its rule, makes the rule's picks, and tells whether it fires.
#pragma once

#include "coevo/engine/general/candidates.hpp"
#include "coevo/engine/general/effects.hpp"

namespace coevo::engine {

/// For one lane. It changes nothing in the network.
class Attempt {
 public:
  COEVO_FN Attempt(ListedNetwork& network, const CandidateRates& rates, PickBits& bits)
      : network_(network),
        rules_(network.realization().rules->general),
        bounds_(network.realization().population().bounds.data()),
        rates_(rates),
        bits_(bits) {}

  /// Whether a rule has its nodes, and has been accepted. Its effects may yet be impossible.
  template <class Helper>
  COEVO_FN bool succeeds(Helper& helper, const GeneralCandidate& candidate) {
    if (!findSite(candidate)) return false;
    const GeneralRule& rule = rules_.list[rule_];
    for (u32 named = rule.siteNodes();; ++named) {
      if (named == rule.earlyNodes && !rule.hasConstantRate() && !isAccepted(helper)) return false;
      if (named == rule.nodes) break;
      const u32 node = nodes_[named] = Picking(network_, rule.picks[named], nodes_).draw(bits_);
      if (node == none || !rule.picks[named].mustBe.has(network_.state(node))) return false;
    }
    nodes_[rule.nodes] = network_.nodeSlots();
    return true;
  }

  COEVO_FN u32 rule() const { return rule_; }
  COEVO_FN const NamedNodes& nodes() const { return nodes_; }

 private:
  /// Names the site's nodes, and gives whether a rule is at the candidate's height there.
  COEVO_FN bool findSite(const GeneralCandidate& candidate) {
    sites_ = rates_.sitesOf(candidate.level);
    height_ = rates_.heightOf(candidate.level, sites_);
    switch (sites_) {
      case OnNodes:
        nodes_[0] = below(candidate.site, network_.nodeSlots());
        return climb(network_.state(nodes_[0]));
      case OnLinks:
        return climbOnLink(below(candidate.site, network_.links()));
      case OnWeights:
        return climbOnLink(network_.slotByWeight(below(candidate.site, network_.links()), bits_.next()));
      case OnLinkEnds:
        nodes_[0] = network_.nodeAtEnd(below(candidate.site, 2 * network_.links()));
        if (!climb(network_.state(nodes_[0]))) return false;
        // These candidates stand for the part of the rate above the constant bound.
        height_ = bounds_[rule_].atAnyDegree + height_ * network_.degree(nodes_[0]);
        return true;
      case OnPairs: {
        const u32 first = below(candidate.site, network_.nodeSlots());
        const u32 second = below(bits_.next(), network_.nodeSlots());
        return first != second && climbAt(first, second, 0);
      }
      case OnNetwork:
        return climb(vacant);
      case KindsOfSites:
        break;
    }
    COEVO_UNREACHABLE();
  }

  COEVO_FN bool climbOnLink(u32 slot) {
    const Link link = network_.linkAt(slot);
    network_.standOn(slot);
    return climbAt(link.first, link.second, network_.kindAt(slot)) ||
           climbAt(link.second, link.first, network_.kindAt(slot));
  }

  COEVO_FN bool climbAt(u32 first, u32 second, LinkKind kind) {
    nodes_[0] = first;
    nodes_[1] = second;
    return network_.state(second) != vacant && climb(network_.state(first), network_.state(second), kind);
  }

  /// The bounds of the rules that apply at a site are stacked. Gives whether one of these is at the attempt's height.
  COEVO_FN bool climb(State actor, State partner = vacant, LinkKind kind = 0) {
    for (u64 left = rules_.ofActor[sites_][actor]; left != 0; left &= left - 1) {
      rule_ = lowestBit(left);
      if (!rules_.fits(rule_, partner, kind)) continue;
      const double top = passed_ + GeneralRules::partFor(sites_, bounds_[rule_]);
      if (height_ < top) {
        height_ -= passed_;
        return true;
      }
      passed_ = top;
    }
    return false;
  }

  template <class Helper>
  COEVO_FN bool isAccepted(Helper& helper) const {
    const double rate = helper.rateAt(network_, rule_, nodes_);
    const RateBound& bound = bounds_[rule_];
    const double most =
        bound.atAnyDegree + (bound.forEachLink > 0 ? bound.forEachLink * network_.degree(nodes_[0]) : 0);
    if (rate >= 0 && rate <= most) return height_ < rate;
    noteFault(network_, rate > most && rate < unbounded ? Fault::AboveBound : Fault::OfRate, rule_, rate, nodes_);
    return false;
  }

  ListedNetwork& network_;
  const GeneralRules& rules_;
  const RateBound* bounds_;
  const CandidateRates& rates_;
  PickBits& bits_;
  Sites sites_ = OnNodes;
  u32 rule_ = none;
  double height_ = 0;  ///< of the candidate; once it has a rule, within that rule's bound
  double passed_ = 0;  ///< the bounds of the rules below it
  NamedNodes nodes_{};
};

}  // namespace coevo::engine
