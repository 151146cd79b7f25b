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

  bool isBuilt = false;      ///< or begun; until then the slab holds nothing
  bool hasAdvanced = false;  ///< by events or a sample
  /// It then leaves the launch before each compaction, so that the host can see which slots are vacant.
  bool showsCompactions = false;
  bool awaitsCompaction = false;
  bool awaitsALane = false;  ///< for the task that its status names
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
  u32 count;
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

  u64* counts = nullptr;   ///< by slab, then sample of this launch, then as in a sample
  u32 heldSlabs = 0;       ///< the first so many have such rows
  u32 heldSamples = none;  ///< a realization leaves the launch when it has taken so many
};

/// A turn is a task, or a part of one. A team can leave the launch between any two.
struct Pacing {
  u32 stepsPerTurn, turns;
  /// Each realization then only gets to where a snapshot can be taken.
  bool windsDown;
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

/// Takes each realization through its samples, with no help from the host.
void launchSimulation(const Launch& work);

/// A realization leaves that kernel when it awaits a lane, and these carry its task out.
void launchLanes(const BatchView& batch, const Course& course, const Pacing& pacing);

/// Loads its code on the current device, and lets it have all the shared memory there. Gives what the driver says.
cudaError_t prepareSimulationKernel();

/// The blocks of this shape that a multiprocessor holds at once. It prepares the kernel, as launchSimulation() needs;
/// every batch asks this before its first launch.
u32 residentBlocks(const TeamShape& shape);

/// The realizations' statuses, combined.
struct Survey {
  u32 unfinished = 0;
  u32 midway = 0;  ///< where no snapshot can be taken
  bool anyOutgrown = false, anyOverflowed = false, anyAdvanced = false, anyAwaitsALane = false;
  EventCounts events = {};
  u32 firstWithFault = none;  ///< a slab
};

Survey survey(const BatchView& batch);

}  // namespace coevo::gpu
