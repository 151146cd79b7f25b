// A team's leader decides what the team does next: the planner's task, unless the realization must leave the launch.
#pragma once

#include "coevo/engine/planner.hpp"
#include "coevo/engine/timeline/node_passes.hpp"
#include "kernels.hpp"
#include "team/teams.cuh"

namespace coevo::gpu {

/// For one lane of a kernel, and the realization in hand.
template <Kernel Own>
class Orders {
 public:
  __device__ Orders(const Workspace& space, const Realization& realization, const Launch& launch)
      : space_(space), r_(realization), launch_(launch) {}

  /// Before the first. Gives whether the realization has anything to do here.
  __device__ bool arrive() const {
    Assignment& own = assignment();
    if (own.round != launch_.pacing.round) {
      own.round = launch_.pacing.round;
      own.firstHeld = own.nextSample;
      own.awaitsCompaction = false;
    }
    const bool isFinished = own.isBuilt && own.nextSample == own.endSample;
    if (describes() ? !isFinished : own.awaits != Own || isFinished) return false;
    if (BlockTeam::isOneBlock()) *r_.status = *r_.at<Status>(0);
    control().turns = 0;
    return true;
  }

  __device__ __forceinline__ Order next() const {
    Assignment& own = assignment();
    const Order leave{Order::Leave, Task::Start, 0};
    if (describes()) return control().turns++ == 0 ? Order{Order::Describe, Task::Sample, 0} : leave;
    if (mustLeave()) return leave;
    control().turns += 1;
    if (!own.isBuilt) {
      own.isBuilt = true;
      return {Order::Build, Task::Start, own.nextSample};
    }

    // Only its leaps are planned in the kernel for `pools`, since any other task would have to leave it anyway.
    if (Own == Kernel::Pools && !own.hasTask && !hasMoreLeaps()) {
      own.awaits = Kernel::Upkeep;
      return leave;
    }
    if (Own != Kernel::Pools && !own.hasTask) {
      const Task planned = Planner(r_, launch_.course.brief, CountsFrom::Links).next(launch_.timeOf(own.nextSample));
      own.awaitsCompaction = planned == Task::Compact && own.showsCompactions && !r_.status->bookmark.midway();
      own.hasTask = true;
    }
    const Task task = r_.status->task;
    if (task == Task::Outgrown || r_.status->countOverflowed != 0 || r_.status->hasFault) {
      *launch_.pacing.stop = 1;  // since the whole batch starts again, or fails
      return leave;
    }
    own.awaits = kernelFor(task);
    if (own.awaits != Own || own.awaitsCompaction || (task == Task::Sample && launch_.pacing.windsDown)) return leave;

    own.hasTask = task == Task::Timeline;  // of which a team does only the passes over the nodes
    own.hasAdvanced = own.hasAdvanced || task == Task::Leap || task == Task::Pools || task == Task::Sample;
    if (task == Task::Leap && LinkSet(r_).isDue()) return {Order::RebuildSet, task, own.nextSample};
    return {Order::Perform, task, task == Task::Sample ? own.nextSample++ : own.nextSample};
  }

  /// After the order to leave.
  __device__ void depart() const {
    if (BlockTeam::isOneBlock()) *r_.at<Status>(0) = *r_.status;
    if (assignment().isBuilt) reportProgress();
  }

 private:
  /// The flag that stops a launch is in the host's memory, which is slow to read.
  static constexpr u32 turnsBetweenLooks = 8;

  static __device__ u32 slab() { return afresh(Workspace::ofBlock().slab); }
  __device__ Assignment& assignment() const { return launch_.batch.assignments[slab()]; }
  __device__ TeamControl& control() const { return space_.control(); }

  __device__ bool describes() const { return Own == Kernel::Upkeep && launch_.pacing.describes; }

  __device__ bool hasMoreLeaps() const {
    const PoolLeap leap(r_);
    return !r_.status->outgrown &&
           (leap.isUnderWay() || leap.isBeginning() || leap.canBegin(launch_.timeOf(assignment().nextSample)));
  }

  __device__ Kernel kernelFor(Task task) const {
    if (task == Task::Leap) return Kernel::Leap;
    if (task == Task::Pools) return Kernel::Pools;
    if (task == Task::InTurn) return Kernel::InTurn;
    if (task == Task::Timeline && !timelineNeedsNodes(r_) && !staysNeedQueuing(r_)) return Kernel::Timeline;
    const bool counts = task == Task::Census || task == Task::Sample;
    return counts && Own == Kernel::Leap ? Kernel::Leap : Kernel::Upkeep;
  }

  __device__ void reportProgress() const {
    const double end = launch_.course.times[assignment().endSample - 1];
    launch_.pacing.done[slab()] = assignment().nextSample == assignment().endSample ? 1
                                  : r_.status->time < end ? static_cast<float>(r_.status->time / end)
                                                          : 0;
  }

  __device__ bool mustLeave() const {
    const Assignment& own = assignment();
    if (own.awaitsCompaction || own.nextSample == own.endSample || control().turns == launch_.pacing.turns) return true;
    if (launch_.pacing.windsDown) return !own.isBuilt;
    if (own.nextSample - own.firstHeld == launch_.recording.heldSamples) return true;
    if (control().turns % turnsBetweenLooks != 0) return false;
    if (own.isBuilt) reportProgress();
    // One realization always advances, so that the work gets on however often it is paused.
    return (slab() != 0 || own.hasAdvanced) && *launch_.pacing.stop != 0;
  }

  const Workspace& space_;
  const Realization& r_;
  const Launch& launch_;
};

}  // namespace coevo::gpu
