// Google Benchmark cases for the engine's parts, on the network and rates of a named workload.
#include <benchmark/benchmark.h>

#include "coevo/engine/gpu_backend.hpp"
#include "coevo/engine/planner.hpp"
#include "coevo/engine/review.hpp"
#include "coevo/engine/upkeep.hpp"
#include "cpu/chain_counter.hpp"
#include "cpu/leap_loop.hpp"
#include "cpu/pages.hpp"
#include "cpu/serial_tasks.hpp"
#include "plan/prepared_job.hpp"
#include "plan/workloads.hpp"

namespace coevo::cpu {
namespace {

/// One realization of sis-paper at t = 0, and its next task under a method.
struct Rig {
  explicit Rig(Method method) : brief{method, endless}, planner(r, brief, CountsFrom::Links) {
    buildStart(team, r, prepared.job.start, prepared.job.givens);
  }

  std::byte* allocate() {
    memory = mapPages(sizeof(CandidateChunk) + layout.bytes);
    return memory.get() + sizeof(CandidateChunk);
  }

  void planUpTo(Task wanted) {
    for (Task task = planner.next(endless); task != wanted; task = planner.next(endless)) {
      if (task == Task::Review) Review(r, brief).decide();
      if (task == Task::Census) takeCensus(r);
      performUpkeep(team, r, task);
    }
  }

  static constexpr double endless = 1e9;
  PreparedJob prepared{findWorkload("sis-paper").options};
  Layout layout = prepared.job.layout(prepared.job.capacity);
  std::shared_ptr<std::byte> memory;
  Realization r{*prepared.job.rules, layout, {1, 0}, allocate()};
  CandidateChunk& chunk = *new (memory.get()) CandidateChunk;
  SoloTeam team;
  Brief brief;
  Planner planner;
};

void perItem(benchmark::State& state, const char* name, u64 items) {
  state.counters[name] = {static_cast<double>(items), benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
}

void scalarPhilox(benchmark::State& state) {
  u64 index = 0;
  while (state.KeepRunning()) benchmark::DoNotOptimize(Random{1, 0}.block(Purpose::Candidate, index++));
}
BENCHMARK(scalarPhilox);

void poissonDraw(benchmark::State& state) {
  Stream stream{{1, 0}, Purpose::CandidateCount, 0};
  while (state.KeepRunning()) benchmark::DoNotOptimize(poisson(static_cast<double>(state.range()), stream));
}
BENCHMARK(poissonDraw)->Arg(3)->Arg(1'000'000);

/// With the link read, it is the floor: no way of checking every candidate can do less.
void candidateDraw(benchmark::State& state, bool readsLink) {
  Rig rig(Method::Leap);
  rig.planUpTo(Task::Leap);
  u64 first = 0;
  for (; state.KeepRunning(); first += CandidateChunk::size) {
    drawCandidates(rig.r, first, CandidateChunk::size, rig.chunk);
    u32 sum = 0;
    for (u32 i = 0; readsLink && i < CandidateChunk::size; ++i) {
      prefetch(rig.chunk.ends() + rig.chunk.place[i + 48]);
      sum += rig.chunk.ends()[rig.chunk.place[i]].first;
    }
    benchmark::DoNotOptimize(sum);
  }
  perItem(state, "candidate", first);
}
BENCHMARK_CAPTURE(candidateDraw, alone, false);
BENCHMARK_CAPTURE(candidateDraw, floor, true);

void leapLoop(benchmark::State& state) {
  Rig rig(Method::Leap);
  LeapSteps steps;
  while (state.KeepRunning()) {
    rig.planUpTo(Task::Leap);
    steps.prepare(rig.r);
    LeapLoop(rig.r, steps, rig.chunk).run();
  }
  perItem(state, "candidate", rig.r.status->draws);
  perItem(state, "event", rig.r.status->events);
}
BENCHMARK(leapLoop);

void directEvents(benchmark::State& state) {
  Rig rig(Method::Direct);
  ListJournal closed;
  Memos memos;
  while (state.KeepRunning()) {
    rig.planUpTo(Task::InTurn);
    takeInTurn({{}, rig.r, {&closed, &closed}, nullptr, memos}, rig.prepared.job, Rig::endless);
  }
  perItem(state, "event", rig.r.status->events);
}
BENCHMARK(directEvents);

template <class Step>
void perLink(benchmark::State& state, Step step) {
  Rig rig(Method::Leap);
  while (state.KeepRunning()) step(rig);
  perItem(state, "link", state.iterations() * rig.r.status->linkSlots);
}
BENCHMARK_CAPTURE(perLink, randomGraph,
                  [](Rig& rig) { buildStart(rig.team, rig.r, rig.prepared.job.start, rig.prepared.job.givens); });
BENCHMARK_CAPTURE(perLink, compaction, [](Rig& rig) { compact(rig.team, rig.r, none); });
BENCHMARK_CAPTURE(perLink, neighbourLists, [](Rig& rig) {
  rig.r.status->poolPlan = {};
  buildRows(rig.team, rig.r, none);
});
BENCHMARK_CAPTURE(perLink, chainCounts, [](Rig& rig) {
  rig.r.census() = {};
  ChainCounter(rig.prepared.job.chains).count(rig.r);
});

/// The CUDA kernels, each brought to the fore by the job: to t = 0 only the start and counting kernels run.
void gpuKernels(benchmark::State& state, Method method, double tEnd) {
  const gpu::DeviceSearch search = gpu::findDevices();
  if (search.usable.empty()) return state.SkipWithError(search.obstacle.c_str());
  PreparedJob prepared(findWorkload("sis-paper").options);
  prepared.job.method = method;
  prepared.job.times = {tEnd};
  prepared.job.runs = 200;
  u64 events = 0;
  while (state.KeepRunning()) events += gpu::simulate(prepared.job, {search.usable[0]}, {}).events;
  perItem(state, "realization", state.iterations() * prepared.job.runs);
  if (events > 0) perItem(state, "event", events);
}
BENCHMARK_CAPTURE(gpuKernels, startAndCount, Method::Leap, 0)->UseRealTime();
BENCHMARK_CAPTURE(gpuKernels, leap, Method::Leap, 10)->UseRealTime();
BENCHMARK_CAPTURE(gpuKernels, pools, Method::Pools, 10)->UseRealTime();
BENCHMARK_CAPTURE(gpuKernels, direct, Method::Direct, 1)->UseRealTime();

}  // namespace
}  // namespace coevo::cpu
