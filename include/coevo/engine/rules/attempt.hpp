// Follows one candidate from its site: makes the rule's picks, and tells whether it fires.
#pragma once

#include "coevo/engine/pools/sites.hpp"
#include "coevo/engine/rules/formulas.hpp"
#include "coevo/engine/screening.hpp"

namespace coevo::engine {

/// For one lane. It is the same for every rule, whether its candidate came from a pool or from a tree. core/sources.hpp
/// explains a candidate's sites, heights and ways. A View that is not `isForAnyRule` serves only the plain kinds, so
/// the compiler can leave out the rest.
template <class View>
class Attempt {
 public:
  /// It writes the nodes that it chooses into `nodes`.
  COEVO_FN Attempt(View& network, const Source& source, CandidateBits& bits, NamedNodes& nodes)
      : network_(network),
        r_(network.realization()),
        source_(source),
        rule_(r_.rules->general.list[source.rule]),
        bits_(bits),
        nodes_(nodes) {}

  /// Whether the rule has found its nodes, and has been accepted. Its effects may yet be impossible.
  COEVO_FN bool succeedsAt(Site site) {
    if (!nameNodesOf(site)) return false;
    NeighboursInStates nearby;
    // First the picks on which the rate depends, then the thinning, and then the other picks.
    COEVO_NOT_UNROLLED
    for (u32 named = rule_.siteNodes();; ++named) {
      if (named == rule_.earlyNodes && !isAccepted(nearby)) return false;
      if (named == rule_.nodes) break;
      // The neighbour through which the candidate came is itself a uniform one of those that the rule needs.
      const bool isAlreadyPicked = named == 1 && source_.way != Source::Directly && rule_.picksTheNeeded;
      if (View::isForAnyRule && isAlreadyPicked) continue;
      const u32 node = nodes_[named] = Picking(network_, rule_.picks[named], nodes_).draw(bits_, nearby);
      if (node == none || !rule_.picks[named].mustBe.has(network_.state(node))) return false;
    }
    nodes_[rule_.nodes] = network_.nodeSlots();  // for a newborn
    return true;
  }

 private:
  /// A pair, a link by length and a share come with only their first node. Gives whether the second suits.
  COEVO_FN bool nameNodesOf(Site site) {
    if (View::isForAnyRule && source_.sites == Source::Lengths) site = linkByLength(site.node);
    if (source_.sites == Source::Pairs) site.other = partnerOfPair();
    const bool goesByShare = View::isForAnyRule && source_.way == Source::ByShare;
    if (goesByShare) site = uniformLink(site.node);
    const bool hasSecond = source_.sites >= Source::Pairs || goesByShare;
    if (hasSecond && (site.other == none || site.other == site.node)) return false;
    if (hasSecond && !source_.others.has(network_.state(site.other))) return false;
    network_.standOn(site);
    cell_ = site.cell;
    nodes_[0] = source_.otherActs ? site.other : site.node;
    nodes_[1] = source_.otherActs ? site.node : site.other;
    return rule_.linkKinds == everyKind || hasKind(rule_.linkKinds, network_.rows().kindAt(site.cell));
  }

  COEVO_FN u32 partnerOfPair() const {
    const u32 places = network_.placesOf(source_.others);
    return places == 0 ? none : network_.nodeAt(source_.others, screeningDraw(r_, bits_.candidate(), 0, places));
  }

  COEVO_FN Site uniformLink(u32 node) {
    const NodeRecord& list = network_.listOf(node);
    const u32 cell = list.size == 0 ? u32{emptyRow} : list.start + below(bits_.next(), list.size);
    return {node, network_.rows().cells()[cell], cell};
  }

  /// The node's entries in its pool cover the lengths of its links, and a little more.
  COEVO_FN Site linkByLength(u32 node) {
    const u32 entries = network_.rows().entriesHeld(node, r_.poolTable().ofLengthsOf[source_.own]);
    const u32 cell = network_.rows().cellByLength(network_.listOf(node), unit(bits_.next()) * entries);
    return {node, network_.rows().cells()[cell], cell};
  }

  /// Thinning. The candidate has a uniform height within its source, and fires if that is below the rate.
  COEVO_FN bool isAccepted(NeighboursInStates& nearby) {
    constexpr double rounding = 1 + 1e-9;  // since a bound has the rate's factors in another order
    if (!View::isForAnyRule) return true;
    // A window may try a lane that lies past the end of the bounds.
    COEVO_ASSERT(View::isInWindow ||
                 !(fabs(rateHere()) * rounding < source_.limits(r_.rates()).least * unitOfHeights(nearby)));
    if (source_.heights == Source::UpToLeast) return true;
    const double scale = unitOfHeights(nearby);
    const Interval limits = source_.limits(r_.rates());
    const double least = limits.least * scale;
    double most = limits.most * scale;  // of the rate at this site
    if (source_.way == Source::Directly && rule_.growsWithOwnDegree)
      most += r_.rates().most[source_.rule].forEachLink * network_.degree(nodes_[0]);

    // The height is drawn as the source's rate assumes. A closer bound for this site only spares the formula.
    const Interval box = boxHere(limits, {least, most}, scale);
    const double height = box.least + unit(bits_.next()) * (box.most - box.least);
    if (rule_.grows == GeneralRule::WithCommonNeighbours) most *= boundHereOverBoundAnywhere();
    if (height < least) return true;
    if (height >= most) return false;

    const auto countOf = [&](const Instruction& asked) { return countAskedFor(asked, nearby); };
    const double rate = network_.team().recallRate(source_.rule, countOf, [&] { return rateHere(); });
    if (rate >= 0 && rate <= most * rounding) return height < rate;
    const Fault::Kind fault = rate > most && rate < unbounded ? Fault::AboveBound : Fault::OfRate;
    noteFault(network_, fault, source_.rule, rate, nodes_);
    return false;
  }

  /// The heights of the source's candidates, at a site where the rate lies within `here`.
  COEVO_FN Interval boxHere(Interval limits, Interval here, double scale) const {
    if (source_.heights == Source::AboveLeast) return here;
    if (source_.heights == Source::ForEachLink) return {limits.most, here.most};
    const bool ignoresWeight = rule_.timesWeight && source_.sites == Source::Links;
    return {0, limits.most * (ignoresWeight ? r_.rules->general.mostWeight : scale)};
  }

  COEVO_FN double rateHere() const {
    return rateOf(rule_,
                  [&](const Instruction* steps, u32 length) { return valueAt(network_, nodes_, steps, length); });
  }

  /// Its ends have fewer neighbours in common than either has, which is far quicker to see than to count them.
  COEVO_FN double boundHereOverBoundAnywhere() const {
    const auto boundWith = [&](u32 common) {
      const u32 sizeClass = greater(classOfDegree(common), r_.timeline().attributeClass);
      return r_.rules->general.bounds[sizeClass][source_.rule].baseline;
    };
    const u32 possible = lesser(network_.degree(nodes_[0]), network_.degree(nodes_[1])) - 1;
    return possible < r_.status->mostCommon ? boundWith(possible) / boundWith(r_.status->mostCommon) : 1;
  }

  /// What the source's limits are multiplied by at this site.
  COEVO_FN double unitOfHeights(NeighboursInStates& nearby) const {
    if (source_.way == Source::Directly) return rule_.timesWeight ? network_.rows().weightAt(cell_) : 1;
    const double needed = nearby.countOf(network_, nodes_[0], r_.rules->list[source_.rule].others);
    return source_.way == Source::ByLink ? needed : needed / network_.degree(nodes_[0]);
  }

  /// Of a quantity that counts neighbours.
  COEVO_FN u32 countAskedFor(const Instruction& asked, NeighboursInStates& nearby) const {
    if (asked.op == Op::Degree) return network_.degree(nodes_[asked.node]);
    if (asked.op == Op::Neighbours) return nearby.countOf(network_, nodes_[asked.node], asked.states);
    return static_cast<u32>(quantityAt(network_, nodes_, asked));
  }

  View& network_;
  const Realization& r_;
  const Source& source_;
  const GeneralRule& rule_;
  CandidateBits& bits_;
  NamedNodes& nodes_;
  u32 cell_ = emptyRow;  ///< of the site's link
};

}  // namespace coevo::engine
