// Gives nodes their attributes.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// One lane: to the node that is the `number`-th to get any. Those that are not `given` are drawn. Gives the class of
/// bounds that they need.
COEVO_RARELY u32 giveAttributes(const Realization& r, u32 node, u64 number, const double* given = nullptr) {
  Stream stream{r.random, Purpose::NodeAttribute, number};
  u32 sizeClass = 0;
  COEVO_NOT_UNROLLED
  for (u32 column = 0; column < r.layout->traits.attributes; ++column) {
    const Attribute& attribute = r.rules->general.attributes[column];
    double value = given == nullptr ? undefined : given[u64{column} * r.status->nodeSlots + node];
    COEVO_ASSERT(isDefined(value) || attribute.isDrawn);
    if (!isDefined(value)) value = drawFrom(attribute.law, attribute.first, attribute.second, StreamDraws{stream});
    r.nodeValues(column)[node] = value;
    if (attribute.hasNoMost() && value > attribute.first)
      sizeClass = greater(sizeClass, classOfAttribute(value / attribute.first));
  }
  return sizeClass;
}

/// One lane, and no other at once.
COEVO_APART void giveAttributesToNewborn(const Realization& r, u32 node) {
  Timeline& timeline = r.timeline();
  const u32 sizeClass = giveAttributes(r, node, timeline.nodesEndowed++);
  if (sizeClass <= timeline.attributeClass) return;
  timeline.attributeClass = sizeClass;
  r.status->dueAt = 0;  // for new bounds
  r.poolTable().leapMustEnd = true;
}

}  // namespace coevo::engine
