#include "cpu/worker.hpp"

#include <algorithm>
#include <cstring>

#include "coevo/engine/planner.hpp"
#include "coevo/engine/restarts.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/solo_team.hpp"

namespace coevo::cpu {
namespace {

bool hasTwoSidedRows(const Realization& r) {
  return r.status->index == WorkArea::Pools && r.poolTable().plan.owners.empty();
}

/// It remembers what the last event of `direct` did.
struct NamingTeam : SoloTeam {
  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): the engine is a template, and calls these by name
  bool namesPartners() const { return isLogged; }
  void seeRule(u32 index) { rule = index; }
  void seeSite(u32 actor, u32 partner) { parties = {actor, partner}; }
  void seeTarget(u32 node) { parties.target = node; }
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  bool isLogged;
  u32 rule = none;
  Parties parties = {};
};

[[gnu::flatten]] void takeDirectEvents(const Realization& r, double until, EventRecorder* recorder) {
  constexpr u32 eventsBetweenReports = 1 << 16;
  NamingTeam team{{}, recorder != nullptr};
  const u64 eventsBefore = r.status->events;
  runDirect(team, r, until, team.isLogged ? 1 : eventsBetweenReports);
  if (team.isLogged && r.status->events > eventsBefore) recorder->afterEvent(r, team.rule, team.parties);
}

[[gnu::noinline, gnu::flatten]] void reshape(const Realization& r, Task task) {
  SoloTeam team;
  performUpkeep(team, r, task);
}

}  // namespace

u64 Worker::bytesFor(const Job& job, Capacity capacity, const Rules& rules) {
  const u64 ofCounters = ChainCounter::mostLaterSteps(capacity) * sizeof(Link) + 9 * u64{capacity.nodes};
  return job.layout(capacity, RuleSizes(rules)).bytes + ofCounters;
}

void Worker::closeJournals() {
  kept_.discard();
  rowCounter_.journal().close();
}

Realization Worker::prepare(const Segment& segment) {
  if (bytesFor(job_, segment.capacity, *segment.rules) > memoryShare_) throw OutOfRoom{segment.capacity};
  const Layout layout = job_.layout(segment.capacity, RuleSizes(*segment.rules));
  if (rules_ != segment.rules || layout.capacity != layout_.capacity) closeJournals();
  if (rules_ != segment.rules) {
    steps_ = loopSteps(*segment.rules);
    generalLoop_.forget();
  }
  rules_ = segment.rules;
  layout_ = layout;
  if (layout_.bytes > slabBytes_) {
    slab_.reset(sizeof(CandidateChunk) + layout_.bytes);
    slabBytes_ = layout_.bytes;
    chunk_ = new (slab_.data()) CandidateChunk;
  }
  return {*rules_, layout_, {job_.seed, segment.realization}, slab_.data() + sizeof(CandidateChunk)};
}

bool Worker::run(Segment& segment, const std::function<bool(double)>& onProgress) {
  for (;; segment.capacity = grown(layout_.capacity)) {
    const Realization r = prepare(segment);
    std::optional<u32> nextSample;
    try {
      nextSample = simulate(r, segment, onProgress);
    } catch (...) {
      closeJournals();  // a count may be half updated
      throw;
    }
    const bool finished = nextSample == segment.endSample;
    const bool leavesSnapshot = !finished || segment.leavesSnapshot;
    const bool needsLinks = leavesSnapshot || job_.watch.describesNetwork;
    if (!nextSample || (needsLinks && !listLinks(r))) continue;

    segment.finished = finished;
    segment.takeEventCounts(*r.status);
    segment.snapshot.reset();
    const auto read = [&](void* to, u64 offset, u64 bytes) { std::memcpy(to, r.slab + offset, bytes); };
    if (leavesSnapshot) segment.snapshot.emplace(*nextSample, layout_, read).origins = origins_;
    if (finished && job_.watch.looksAtTheEnd()) {
      segment.finalState.emplace(job_, segment.realization, layout_, origins_, read);
    }
    return finished;
  }
}

void Worker::begin(const Realization& r, const Segment& segment) {
  origins_ = segment.firstOrigins(job_.start.nodes);
  const auto write = [&](const void* from, u64 offset, u64 bytes) { std::memcpy(r.slab + offset, from, bytes); };
  if (segment.snapshot) {
    closeJournals();
    return segment.snapshot->restore(layout_, write);
  }
  buildNetwork(r);
  Records(job_).restore(layout_, write);
  if (recorder_) recorder_->begin(r);
}

void Worker::buildNetwork(const Realization& r) {
  if (kept_.rewind(r, job_.start, rowCounter_.journal())) return;
  closeJournals();
  SoloTeam team;
  buildStart(team, r, job_.start);
  kept_.keepLinks(r, job_.start);
}

std::optional<u32> Worker::simulate(const Realization& r, const Segment& segment,
                                    const std::function<bool(double)>& onProgress) {
  begin(r, segment);
  const bool restarts = job_.watch.storedStates > 0;  // from copies of the link array
  Planner planner(r, job_.brief(), restarts ? CountsFrom::Links : CountsFrom::LinksOrRows);
  const double end = job_.times[segment.endSample - 1];
  const auto goesOnAt = [&](double time) { return onProgress(time < end ? time / end : 1); };
  for (u32 sample = segment.firstSample(); sample < segment.endSample; ++sample) {
    double until = job_.times[sample];
    for (Task task = planner.next(until); task != Task::Sample; task = planner.next(until)) {
      if (task == Task::Outgrown) return std::nullopt;
      perform(r, task, until);
      if (afterTask_) afterTask_(r);
      // Only after events, so that it gets on however often it is paused.
      if (task == Task::Leap && !goesOnAt(r.status->leap.endTime)) until = rightNow;
      const bool isOnItsWay = task == Task::General && r.status->time < until;  // and not counting for the sample
      const bool movesClock = task == Task::Direct || task == Task::Pools || isOnItsWay;
      if (movesClock && !goesOnAt(r.status->time)) until = rightNow;
    }
    if (until < job_.times[sample]) return sample;
    if (r.status->countsDue && !count(r)) return std::nullopt;
    if (restarts) {
      SoloTeam team;
      Restarts(r).atSample(team, sample);
      if (r.counters()[RestartedNow] == 1) closeJournals();
    }
    segment.onSample(sample, r.counts());
    if (!goesOnAt(until)) return sample + 1;
  }
  return segment.endSample;
}

void Worker::perform(const Realization& r, Task task, double until) {
  constexpr u64 candidatesBetweenReports = 1 << 20;
  switch (task) {
    case Task::Leap:
      closeJournals();
      if (job_.watch.seesEvents) return LeapLoop(r, steps_, *chunk_).runWatched(recorder_.get());
      return LeapLoop(r, steps_, *chunk_).run();
    case Task::Direct:
      closeJournals();
      return takeDirectEvents(r, until, recorder_.get());
    case Task::Pools:
      if (!hasTwoSidedRows(r)) closeJournals();
      poolSteps_.prepare(r);
      return PoolLoop(r, poolSteps_, *chunk_, {&kept_.journal(), &rowCounter_.journal()}, recorder_.get())
          .run(until, candidatesBetweenReports);
    case Task::General:
      closeJournals();
      return generalLoop_.run(r, job_, until, recorder_.get());
    case Task::Census:
      takeCensus(r);
      return;
    case Task::ListLinks:
      listLinks(r);
      return;
    case Task::BuildRows:
      return kept_.buildRows(r);
    case Task::FillPools:
      return reshape(r, task);
    case Task::Compact:
      dropVacant(origins_, r.states);
      if (recorder_) recorder_->beforeCompaction(r);
      [[fallthrough]];
    case Task::ListNeighbours:
      closeJournals();
      return reshape(r, task);
    case Task::Start:
    case Task::Sample:
    case Task::Outgrown:
      break;
  }
  COEVO_UNREACHABLE();
}

bool Worker::listLinks(const Realization& r) {
  if (r.status->linksCurrent) return true;
  kept_.discard();
  reshape(r, Task::ListLinks);
  return !r.status->outgrown;
}

bool Worker::takeCensus(const Realization& r) {
  if (hasTwoSidedRows(r)) {
    rowCounter_.takeCensus(r);
    return true;
  }
  if (!listLinks(r)) return false;
  cpu::takeCensus(r);
  return true;
}

bool Worker::count(const Realization& r) {
  if ((hasTwoSidedRows(r) || kept_.hasRows()) && rowCounter_.update(r)) return true;
  // A count by triples cannot be updated. With owners none can, and turnover soon changes too much.
  const bool mayBeUpdated = hasTwoSidedRows(r) && (!r.rules->hasDeaths || r.poolTable().plan.isForQuietRun);
  if (r.status->index == WorkArea::Pools && !mayBeUpdated && tripleCounter_.suits(*r.rules)) {
    tripleCounter_.count(r);
    rowCounter_.journal().close();
    return true;
  }
  if (hasTwoSidedRows(r)) {
    rowCounter_.count(r);
  } else {
    if (!listLinks(r)) return false;
    linkCounter_.count(r);
  }
  const bool mayUsePools = job_.method == Method::Auto || job_.method == Method::Pools;
  if (mayUsePools) rowCounter_.remember(r);
  return true;
}

}  // namespace coevo::cpu
