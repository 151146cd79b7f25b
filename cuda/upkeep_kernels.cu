// The kernel for all of a team's tasks in which no event happens.
#include "coevo/engine/network_view.hpp"
#include "coevo/engine/review.hpp"
#include "coevo/engine/rules/freezing.hpp"
#include "coevo/engine/upkeep.hpp"
#include "describing.cuh"
#include "sampling.cuh"
#include "team/loose_stays.cuh"
#include "turns.cuh"

namespace coevo::gpu {
namespace {

struct UpkeepTasks {
  /// The caller syncs.
  static __device__ __forceinline__ void perform(BlockTeam& team, const Realization& r, const Launch& launch,
                                                 Order order) {
    const u32 allowance = launch.pacing.stepsPerTurn * team.size();
    const Course& course = launch.course;
    const bool outdatesPacking = order.task == Task::Start || order.task == Task::Compact;
    if (outdatesPacking && BlockTeam::leadsBlock()) Workspace::ofBlock().statesArePacked = false;

    if (unanimous(order.kind == Order::Describe)) {
      Describing(team, r).run();
    } else if (unanimous(order.task == Task::Start)) {
      // An order to build starts afresh, and any other goes on with what was begun.
      const Bookmark from = order.kind == Order::Build ? Bookmark{} : r.status->bookmark;
      buildStart(team, r, course.start, course.givens, from, allowance);
    } else if (unanimous(order.task == Task::Review)) {
      if (team.leads()) Review(r, course.brief).decide();
    } else if (unanimous(Sampling::isFor(order))) {
      const Sampling sampling(team, r, launch);
      if (sampling.countsFor(order)) PackedStates(r, team.space().shape()).pack(team);
      sampling.take(order);
    } else if (unanimous(order.task == Task::Search || (order.task == Task::Timeline && timelineNeedsNodes(r)))) {
      // Formulas are calls, so what they can reach must be copies, or it would leave the registers in all tasks.
      const Realization reached = r;
      OneLane lane;
      NetworkView network(reached, course.givens, lane);
      unanimous(order.task == Task::Search) ? searchForAnEvent(team, network, allowance)
                                            : prepareNodes(team, network, {r.status->nodeSlots}, allowance);
    } else if (unanimous(order.task == Task::Timeline)) {
      LooseStays(team, r).putInOrderForOneLane(true);
      if (team.leads()) r.status->hasStayQueue = true;
    } else {
      performUpkeep(team, r, order.task, allowance);
    }
  }
};

}  // namespace

TeamKernel upkeepKernel() { return takeTurns<Kernel::Upkeep, UpkeepTasks>; }

}  // namespace coevo::gpu
