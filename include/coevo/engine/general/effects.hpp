// What a general rule does once its nodes are known. Its effects happen together or not at all.
#pragma once

#include "coevo/engine/general/picks.hpp"

namespace coevo::engine {

/// One effect that has happened, for a log. What does not apply is `none`, or `vacant`.
struct Deed {
  Effect::Kind kind;
  u32 node, other, target;
  State from, to;  ///< of the node, or the kinds of a link that is switched
};

class Effects {
 public:
  /// A newborn is named by the slot that it would take.
  COEVO_FN Effects(ListedNetwork& network, const GeneralRule& rule, const NamedNodes& nodes)
      : network_(network), rule_(rule), nodes_(nodes) {}

  /// False if all is already as they would leave it, or if one is impossible: a link to cut or to switch is not there,
  /// a new one is, or two effects are about the same link or the same node's state.
  COEVO_FN bool changeSomething() const {
    bool changes = false;
    for (u32 i = 0; i < rule_.effectCount; ++i) {
      const Effect& effect = rule_.effects[i];
      const u32 node = nodes_[effect.node];
      if (effect.dropsLink() && !areLinked(node, nodes_[effect.other])) return false;
      if (effect.gainsLink() && (node == nodes_[effect.target] || areLinked(node, nodes_[effect.target]))) return false;
      for (u32 earlier = 0; earlier < i; ++earlier) {
        if (clash(rule_.effects[earlier], effect)) return false;
      }
      if (effect.kind == Effect::Switch) {
        const Switching switching = switchingBy(i);
        if (switching == Switching::Impossible) return false;
        changes = changes || switching == Switching::Changes;
        continue;
      }
      changes = changes || effect.kind != Effect::Change || network_.state(node) != effect.state;
    }
    return changes;
  }

  COEVO_FN bool fitIn(Capacity capacity) const {
    u64 links = network_.links();
    u32 nodes = network_.nodeSlots();
    for (u32 i = 0; i < rule_.effectCount; ++i) {
      const Effect& effect = rule_.effects[i];
      nodes += effect.kind == Effect::Birth ? 1 : 0;
      links += effect.kind == Effect::Join ? 1 : lesser(effect.links, network_.liveNodes());
    }
    return nodes <= capacity.nodes && links <= capacity.links;
  }

  /// Calls see(deed) after each.
  template <class See>
  COEVO_FN void apply(PickBits& bits, const See& see) const {
    for (u32 i = 0; i < rule_.effectCount; ++i) {
      const Effect& effect = rule_.effects[i];
      const u32 node = nodes_[effect.node];
      const State from = effect.kind == Effect::Birth ? State{vacant} : network_.state(node);
      if (effect.kind == Effect::Change && from == effect.state) continue;
      if (effect.kind == Effect::Attach) {
        attach(effect, bits, see);
        continue;
      }
      if (effect.kind == Effect::Switch) {
        switchLink(effect, see);
        continue;
      }
      Deed deed{effect.kind, node, none, none, from, from};
      if (effect.dropsLink()) deed.other = nodes_[effect.other];
      if (effect.gainsLink()) deed.target = nodes_[effect.target];
      if (effect.kind == Effect::Change) deed.other = contactOf(effect.node);
      carryOut(effect, deed);
      deed.to = network_.state(node);
      see(deed);
    }
  }

 private:
  COEVO_FN bool areLinked(u32 a, u32 b) const { return greater(a, b) < network_.nodeSlots() && network_.linked(a, b); }

  static COEVO_FN bool areOneLink(Link one, Link other) { return LinkSet::keyOf(one) == LinkSet::keyOf(other); }

  enum class Switching : u8 { Impossible, Idle, Changes };

  /// The link may be one that an earlier effect makes, but none that one takes away.
  COEVO_FN Switching switchingBy(u32 index) const {
    const Effect& effect = rule_.effects[index];
    const Link link{nodes_[effect.node], nodes_[effect.other]};
    for (u32 i = 0; i < index; ++i) {
      const Effect& earlier = rule_.effects[i];
      if (earlier.gainsLink() && areOneLink(link, {nodes_[earlier.node], nodes_[earlier.target]}))
        return Switching::Changes;
      if (earlier.dropsLink() && areOneLink(link, {nodes_[earlier.node], nodes_[earlier.other]}))
        return Switching::Impossible;
    }
    if (!areLinked(link.first, link.second)) return Switching::Impossible;
    return network_.kindAt(network_.slotOf(link.first, link.second)) == effect.linkKind ? Switching::Idle
                                                                                        : Switching::Changes;
  }

  template <class See>
  COEVO_FN void switchLink(const Effect& effect, const See& see) const {
    const u32 slot = network_.slotOf(nodes_[effect.node], nodes_[effect.other]);
    const LinkKind from = network_.kindAt(slot);
    if (from == effect.linkKind) return;
    network_.setKind(slot, effect.linkKind);
    see(Deed{Effect::Switch, nodes_[effect.node], nodes_[effect.other], none, from, effect.linkKind});
  }

  COEVO_FN bool clash(const Effect& one, const Effect& other) const {
    const u32 a = nodes_[one.node];
    const u32 b = nodes_[other.node];
    const auto setsFate = [](const Effect& effect) {
      return effect.kind == Effect::Change || effect.kind == Effect::Death;
    };
    const bool bothSwitch = one.kind == Effect::Switch && other.kind == Effect::Switch;
    const bool bothDrop = one.dropsLink() && other.dropsLink();
    if ((bothDrop || bothSwitch) && areOneLink({a, nodes_[one.other]}, {b, nodes_[other.other]})) return true;
    if (one.gainsLink() && other.gainsLink() && areOneLink({a, nodes_[one.target]}, {b, nodes_[other.target]}))
      return true;
    return setsFate(one) && setsFate(other) && a == b;
  }

  /// The other end of the rule's first link, or `none`.
  COEVO_FN u32 contactOf(u32 named) const {
    const bool hasLink = rule_.nodes > 1 && rule_.picks[1].among == NodePick::Neighbours;
    return hasLink && named < 2 ? nodes_[1 - named] : none;
  }

  COEVO_FN void carryOut(const Effect& effect, const Deed& deed) const {
    switch (effect.kind) {
      case Effect::Change:
        return network_.setState(deed.node, effect.state);
      case Effect::Birth:
        return network_.addNode(effect.state, roomOfNewborn());
      case Effect::Cut:
        return network_.cut(deed.node, deed.other);
      case Effect::Move:
        return network_.move(deed.node, deed.other, deed.target);
      case Effect::Join:
        return network_.join(deed.node, deed.target);
      case Effect::Death:
        return network_.removeNode(deed.node);
      case Effect::Attach:
      case Effect::Switch:
        break;
    }
    COEVO_UNREACHABLE();
  }

  COEVO_FN u32 roomOfNewborn() const {
    u32 room = maxEffects;
    for (u32 i = 0; i < rule_.effectCount; ++i) room += rule_.effects[i].links;
    return room;
  }

  /// To as many as there are, if they are too few.
  template <class See>
  COEVO_FN void attach(const Effect& effect, PickBits& bits, const See& see) const {
    const NodePick stranger{NodePick::Strangers, effect.node, 0, effect.byDegree, StateSet::first(maxStates)};
    const u32 node = nodes_[effect.node];
    for (u32 link = 0; link < effect.links; ++link) {
      const u32 target = Picking(network_, stranger, nodes_).draw(bits);
      if (target == none) return;
      network_.join(node, target);
      see(Deed{Effect::Join, node, none, target, network_.state(node), network_.state(node)});
    }
  }

  ListedNetwork& network_;
  const GeneralRule& rule_;
  const NamedNodes& nodes_;
};

}  // namespace coevo::engine
