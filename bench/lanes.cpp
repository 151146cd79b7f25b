// Counts, under the lane emulator, how well the kernel uses a GPU. It measures no time.
#include <fmt/format.h>

#include "coevo/engine/gpu_backend.hpp"
#include "emulator.hpp"
#include "plan/prepared_job.hpp"
#include "plan/workloads.hpp"

namespace {

using namespace coevo;

struct Counted {
  engine::Totals totals;
  std::uint64_t transactions;
};

Counted simulateTo(engine::Job job, double end) {
  emulator::reset();
  job.times = {end};
  engine::Totals totals = gpu::simulate(job, gpu::findDevices().usable, {});
  return {totals, emulator::observations().transactions};
}

/// About the first million candidates of one realization. A run to t = 0 gives the start's share, to take away.
void report(Workload workload) {
  workload.options.runs = 1;
  const PreparedJob prepared(workload.options);
  const engine::Job& job = prepared.job;
  const double end = 1e6 / job.rules->rates.bands.candidateRate(job.start.nodes, job.start.links);
  const Counted run = simulateTo(job, end);
  const auto transactions = static_cast<double>(run.transactions - simulateTo(job, 0).transactions);
  fmt::print("{},{:.0f},{:.1f}\n", workload.name,
             static_cast<double>(run.totals.roundCandidates) / static_cast<double>(run.totals.rounds),
             transactions / static_cast<double>(run.totals.events));
  static_cast<void>(std::fflush(stdout));
}

}  // namespace

int main(int argc, char** argv) try {
  fmt::print("workload,committed_in_a_window,transactions_per_event\n");
  for (int i = 1; i < argc; ++i) report(findWorkload(argv[i]));
  for (const Workload& workload : argc > 1 ? std::vector<Workload>() : workloads()) report(workload);
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return 1;
}
