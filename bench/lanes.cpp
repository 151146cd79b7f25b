// Counts, under the lane emulator, how well the leap kernel uses a GPU. It measures no time.
#include <fmt/format.h>

#include "coevo/engine/gpu_backend.hpp"
#include "emulator.hpp"
#include "ensemble/prepared_job.hpp"
#include "ensemble/workloads.hpp"

namespace {

using namespace coevo;

struct Counted {
  engine::Totals totals;
  std::uint64_t transactions;
};

Counted simulateTo(engine::Job job, double end, const gpu::Tuning& tuning) {
  emulator::reset();
  job.times = {end};
  engine::Totals totals = gpu::simulate(job, gpu::findDevices().usable, {}, tuning);
  return {totals, emulator::observations().transactions};
}

/// The first two million candidates of one realization. A run to t = 0 gives the start's share, to take away.
void report(Workload workload) {
  workload.options.method = "leap";
  workload.options.runs = 1;
  const PreparedJob prepared(workload.options);
  const engine::Job& job = prepared.job;
  const double end =
      2e6 / (job.rules->bands.linkBound * job.start.links + job.rules->bands.nodeBound * job.start.nodes);
  const auto perRound = [](const Counted& run) {
    return static_cast<double>(run.totals.roundCandidates) / static_cast<double>(run.totals.rounds);
  };
  const auto perEvent = [&](const Counted& run, const gpu::Tuning& tuning) {
    return static_cast<double>(run.transactions - simulateTo(job, 0, tuning).transactions) /
           static_cast<double>(run.totals.events);
  };
  const gpu::Tuning unshared{.statesInSharedMemory = false};
  const Counted chosen = simulateTo(job, end, {});
  fmt::print("{},{:.1f},{:.1f},{:.1f},{:.1f}\n", workload.name, perRound(simulateTo(job, end, {.lanes = 32})),
             perRound(chosen), perEvent(chosen, {}), perEvent(simulateTo(job, end, unshared), unshared));
  static_cast<void>(std::fflush(stdout));
}

}  // namespace

int main(int argc, char** argv) try {
  fmt::print("workload,committed_of_32,committed_of_block,transactions_per_event,with_states_in_global_memory\n");
  for (int i = 1; i < argc; ++i) report(findWorkload(argv[i]));
  for (const Workload& workload : argc > 1 ? std::vector<Workload>() : workloads()) report(workload);
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return 1;
}
