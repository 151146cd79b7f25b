// What a rule does once its nodes are known. Its effects happen together or not at all.
#pragma once

#include "coevo/engine/link_set.hpp"
#include "coevo/engine/rules/picks.hpp"

namespace coevo::engine {

/// At the most, of one that takes this slot.
COEVO_FN u32 linksOfNewborn(const GeneralRule& rule, u32 slot) {
  const auto linksBy = [&](u32 i) { return rule.effects[i].gainsLink() ? 1 : rule.effects[i].links; };
  return lesser(sumOver(rule.effectCount, linksBy), slot);
}

template <class View>
class Effects {
 public:
  /// A newborn is named by the slot that it would take.
  COEVO_FN Effects(View& network, const GeneralRule& rule, const NamedNodes& nodes)
      : network_(network), rule_(rule), nodes_(nodes) {}

  /// False if all is already as they would leave it, or if one is impossible: a link to cut or to switch is not there,
  /// a new one exists already, or two effects clash over one link or one node's state.
  COEVO_FN bool wouldChange() const {
    if (rule_.surelyChanges) return true;
    bool changes = false;
    for (u32 i = 0; i < rule_.effectCount; ++i) {
      const Effect& effect = rule_.effects[i];
      const u32 node = nodes_[effect.node];
      if (effect.dropsLink() && !areLinked(node, nodes_[effect.other])) return false;
      if (effect.gainsLink() && (node == nodes_[effect.target] || areLinked(node, nodes_[effect.target]))) return false;
      if (anyOf(i, [&](u32 earlier) { return clash(rule_.effects[earlier], effect); })) return false;
      if (View::isForAnyRule && effect.kind == Effect::Switch) {
        const Switching switching = switchingBy(i);
        if (switching == Switching::Impossible) return false;
        changes = changes || switching == Switching::Changes;
        continue;
      }
      changes = changes || effect.kind != Effect::Change || network_.state(node) != effect.state;
    }
    return changes;
  }

  /// Calls see(record) after each, and for each link of an Effect::Attach.
  template <class See>
  COEVO_FN void apply(CandidateBits& bits, const See& see) const {
    bool givesBirth = false;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < rule_.effectCount && !network_.realization().status->outgrown; ++i) {
      const Effect& effect = rule_.effects[i];
      const u32 node = nodes_[effect.node];
      const State state = effect.kind == Effect::Birth ? State{vacant} : network_.state(node);
      EffectRecord record{effect.kind, node, none, none, state, state};
      switch (effect.kind) {
        case Effect::Change:
          if (state == effect.state) continue;
          record.other = contactOf(effect.node);
          record.to = effect.state;
          network_.setState(node, effect.state);
          break;
        case Effect::Birth:
          givesBirth = true;
          record.to = effect.state;
          network_.addNode(node, effect.state, linksOfNewborn(rule_, node));
          break;
        case Effect::Cut:
          record.other = nodes_[effect.other];
          network_.cut(node, record.other);
          break;
        case Effect::Move:
          record.other = nodes_[effect.other];
          record.target = nodes_[effect.target];
          network_.move(node, record.other, record.target);
          break;
        case Effect::Join:
          record.target = nodes_[effect.target];
          network_.join(node, record.target);
          break;
        case Effect::Attach:
          attach(effect, bits, [&](u32 partner) { see({Effect::Attach, node, none, partner, state, state}); });
          continue;
        case Effect::Switch:
          record.other = nodes_[effect.other];
          record.from = kindOf(node, record.other);
          record.to = effect.linkKind;
          if (record.from == record.to) continue;
          network_.setKind(node, record.other, effect.linkKind);
          break;
        case Effect::Death:
          record.to = vacant;
          network_.removeNode(node);
          break;
      }
      see(record);
    }
    if (givesBirth) network_.finishBirth(nodes_[rule_.nodes]);
  }

 private:
  COEVO_FN LinkKind kindOf(u32 a, u32 b) const { return network_.rows().kindAt(network_.cellOfLink(a, b)); }

  COEVO_FN bool areLinked(u32 a, u32 b) const { return greater(a, b) < network_.nodeSlots() && network_.linked(a, b); }

  // The link that an effect drops or switches, and the one that it gains. Each is the same from either end.
  COEVO_FN u64 oldLink(const Effect& effect) const {
    return LinkSet::keyOf({nodes_[effect.node], nodes_[effect.other]});
  }
  COEVO_FN u64 newLink(const Effect& effect) const {
    return LinkSet::keyOf({nodes_[effect.node], nodes_[effect.target]});
  }

  enum class Switching : u8 { Impossible, Idle, Changes };

  /// Effects are sorted by kind, so all that make or drop links come earlier. The link may be new, but not dropped.
  COEVO_FN Switching switchingBy(u32 index) const {
    const Effect& effect = rule_.effects[index];
    const Link link{nodes_[effect.node], nodes_[effect.other]};
    for (u32 i = 0; i < index; ++i) {
      const Effect& earlier = rule_.effects[i];
      if (earlier.gainsLink() && newLink(earlier) == oldLink(effect)) return Switching::Changes;
      if (earlier.dropsLink() && oldLink(earlier) == oldLink(effect)) return Switching::Impossible;
    }
    if (!areLinked(link.first, link.second)) return Switching::Impossible;
    return kindOf(link.first, link.second) == effect.linkKind ? Switching::Idle : Switching::Changes;
  }

  COEVO_FN bool clash(const Effect& one, const Effect& other) const {
    const bool bothSwitch = one.kind == Effect::Switch && other.kind == Effect::Switch;
    const bool bothDrop = one.dropsLink() && other.dropsLink();
    if ((bothDrop || bothSwitch) && oldLink(one) == oldLink(other)) return true;
    if (one.gainsLink() && other.gainsLink() && newLink(one) == newLink(other)) return true;
    return one.setsState() && other.setsState() && nodes_[one.node] == nodes_[other.node];
  }

  /// The other end of the rule's first link, or `none`.
  COEVO_FN u32 contactOf(u32 named) const {
    const bool hasLink = rule_.nodes > 1 && rule_.picks[1].among == NodePick::Neighbours;
    return hasLink && named < 2 ? nodes_[1 - named] : none;
  }

  /// To as many as there are, if they are too few.
  template <class See>
  COEVO_FN void attach(const Effect& effect, CandidateBits& bits, const See& see) const {
    const u32 newborn = nodes_[effect.node];
    // A window takes no such rule.
    if constexpr (View::isForAnyRule && !View::isInWindow) {
      if (effect.byDegree) return attachByDegree(effect, bits, see);
    }
    network_.attach(newborn, effect.links, bits.nextSearch(), see);
  }

  template <class See>
  COEVO_FN void attachByDegree(const Effect& effect, CandidateBits& bits, const See& see) const {
    const u32 newborn = nodes_[effect.node];
    const NodePick stranger{NodePick::Strangers, effect.node, 0, true, StateSet::first(maxStates)};
    NeighboursInStates unused;
    for (u32 link = 0; link < effect.links && !network_.realization().status->outgrown; ++link) {
      const u32 partner = Picking(network_, stranger, nodes_).draw(bits, unused);
      if (partner == none) return;
      network_.join(newborn, partner);
      see(partner);
    }
  }

  View& network_;
  const GeneralRule& rule_;
  const NamedNodes& nodes_;
};

}  // namespace coevo::engine
