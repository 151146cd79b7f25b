// bench(): times named workloads on each back end and method.
#include <fmt/format.h>

#include <algorithm>

#include "coevo/coevo.hpp"
#include "execution/executor_choice.hpp"
#include "execution/gpu_search.hpp"
#include "plan/prepared_job.hpp"
#include "plan/workloads.hpp"
#include "support/machine.hpp"
#include "support/notes.hpp"
#include "support/stopwatch.hpp"

namespace coevo {
namespace {

std::vector<Table::Cell> measure(const std::string& name, const Options& options, const Observer& observer) {
  PreparedJob prepared(options);
  engine::Job& job = prepared.job;
  if (job.method == engine::Method::Leap && !job.rules->canLeap)
    tell(observer, fmt::format("the leap row of {} times pools, since leap is only for plain rules", name));
  job.firstRuns = 0;  // their series would count as the realizations' memory
  const Hardware hardware = hardwareOf(options);
  const std::unique_ptr<Executor> executor = chooseExecutor(job, hardware, {});
  const bool onCpu = executor->backend() == "cpu";
  if (!onCpu) {
    // Starting a device and loading its kernels is no part of the rate.
    engine::Job warmUp = job;
    warmUp.times = {job.times.back() / 1000};
    chooseExecutor(warmUp, hardware, {})->sum({0, job.runs}, {});
  }

  const MemoryWatch memory;
  const Stopwatch clock;
  const engine::Totals totals = executor->sum({0, job.runs}, {});
  const double seconds = clock.seconds();
  const double bytes =
      onCpu ? memory.growth() / executor->width() : static_cast<double>(job.layout(job.capacity).bytes);
  return {name,
          executor->backend(),
          options.method,
          std::uint64_t{job.runs},
          totals.events,
          seconds,
          static_cast<double>(totals.events) / seconds,
          bytes,
          bytes / static_cast<double>(prepared.scenario.links),
          onCpu ? fmt::format("{}; {}", processorName(), executor->hardware()) : executor->hardware()};
}

}  // namespace

Table bench(const std::vector<std::string>& names, const Options& options, const Observer& observer) {
  std::vector<Workload> chosen = names.empty() ? workloads() : std::vector<Workload>();
  for (const std::string& name : names) chosen.push_back(findWorkload(name));

  std::vector<std::string> backends = {options.backend};
  if (options.backend == "auto") {
    const gpu::DeviceSearch search = startDevices(chooseDevices(options.devices), nullptr);
    backends = search.usable.empty() ? std::vector<std::string>{"cpu"} : std::vector<std::string>{"cpu", "cuda"};
    if (search.usable.empty()) tell(observer, "cuda is left out (" + search.obstacle + ")");
  }
  const std::vector<std::string> methods = options.method == "all"
                                               ? std::vector<std::string>{"auto", "leap", "direct", "pools"}
                                               : std::vector{options.method};

  Table table{{"workload", "backend", "method", "runs", "events", "seconds", "events_per_second",
               "bytes_per_realization", "bytes_per_link", "hardware"},
              {}};
  const auto steps = static_cast<double>(chosen.size() * backends.size() * methods.size());
  for (auto& [name, asked] : chosen) {
    asked.threads = options.threads;
    asked.batch = options.batch;
    asked.seed = options.seed;
    if (options.runs) asked.runs = options.runs;
    for (const std::string& backend : backends) {
      asked.backend = backend;
      asked.devices = backend == "cpu" && options.backend == "auto" ? std::vector<std::int64_t>() : options.devices;
      for (const std::string& method : methods) {
        asked.method = method;
        table.rows.push_back(measure(name, asked, observer));
        if (observer.progress) observer.progress(static_cast<double>(table.rows.size()) / steps);
      }
    }
  }
  return table;
}

}  // namespace coevo
