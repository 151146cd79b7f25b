// check(): tests this build on this machine, with the shipped models.
#include "api/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "api/check_paths.hpp"
#include "execution/gpu_search.hpp"
#include "plan/prepared_job.hpp"
#include "statistics/statistics.hpp"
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

using Row = std::vector<Table::Cell>;

/// The row that `test` gives the detail of, or the failure that it throws.
Row rowOf(const std::string& name, const std::string& model, const std::string& method,
          const std::function<std::string()>& test, const char* result = "passed") {
  try {
    return {name, model, method, result, test()};
  } catch (const std::runtime_error& error) {
    return {name, model, method, "FAILED", error.what()};
  }
}

Row compareWithCpu(const std::string& model, const std::string& method, const gpu::Device& device) {
  return rowOf(fmt::format("GPU {} against the CPU", device.index), model, method, [&] {
    u64 events = 0;
    for (const auto& [nodes, runs] : {std::pair(40, 20), {400, 2}}) {
      const PreparedJob small(trial(model, nodes, runs, method));
      const engine::Totals totals = gpu::simulate(small.job, {device}, {});
      if (totals != totalsOnCpu(small.job))
        throw std::runtime_error(fmt::format("the counts differ at {} nodes", nodes));
      events += totals.events;
    }
    return fmt::format("the same bits after {} events on {}", events, device.name);
  });
}

/// With rewirings, births, deaths and compactions, a chain that takes two passes, and the degrees.
Row comparePath(const DevicePath& path, const std::string& method, const gpu::Device& device) {
  Options options = trial("recruitment", 600, 2, method);
  options.parameters = {{"lambda1", 2}, {"lambda2", 5}, {"w", 5}, {"theta", 4}, {"mu", 2400}};
  options.tEnd = 0.2;
  options.dt = 0.1;
  options.chains = {"NRSRN"};
  options.degrees = true;
  return rowOf(fmt::format("GPU {}: {}", device.index, path.name), options.model, method, [&] {
    if (!path.agreesWithCpu(options, device)) throw std::runtime_error("the counts differ from the CPU's");
    return std::string("the same bits as the CPU");
  });
}

Row describe(const gpu::Device& device) {
  const auto description = [&] {
    return fmt::format("{}, sm_{}, {} multiprocessors; {}", device.name, device.generation, device.multiprocessors,
                       gpu::versions());
  };
  return rowOf(fmt::format("GPU {}: device", device.index), "all", "all", description, "noted");
}

Row timing(const gpu::Device& device) {
  return rowOf(
      fmt::format("GPU {}: timing", device.index), "sis", "auto", [&] { return timeBesideCpu(device); }, "noted");
}

Row compareWithDirect(const std::string& model, const std::string& method) {
  constexpr double limit = 5;  // standard errors; chance passes it about once in 10,000 checks
  const PreparedJob leap(trial(model, 500, 600, method));
  PreparedJob direct(trial(model, 500, 600, "direct"));
  direct.job.seed += 1;  // or both would start from the same networks
  const engine::Totals leapTotals = totalsOnCpu(leap.job);
  const engine::Totals directTotals = totalsOnCpu(direct.job);
  const Statistics a(leap.measurements, leapTotals, leap.job.runs);
  const Statistics b(direct.measurements, directTotals, direct.job.runs);
  double worst = 0;
  for (std::size_t sample = 0; sample < leap.job.times.size(); ++sample) {
    for (u32 chain = 0; chain < leap.measurements.chains.size(); ++chain) {
      const double gap = std::abs(a.mean(sample, chain) - b.mean(sample, chain));
      if (gap > 0)
        worst = std::max(worst, gap / std::hypot(a.standardError(sample, chain), b.standardError(sample, chain)));
    }
  }
  const char* remark = method == "leap" && !leap.job.rules->canLeap ? ". It cannot leap, and so ran on pools" : "";
  return {method + " against direct", model, "both", worst <= limit ? "passed" : "FAILED",
          fmt::format("means differ by up to {:.1f} standard errors; the limit is {}{}", worst, limit, remark)};
}

}  // namespace

Table checkModels(const std::vector<std::string>& models, const Options& options, const Observer& observer) {
  const gpu::DeviceSearch search = startDevices(chooseDevices(options.devices), nullptr);
  constexpr std::array methods{"leap", "pools", "direct"};
  std::vector<std::function<Row()>> checks;
  for (const std::string& model : models) {
    for (const char* method : {"leap", "pools"}) checks.emplace_back([=] { return compareWithDirect(model, method); });
    for (const gpu::Device& device : search.usable) {
      for (const char* method : methods) checks.emplace_back([=] { return compareWithCpu(model, method, device); });
    }
  }
  for (const gpu::Device& device : search.usable) {
    for (const DevicePath& path : devicePaths()) {
      for (const char* method : methods) checks.emplace_back([=] { return comparePath(path, method, device); });
    }
  }
  if (!search.obstacle.empty())
    checks.emplace_back([&] { return Row{"GPU against the CPU", "all", "both", "not run", search.obstacle}; });
  for (const gpu::Device& device : search.usable) {
    checks.emplace_back([=] { return describe(device); });
    checks.emplace_back([=] { return timing(device); });
  }

  Table table{{"check", "model", "method", "result", "detail"}, {}};
  for (const auto& one : checks) {
    table.rows.push_back(one());
    if (observer.progress)
      observer.progress(static_cast<double>(table.rows.size()) / static_cast<double>(checks.size()));
  }
  return table;
}

Table check(const Options& options, const Observer& observer) {
  std::vector<std::string> models;
  for (const ShippedFile& shipped : shippedFiles("models")) models.emplace_back(shipped.name);
  return checkModels(models, options, observer);
}

}  // namespace coevo
