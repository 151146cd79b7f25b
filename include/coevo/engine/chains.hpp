// Counts chains, as ordered walks, in a few passes over the links.
#pragma once

#include "coevo/engine/realization.hpp"

namespace coevo::engine {

/// Each node has columns of walk counts. The column of a state sequence X..Y holds the number of such
/// walks that end at a neighbour of the node. It is the sum of column X.. over the node's Y neighbours,
/// so the columns of sequences of length d are filled in pass d over the links.
///
/// The counters take a quick way in the first pass, which knows no kinds of link. So with kinds that pass is left
/// empty.
struct WalkStep {
  u32 column;
  u32 parent;  ///< the column of the sequence less its last state, or `none`
  u32 kinds;   ///< the KindSet of the link by which its walks arrive
};

/// A chain is the sum of the columns left * right over the nodes in state `centre`. Nodes come from the census, and so
/// do links that have no kinds. A length of 0 stands for a bin of the degrees.
struct ChainRecipe {
  u32 length;
  State centre, other;  ///< `other` is the second state of a link
  u32 left = none, right = none;

  COEVO_FN bool isOfWalks() const { return left != none; }
  COEVO_FN bool isOfCensus() const { return length > 0 && !isOfWalks(); }
};

/// The pointers are in the memory of the back end that uses them.
struct ChainPlan {
  u32 chains, columns, passes;
  const ChainRecipe* recipes;
  const WalkStep* steps;
  /// By pass and (receiving, giving) link type: where its steps begin. They end where the next begin.
  const u32* stepStarts;
  /// Unless 0, the last counts are the nodes of each state by degree, in this many bins, of which the last is open.
  /// Column s then holds the neighbours in state s.
  u32 degreeBins;

  COEVO_FN bool hasSteps(u32 pass, u32 type) const {
    return stepStarts[pass * linkTypes + type] != stepStarts[pass * linkTypes + type + 1];
  }
};

/// One lane.
template <class Team>
COEVO_FN void flagOverflow(const Team& team, const Realization& r) {
  team.fillIfZero(r.status->countOverflowed, 1);
}

/// One lane: adds to a count, and flags the realization if it wraps.
template <class Team>
COEVO_FN void addChecked(const Team& team, const Realization& r, u64& count, u64 amount) {
  if (team.add(count, amount) + amount < amount) flagOverflow(team, r);
}

/// One lane: extends the walks that end at `giver` to its neighbour `receiver`. `type` and `kind` are those of the link
/// between.
template <class Team>
COEVO_FN void extendWalks(const Team& team, const Realization& r, const ChainPlan& plan, u32 pass, u32 receiver,
                          u32 giver, u32 type, LinkKind kind) {
  const u32* range = plan.stepStarts + (pass * linkTypes + type);
  for (u32 i = range[0], end = range[1]; i < end; ++i) {
    const WalkStep step = plan.steps[i];
    if (!hasKind(step.kinds, kind)) continue;
    u64& walks = r.walks()[u64{receiver} * plan.columns + step.column];
    const u64 more = step.parent == none ? 1 : r.walks()[u64{giver} * plan.columns + step.parent];
    // A node has fewer walks of three links than there are nodes times link ends, so those cannot overflow.
    pass < 3 ? static_cast<void>(team.add(walks, more)) : addChecked(team, r, walks, more);
  }
}

/// One lane: adds a chain's walks through a node with these columns to the lane's own sum, if the node `isCentre`.
template <class Team>
COEVO_FN void addWalksThrough(const Team& team, const Realization& r, const ChainRecipe& recipe, const u64* columns,
                              bool isCentre, u64& sum) {
  const u64 left = columns[recipe.left] & (0 - u64{isCentre});  // with no branch
  const u64 right = recipe.right == none ? 1 : columns[recipe.right];
  sum += left * right;
  if (mulHigh(left, right) != 0 || sum < left * right) flagOverflow(team, r);
}

/// The count of the nodes in `state` that have the degree which a node's columns give.
COEVO_FN u64& degreeBinOf(const Realization& r, const ChainPlan& plan, u32 node, State state) {
  COEVO_EXPECT(plan.degreeBins > 0 && state != vacant);
  const u32 states = r.rules->states;
  const u64 degree = sumOver(states, [&](u32 column) { return r.walks()[u64{node} * plan.columns + column]; });
  u64* bins = r.counts() + plan.chains - (states - state) * plan.degreeBins;
  return bins[lesser<u64>(degree, plan.degreeBins - 1)];
}

/// One lane.
template <class Team>
COEVO_FN void countDegree(const Team& team, const Realization& r, const ChainPlan& plan, u32 node) {
  if (r.states[node] != vacant) team.add(degreeBinOf(r, plan, node, r.states[node]), u64{1});
}

/// The whole count of a chain that comes from the census, and 0 for any other.
COEVO_FN u64 startingCount(const Census& census, const ChainRecipe& recipe) {
  if (!recipe.isOfCensus()) return 0;
  return recipe.length == 1 ? census.nodes[recipe.centre] : census.pairs(recipe.centre, recipe.other);
}

}  // namespace coevo::engine
