// What the host launches, and what it shares with the device.
#pragma once

#include "coevo/engine/chains.hpp"
#include "coevo/engine/start.hpp"
#include "coevo/engine/wide.hpp"
#include "runtime.hpp"
#include "team/records.hpp"

namespace coevo::gpu {

/// Which realization a slab holds, and how far that has got.
struct Assignment {
  u32 rules = 0;  ///< among the batch's
  u32 realization = 0;
  u32 nextSample = 0, endSample = 0;

  u32 round = 0;      ///< of launches, in which it was last taken up
  u32 firstHeld = 0;  ///< its next sample when that began

  Kernel awaits = Kernel::Upkeep;
  bool hasTask = false;      ///< the one that its status names is planned, and still to be done
  bool isBuilt = false;      ///< or begun; until then the slab holds nothing
  bool hasAdvanced = false;  ///< by events or a sample
  /// It then waits for the next round before each compaction, so that the host can see which slots are vacant.
  bool showsCompactions = false;
  bool awaitsCompaction = false;
};

/// Some of the realizations that are resident on a device.
struct BatchView {
  Layout layout;
  const Rules* rules;
  std::byte* slabs;
  Assignment* assignments;  ///< by slab
  u64 seed;
  u32 first, count;

  COEVO_FN std::byte* slab(u32 number) const { return slabs + number * layout.bytes; }
  COEVO_FN Realization inSlab(u32 number) const {
    return {rules[assignments[number].rules], layout, {seed, assignments[number].realization}, slab(number)};
  }
};

/// As many as the device holds at once, or fewer. The realizations are dealt to them in turn.
struct Teams {
  TeamShape shape;
  std::byte* memory;
  Arrivals* arrivals;  ///< for each team's barrier; 0 at first
};

/// What all of a job's realizations share. The pointers are on the device.
struct Course {
  Start start;
  Givens givens;
  ChainPlan chains;
  Brief brief;
  const double* times;
};

/// Where a sample goes: into the sums over realizations, and as it is into the realization's own rows. Either may be
/// missing.
struct Recording {
  const Moment* moments = nullptr;
  u32 momentCount = 0;
  Wide* sums = nullptr;  ///< by sample, then moment

  u64* counts = nullptr;   ///< by slab, then sample of this round, then as in a sample
  u32 heldSlabs = 0;       ///< the first so many have such rows
  u32 heldSamples = none;  ///< a realization waits for the next round when it has taken so many
};

/// A turn is a task, or a part of one. A team can leave the launch between any two. In a round, the host launches the
/// kernels one after another, and then looks at the realizations.
struct Pacing {
  u32 round;  ///< from 1
  u32 stepsPerTurn, turns;
  /// Each realization then only gets to where a snapshot can be taken.
  bool windsDown;
  /// Each realization that has finished then gets its Topology, and no other does anything.
  bool describes;
  // In the host's memory, where both sides reach them while the kernel runs.
  volatile u32* stop;
  volatile float* done;  ///< by slab, the share of its time
};

/// All that the kernel is told. Its parts are separate parameters, for which nvcc needs fewer registers than for one.
struct Launch {
  const BatchView& batch;
  const Teams& teams;
  const Course& course;
  const Recording& recording;
  const Pacing& pacing;

  COEVO_FN double timeOf(u32 sample) const { return pacing.windsDown ? double{rightNow} : course.times[sample]; }
};

/// The kernels for teams all take the parts of a Launch. A team is the blocks that share a `blockIdx.x`.
using TeamKernel = void (*)(BatchView, Teams, Course, Recording, Pacing);
TeamKernel upkeepKernel();
TeamKernel leapKernel();
TeamKernel poolKernel();

/// Carries out the tasks of the realizations that await one of the kernels for single lanes.
void launchLanes(Kernel kernel, const BatchView& batch, const Course& course, const Pacing& pacing);

/// The realizations' statuses, combined.
struct Survey {
  u32 unfinished = 0;
  u32 midway = 0;  ///< where no snapshot can be taken
  bool anyOutgrown = false, anyOverflowed = false, anyAdvanced = false;
  u32 awaited = 0;  ///< a bit for each Kernel
  EventCounts events = {};
  u32 firstWithFault = none;  ///< a slab
};

Survey survey(const BatchView& batch);

}  // namespace coevo::gpu
