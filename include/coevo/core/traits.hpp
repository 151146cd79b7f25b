// What links and nodes can have beside their states: a link its kind and its weight, and a node its attributes.
#pragma once

#include "coevo/core/laws.hpp"

namespace coevo {

/// By its place among those that the model declares. Like a State, it aliases no other type.
using LinkKind = char8_t;
inline constexpr u32 maxLinkKinds = 8;

/// A bit for each kind of link.
using KindSet = u8;
inline constexpr KindSet everyKind = 0xFF;
COEVO_FN KindSet kindSetOf(u32 kind) { return static_cast<KindSet>(1U << kind); }
COEVO_FN bool hasKind(KindSet kinds, u32 kind) { return (kinds >> kind) % 2 == 1; }

/// A link that a rule makes has this weight, and is of the first kind.
inline constexpr double weightOfNewLinks = 1;

inline constexpr u32 maxAttributes = 8;

/// A number that a node keeps for life.
struct Attribute {
  bool isDrawn = false;  ///< anew in each realization, where it is not given
  Law law = Law::Fixed;
  double first = 0, second = 0;  ///< the law's numbers

  /// Its `first` number is then its mean.
  COEVO_FN bool hasNoMost() const { return isDrawn && law >= Law::Exponential && law <= Law::Lognormal; }
};

/// What a model has of all this.
struct TraitSizes {
  u32 linkKinds = 0;  ///< 0 if it declares none
  bool hasWeights = false;
  u32 attributes = 0;
  bool hasStays = false;     ///< that a clock ends
  bool hasTimeline = false;  ///< for those, for attributes, for interventions, or for bounds on rates

  COEVO_FN bool ofLinks() const { return linkKinds > 0 || hasWeights; }
  COEVO_FN bool any() const { return ofLinks() || hasTimeline; }
  /// A node's attributes, and then when its stay ends and by which rule.
  COEVO_FN u32 nodeColumns() const { return attributes + (hasStays ? 2 : 0); }
};

}  // namespace coevo
