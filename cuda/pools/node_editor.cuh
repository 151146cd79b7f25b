// Makes a node's next version, as NeighbourRows and Pools would change the node in place.
#pragma once

#include "pools/node_versions.cuh"

namespace coevo::gpu {

/// What an event of `pools` does to one node.
struct NodeChange {
  enum Kind : u8 {
    Becomes,   ///< `state`
    Erases,    ///< the neighbour at `place` in its list
    Retires,   ///< likewise, and the link goes to the link array
    Replaces,  ///< that neighbour by `other`
    Appends,   ///< `other`, and enters any new row in its pool
    Keeps,     ///< appends `other`, where no pool holds its rows
  };

  Kind kind;
  State state;
  u8 flags;
  NodeView node;
  u32 place, other;
};

/// A node's next version, but for its place in the arena and its entries in the pools.
struct NodeEdit {
  u32 node;
  State state;
  bool hasNewState, mayHaveNewRows;
  Version version;
  Claims claims;

  /// Unless 0, its list needs a new place.
  __device__ u32 arenaCells() const { return claims.list[0].amount(); }
};

/// Any of its steps may have the attempt give up, and none may follow that.
class NodeEditor {
 public:
  __device__ NodeEditor(const Realization& realization, const NodeVersions& nodes, u32 rule)
      : r_(realization), table_(realization.poolTable()), nodes_(nodes), attempt_(nodes.attempt()), rule_(rule) {}

  __device__ NodeEdit edit(const NodeChange& change) const {
    const bool becomes = change.kind == NodeChange::Becomes;
    NodeEdit made{change.node.node,
                  becomes ? change.state : change.node.state,
                  becomes,
                  becomes || change.kind == NodeChange::Appends,
                  {.flags = change.flags},
                  {}};
    copyAndEdit(change, made.version, made.claims);
    return made;
  }

  /// With an empty list.
  __device__ NodeEdit beginBirth(NodeView newborn, u32 links) const {
    NodeEdit made{
        newborn.node, newborn.state, true, true, {.flags = Version::Fires | Version::EditsLinks | Version::IsBorn}, {}};
    made.version.recordAt = attempt_.reserveWords(table_.recordWords + wholeVectors(links));
    if (made.version.recordAt == none) return made;
    made.version.listAt = made.version.recordAt + table_.recordWords;
    auto* vectors = reinterpret_cast<FourWords*>(words() + made.version.recordAt);
    for (u32 i = 0; i < (table_.recordWords + wholeVectors(links)) / 4; ++i) {
      vectors[i] = 4 * i < table_.recordWords ? FourWords{} : FourWords{{none, none, none, none}};
    }
    recordOf(made.version).room = nodes_.rows().startingRoom(links);
    made.claims.list[0] = Claim::of(PoolCounters(table_).arena, nodes_.rows().startingRoom(links));
    made.claims.list[1] = Claim::of(PoolCounters(table_).births);
    return made;
  }

  __device__ void giveToNewborn(const NodeEdit& newborn, u32 partner) const {
    words()[newborn.version.listAt + recordOf(newborn.version).size++] = partner;
  }

  /// `cellsBefore` are those of the arena that the same event takes for other lists first.
  __device__ void file(NodeEdit made, u32 cellsBefore) const {
    if (made.arenaCells() > 0 || (made.version.flags & Version::IsBorn) != 0) {
      recordOf(made.version).start =
          r_.status->arenaUsed + attempt_.claimedBefore(PoolCounters(table_).arena) + cellsBefore;
    }
    if (made.hasNewState) enterInPoolOfNodes(made.state, made.version, made.claims);
    if (made.mayHaveNewRows) enterInPoolOfLinks(made.state, made.version, made.claims);
    attempt_.edits().file({made.node, rule_, made.state}, made.claims, made.version);
  }

 private:
  static __device__ u32 wholeVectors(u32 cells) { return (cells + 3) / 4 * 4; }

  __device__ u32* words() const { return attempt_.log().words(); }
  __device__ NodeRecord& recordOf(const Version& version) const { return attempt_.log().recordOf(version); }
  __device__ u32& entriesHeld(const Version& version, u32 pool) const {
    return words()[version.recordAt + sizeof(NodeRecord) / 4 + pool];
  }

  __device__ void copyAndEdit(const NodeChange& change, Version& version, Claims& claims) const {
    const NodeView node = change.node;
    const NodeVersions::List old = nodes_.listOf(node);
    NodeRecord list = old.record;
    const bool grows = change.kind == NodeChange::Appends || change.kind == NodeChange::Keeps;
    const bool becomes = change.kind == NodeChange::Becomes;
    const bool isFull = grows && list.size == list.room;
    const bool clearsOut =
        becomes ? table_.plan.makesOwner(node.state, change.state) : isFull && nodes_.rows().goesStale();
    const bool editsList = !becomes || clearsOut;
    // Then the versions of a link's two ends contradict each other.
    if (!becomes && !grows && change.place >= list.size) return attempt_.giveUp();

    const u32 copied = editsList ? wholeVectors(list.size) : 0;
    const u32 spare = grows && list.size == copied ? 4 : 0;
    version.recordAt = attempt_.reserveWords(table_.recordWords + copied + spare);
    if (version.recordAt == none) return;
    version.listing = node.edit == none ? r_.listings()[node.node] : nodes_.versionOf(node).listing;
    version.listAt = node.edit == none ? u32{none} : nodes_.versionOf(node).listAt;
    const auto* record = reinterpret_cast<const FourWords*>(nodes_.recordWords(node));
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < table_.recordWords / 4; ++i)
      reinterpret_cast<FourWords*>(words() + version.recordAt)[i] = record[i];
    if (!editsList) return;

    version.listAt = version.recordAt + table_.recordWords;
    version.flags |= clearsOut && becomes ? Version::EditsLinks : 0;
    u32* cells = words() + version.listAt;
    // No more than two, since registers are scarcest here.
    forEachVector<2>(old.cells, copied,
                     [&](u32 first, FourWords some) { *reinterpret_cast<FourWords*>(cells + first) = some; });
    if (spare > 0) *reinterpret_cast<FourWords*>(cells + copied) = {{none, none, none, none}};
    if (clearsOut) list.size = clearOut(old, cells, node.state);
    if (isFull && NeighbourRows::mustMove(list)) {
      list.room = nodes_.rows().roomAfterMoving(list);
      claims.list[0] = Claim::of(PoolCounters(table_).arena, list.room);
      for (u32 pool = 0; sizeof(NodeRecord) / 4 + pool < table_.recordWords; ++pool) entriesHeld(version, pool) = 0;
    }
    if (grows) cells[list.size++] = change.other;
    if (change.kind == NodeChange::Replaces) cells[change.place] = change.other;
    if (change.kind == NodeChange::Retires) {
      version.detail = change.other;
      claims.list[1] = Claim::of(PoolCounters(table_).retirements);
    }
    if (change.kind == NodeChange::Erases || change.kind == NodeChange::Retires) {
      cells[change.place] = old.cells[--list.size];
      cells[list.size] = none;
    }
    recordOf(version) = list;
  }

  /// Gives how many are kept.
  __device__ u32 clearOut(const NodeVersions::List& old, u32* cells, State own) const {
    const StateSet linked = nodes_.rows().linkedStates(own);
    u32 kept = 0;
    COEVO_NOT_UNROLLED
    for (u32 i = 0; i < old.record.size; ++i) {
      const u32 other = old.cells[i];
      cells[i] = none;
      if (linked.has(nodes_.view(other).state)) cells[kept++] = other;
    }
    return kept;
  }

  __device__ void enterInPoolOfNodes(State state, Version& version, Claims& claims) const {
    const u32 pool = table_.ofNodesIn[state];
    if (pool == noPool || (version.listing & table_.pools[pool].bit) != 0) return;
    version.listing |= table_.pools[pool].bit;
    claims.list[2] = Claim::of(pool);
  }

  __device__ void enterInPoolOfLinks(State state, Version& version, Claims& claims) const {
    const u32 pool = table_.ofLinksOf[state];
    if (pool == noPool) return;
    const NodeRecord list = recordOf(version);
    const u32 held = entriesHeld(version, pool);
    const u32 needed = nodes_.rows().rowsFor(list.size);
    if (needed <= held) return;
    if (needed - held > Claim::mostAmount) return attempt_.giveUp();
    version.detail = list.start + (held << nodes_.rows().widthBits());
    entriesHeld(version, pool) = needed;
    claims.list[3] = Claim::of(pool, needed - held);
  }

  const Realization& r_;
  const PoolTable& table_;
  const NodeVersions& nodes_;
  Attempt& attempt_;
  u32 rule_;
};

}  // namespace coevo::gpu
