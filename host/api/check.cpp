// check(): tests this build on this machine, with the shipped models.
#include "api/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cpu/backend.hpp"
#include "ensemble/backend_choice.hpp"
#include "ensemble/prepared_job.hpp"
#include "ensemble/statistics.hpp"
#include "support/machine.hpp"
#include "support/shipped.hpp"

namespace coevo {
namespace {

/// A shipped model with its own rates, on a network small enough for a quick check.
Options trial(const std::string& model, std::int64_t nodes, std::int64_t runs, const std::string& method) {
  Options options;
  options.model = model;
  options.nodes = nodes;
  options.runs = runs;
  options.method = method;
  options.tEnd = loadModel(model).defaults.tEnd / 10;
  options.dt = *options.tEnd / 4;
  return options;
}

engine::Totals onCpu(const engine::Job& job) { return cpu::simulate(job, availableCores(), availableMemory(), {}); }

using Row = std::vector<Table::Cell>;

/// The cases differ in the size of a team, and in where the states are kept.
Row compareWithCpu(const std::string& model, const std::string& method, const gpu::Device& device) {
  const std::string name = fmt::format("GPU {} against the CPU", device.index);
  engine::u64 events = 0;
  try {
    for (const auto& [nodes, runs, tuning] :
         {std::tuple(40, 20, gpu::Tuning{}), {400, 2, {.lanes = engine::maxLanes, .statesInSharedMemory = false}}}) {
      const PreparedJob small(trial(model, nodes, runs, method));
      const engine::Totals totals = gpu::simulate(small.job, {device}, {}, tuning);
      if (totals != onCpu(small.job))
        return {name, model, method, "FAILED", fmt::format("the counts differ at {} nodes", nodes)};
      events += totals.events;
    }
  } catch (const std::runtime_error& error) {
    return {name, model, method, "FAILED", error.what()};
  }
  return {name, model, method, "passed", fmt::format("the same bits after {} events on {}", events, device.name)};
}

Row compareWithDirect(const std::string& model, const std::string& method) {
  constexpr double limit = 5;  // standard errors; chance passes it about once in 10,000 checks
  const PreparedJob leap(trial(model, 500, 600, method));
  PreparedJob direct(trial(model, 500, 600, "direct"));
  direct.job.seed += 1;  // or both would start from the same networks
  const engine::Totals leapTotals = onCpu(leap.job);
  const engine::Totals directTotals = onCpu(direct.job);
  const Statistics a(leap.measurements, leapTotals, leap.job.runs);
  const Statistics b(direct.measurements, directTotals, direct.job.runs);
  double worst = 0;
  for (std::size_t sample = 0; sample < leap.job.times.size(); ++sample) {
    for (engine::u32 chain = 0; chain < leap.measurements.chains.size(); ++chain) {
      const double gap = std::abs(a.mean(sample, chain) - b.mean(sample, chain));
      if (gap > 0)
        worst = std::max(worst, gap / std::hypot(a.standardError(sample, chain), b.standardError(sample, chain)));
    }
  }
  return {method + " against direct", model, "both", worst <= limit ? "passed" : "FAILED",
          fmt::format("means differ by up to {:.1f} standard errors; the limit is {}", worst, limit)};
}

}  // namespace

Table checkModels(const std::vector<std::string>& models, const Options& options, const Observer& observer) {
  const gpu::DeviceSearch search = chooseDevices(options.devices);
  Table table{{"check", "model", "method", "result", "detail"}, {}};
  const auto steps = static_cast<double>(models.size() * (2 + 3 * search.usable.size()));
  const auto add = [&](Row row) {
    table.rows.push_back(std::move(row));
    if (observer.progress) observer.progress(static_cast<double>(table.rows.size()) / steps);
  };
  for (const std::string& model : models) {
    for (const char* method : {"leap", "pools"}) add(compareWithDirect(model, method));
    for (const gpu::Device& device : search.usable) {
      for (const char* method : {"leap", "pools", "direct"}) add(compareWithCpu(model, method, device));
    }
  }
  if (!search.obstacle.empty())
    table.rows.push_back({"GPU against the CPU", "all", "both", "not run", search.obstacle});
  return table;
}

Table check(const Options& options, const Observer& observer) {
  std::vector<std::string> models;
  for (const ShippedFile& shipped : shippedFiles("models")) models.emplace_back(shipped.name);
  return checkModels(models, options, observer);
}

}  // namespace coevo
