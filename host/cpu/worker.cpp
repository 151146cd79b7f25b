#include "cpu/worker.hpp"

#include <algorithm>
#include <cstring>

#include "coevo/core/fault.hpp"
#include "coevo/engine/planner.hpp"
#include "coevo/engine/restarts.hpp"
#include "coevo/engine/review.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/pages.hpp"
#include "cpu/serial_tasks.hpp"
#include "cpu/topology.hpp"

namespace coevo::cpu {
namespace {

[[gnu::noinline, gnu::flatten]] void reshape(const Realization& r, Task task) {
  SoloTeam team;
  performUpkeep(team, r, task);
}

Topology topologyIn(const Realization& r) {
  COEVO_EXPECT(r.status->linksCurrent);
  return topologyOf({r.states, r.status->nodeSlots}, {r.links(), r.links() + r.status->linkSlots});
}

}  // namespace

u64 Worker::bytesFor(const Job& job, Capacity capacity, const Rules& rules) {
  const u64 ofCounters = ChainCounter::mostLaterSteps(capacity) * sizeof(Link) + 14 * u64{capacity.nodes};
  return job.layout(capacity, RuleSizes(rules)).bytes + ofCounters;
}

void Worker::closeJournals() {
  kept_.discard();
  rowCounter_.journal().close();
}

Realization Worker::prepare(const Segment& segment) {
  if (rules_ != segment.rules || capacity_ != segment.capacity) {
    if (bytesFor(job_, segment.capacity, *segment.rules) > memoryShare_) throw OutOfRoom{segment.capacity};
    closeJournals();
    leapSteps_.forget();
    poolSteps_.forget();
    rules_ = segment.rules;
    memos_.rates.prepare(*rules_);
    capacity_ = segment.capacity;
    layout_ = job_.layout(capacity_, RuleSizes(*rules_));
  }
  if (layout_.bytes > slabBytes_) {
    slab_.reset();
    slabBytes_ = 0;
    slab_ = mapPages(sizeof(CandidateChunk) + layout_.bytes);
    slabBytes_ = layout_.bytes;
    chunk_ = new (slab_.get()) CandidateChunk;
  }
  return {*rules_, layout_, {job_.seed, segment.realization}, slab_.get() + sizeof(CandidateChunk)};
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
    const Topology* topology = nextSample && job_.watch.describesNetwork ? knownTopology(r) : nullptr;
    const bool needsLinks = leavesSnapshot || (job_.watch.describesNetwork && topology == nullptr);
    if (!nextSample || (needsLinks && !listLinks(r))) continue;

    segment.finished = finished;
    segment.eventCounts() = r.status->eventCounts();
    segment.snapshot.reset();
    const auto read = [&](void* to, u64 offset, u64 bytes) { std::memcpy(to, r.slab + offset, bytes); };
    if (leavesSnapshot) segment.snapshot.emplace(*nextSample, layout_, read).origins = origins_;
    if (finished && job_.watch.looksAtTheEnd())
      segment.finalState.emplace(job_, segment.realization, layout_, origins_, read);
    if (finished && job_.watch.describesNetwork)
      segment.finalState->topology = topology != nullptr ? *topology : topologyIn(r);
    return finished;
  }
}

const Topology* Worker::knownTopology(const Realization& r) {
  const Start& start = job_.start;
  if (start.givenLinks == nullptr || (r.rules->linksChange() && !kept_.hasItsFirstLinks(r))) return nullptr;
  if (!givenTopology_)
    givenTopology_ = topologyOf(std::vector<State>(start.nodes), {start.givenLinks, start.givenLinks + start.links});
  return &*givenTopology_;
}

void Worker::begin(const Realization& r, const Segment& segment) {
  if (segment.snapshot || segment.tracksOrigins || !origins_.empty()) origins_ = segment.firstOrigins(job_.start.nodes);
  const auto write = [&](const void* from, u64 offset, u64 bytes) { std::memcpy(r.slab + offset, from, bytes); };
  if (segment.snapshot) {
    closeJournals();
    return segment.snapshot->restore(*rules_, layout_, write);
  }
  recordsAtStart_.restore(layout_, write);
  JournalingTeam team = teamFor(r);
  if (!kept_.rewind(r, job_, team)) {
    closeJournals();
    buildStart(team, r, job_.start, job_.givens);
    kept_.noteFreshStart();
  }
  if (recorder_) recorder_->begin(r);
}

JournalingTeam Worker::teamFor(const Realization& r) {
  return {{}, r, {&kept_.journal(), &rowCounter_.journal()}, recorder_.get(), memos_};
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
    const u64 markBefore = r.status->countsMark;
    for (Task task = planner.next(until); task != Task::Sample; task = planner.next(until)) {
      if (task == Task::Outgrown) return std::nullopt;
      perform(r, task, until);
      if (r.status->hasFault)
        throw InputError(describeFault(r.rules->general.list[r.population().fault.rule], r.population().fault));
      if (afterTask_) afterTask_(r);
      // Only after events, so that it gets on however often it is paused.
      if (task == Task::Leap && !goesOnAt(r.status->leap.endTime)) until = rightNow;
      const bool movesClock = (task == Task::InTurn || task == Task::Pools) && r.status->time < until;
      if (movesClock && !goesOnAt(r.status->time)) until = rightNow;
    }
    if (until < job_.times[sample]) return sample;
    if (r.status->countsDue && !count(r)) return std::nullopt;
    if (restarts) {
      SoloTeam team;
      Restarts(r).atSample(team, sample);
      if (r.counters()[RestartedNow] == 1) closeJournals();
    }
    const bool isRepeat = segment.skipsRepeats && r.status->countsMark == markBefore;
    if (!isRepeat) segment.onSample(sample, r.counts());
    if (segment.skipsRepeats && r.status->frozen && r.status->dueAt == unbounded) break;
    if (!goesOnAt(until)) return sample + 1;
  }
  return segment.endSample;
}

void Worker::perform(const Realization& r, Task task, double until) {
  switch (task) {
    case Task::Leap:
      closeJournals();
      leapSteps_.prepare(r);
      if (recorder_) return LeapLoop(r, leapSteps_, *chunk_).runLogged(*recorder_);
      return LeapLoop(r, leapSteps_, *chunk_).run();
    case Task::Pools:
      return takeLeapsOverPools(r, until);
    case Task::InTurn:
      return takeInTurn(teamFor(r), job_, until);
    case Task::Search:
      return searchForAnEvent(teamFor(r), job_);
    case Task::Timeline:
      keepTime(teamFor(r), job_, {r.status->nodeSlots});
      return kept_.noteMeasures(*r.status);
    case Task::Census:
      return r.status->workArea == WorkArea::Pools ? rowCounter_.takeCensus(r) : takeCensus(r);
    case Task::Review:
      return Review(r, job_.brief()).decide();
    case Task::ListLinks:
      listLinks(r);
      return;
    case Task::BuildRows:
      rowCounter_.journal().close();
      reshape(r, task);
      return kept_.noteRows(r, job_.start);
    case Task::FillPools:
    case Task::CountNeighbours:
    case Task::CountNodes:
      return reshape(r, task);
    case Task::Compact:
      dropVacant(origins_, r.states);
      if (recorder_) recorder_->beforeCompaction(r);
      closeJournals();
      return reshape(r, task);
    case Task::Start:
    case Task::Sample:
    case Task::Outgrown:
      break;
  }
  COEVO_UNREACHABLE();
}

void Worker::takeLeapsOverPools(const Realization& r, double until) {
  constexpr u64 candidatesBetweenReports = 1 << 20;
  JournalingTeam team = teamFor(r);
  if (recorder_) return takeLoggedLeaps(team, job_, until);
  for (ListJournal* journal : team.journals) journal->loseChanges();
  poolSteps_.prepare(r);
  PoolLoop(r, job_.givens, poolSteps_, *chunk_, team, poolHabits_).run(until, candidatesBetweenReports);
}

bool Worker::listLinks(const Realization& r) {
  if (r.status->linksCurrent) return true;
  kept_.noteNewLinkArray();
  reshape(r, Task::ListLinks);
  return !r.status->outgrown;
}

bool Worker::count(const Realization& r) {
  if (job_.brief().countsOnlyNodes) {
    countNodes(r);
    r.status->censusMark = 0;
    std::copy_n(r.census().nodes.begin(), r.rules->states, r.counts());
    return true;
  }
  if (rowCounter_.canCount(r)) {
    rowCounter_.count(r);
    return true;
  }
  if (!listLinks(r)) return false;
  rowCounter_.journal().close();
  linkCounter_.count(r);
  return true;
}

}  // namespace coevo::cpu
