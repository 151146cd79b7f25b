#include "api/check_paths.hpp"

#include <fmt/format.h>

#include <chrono>

#include "cpu/backend.hpp"
#include "plan/job_setup.hpp"
#include "plan/prepared_job.hpp"
#include "support/machine.hpp"
#include "support/stopwatch.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

using engine::Job;
using engine::Segment;

DevicePath tuned(const std::string& name, const gpu::Tuning& tuning) {
  return {name, [tuning](const Options& options, const gpu::Device& device) {
            const PreparedJob prepared(options);
            return gpu::simulate(prepared.job, {device}, {}, tuning) == totalsOnCpu(prepared.job);
          }};
}

bool agreesAfterRegrowth(const Options& options, const gpu::Device& device) {
  PreparedJob prepared(options);
  const engine::Totals expected = totalsOnCpu(prepared.job);
  prepared.job.capacity = {prepared.job.start.nodes + 1, prepared.job.start.links + 1};
  prepared.job.batch = 1;
  return gpu::simulate(prepared.job, {device}, {}) == expected;
}

/// The realizations of some jobs as segments, and all the counts that they report.
class SegmentSet {
 public:
  explicit SegmentSet(const std::vector<const Job*>& jobs) : job_(*jobs.front()) {
    for (const Job* job : jobs) {
      for (u32 realization = 0; realization < job->runs; ++realization) add(*job, realization);
    }
  }
  SegmentSet(const SegmentSet&) = delete;
  SegmentSet& operator=(const SegmentSet&) = delete;

  void runOnCpu() { cpu::simulate(job_, unfinished(), availableCores(), availableMemory(), {}); }

  std::vector<Segment*> unfinished() {
    std::vector<Segment*> some;
    for (Segment& segment : segments_) {
      if (!segment.finished) some.push_back(&segment);
    }
    return some;
  }

  bool operator==(const SegmentSet& other) const {
    const auto originsOf = [](const Segment& segment) {
      return segment.snapshot ? segment.snapshot->origins : std::vector<u32>();
    };
    return counts_ == other.counts_ && std::ranges::equal(segments_, other.segments_, {}, originsOf, originsOf) &&
           std::ranges::equal(segments_, other.segments_, {}, &Segment::finalState, &Segment::finalState);
  }

 private:
  void add(const Job& job, u32 realization) {
    const std::size_t width = job.countsPerSample();
    Segment& segment = segments_.emplace_back();
    segment.rules = job.rules.get();
    segment.capacity = job.capacity;
    segment.realization = realization;
    segment.endSample = static_cast<u32>(job.times.size());
    segment.leavesSnapshot = segment.tracksOrigins = true;
    segment.onSample = [this, width, first = counts_.size()](u32 sample, const u64* found) {
      std::copy_n(found, width, &counts_[first + sample * width]);
    };
    counts_.resize(counts_.size() + job.times.size() * width);
  }

  const Job& job_;
  std::vector<Segment> segments_;
  std::vector<u64> counts_;
};

bool agreesAsSegments(const std::vector<const Job*>& jobs, const gpu::Device& device, const gpu::Tuning& tuning = {}) {
  SegmentSet expected(jobs);
  expected.runOnCpu();
  SegmentSet found(jobs);
  gpu::simulate(*jobs.front(), found.unfinished(), {device}, {}, tuning);
  return found == expected;
}

bool agreesInASweep(const Options& options, const gpu::Device& device) {
  Options calmer = options;
  calmer.parameters["w"] = 0;
  const PreparedJob first(options);
  const PreparedJob second(calmer);
  return agreesAsSegments({&first.job, &second.job}, device);
}

bool agreesInOutcomes(Options options, const gpu::Device& device) {
  options.outcomes = true;
  const PreparedJob prepared(options);
  return agreesAsSegments({&prepared.job}, device);
}

bool agreesAfterRestarts(Options options, const gpu::Device& device) {
  options.init = {{"R", 0.002}};  // one recruiter, who recruits nobody and soon dies
  options.parameters["gamma"] = 0;
  options.parameters["theta"] = 15;
  options.dt = *options.tEnd / 8;
  const PreparedJob prepared(options);
  JobSettings settings = jobSettingsOf(options, prepared.job.runs);
  settings.restarts = true;
  const Job job = makeJob(prepared.scenario, prepared.measurements, settings);
  return agreesAsSegments({&job}, device);
}

/// The CPU finishes what three short stretches on the device leave.
bool agreesAfterPauses(const Options& options, const gpu::Device& device) {
  const PreparedJob prepared(options);
  SegmentSet expected({&prepared.job});
  expected.runOnCpu();
  SegmentSet found({&prepared.job});
  const gpu::Tuning impatient{.stepsPerTurn = 2, .turnsPerLaunch = 2, .betweenReports = std::chrono::microseconds(10)};
  for (int pauses = 0; pauses < 3 && !found.unfinished().empty(); ++pauses) {
    gpu::simulate(
        prepared.job, found.unfinished(), {device}, [](double /*share*/) { throw engine::Pause(); }, impatient);
  }
  found.runOnCpu();
  return found == expected;
}

/// Only a large network fills the windows of a team that has the whole device.
bool agreesOnALargeNetwork(Options options, const gpu::Device& device) {
  const std::int64_t nodes = std::int64_t{512} * device.multiprocessors;
  options.parameters["mu"] *= static_cast<double>(nodes) / static_cast<double>(options.nodes.value());
  options.nodes = nodes;
  options.runs = 1;
  options.tEnd = options.dt = 0.02;
  return agreesInOutcomes(options, device);
}

bool agreesWithTriggers(Options options, const gpu::Device& device) {
  options.init = {{"S", 0.5}, {"R", 0.1}};
  options.at = {"0.05:w=10", "R>70:gamma=1", "S<250:N->S=20"};
  return agreesInOutcomes(options, device);
}

/// A model that cannot leap, with its outcomes. Of the options, only the seed and the method count.
DevicePath withModel(const std::string& name, const std::string& model, const gpu::Tuning& tuning) {
  return {name, [=](const Options& options, const gpu::Device& device) {
            Options own;
            own.model = model;
            own.nodes = 400;
            own.runs = 2;
            own.tEnd = own.dt = 1;
            own.seed = options.seed;
            own.method = options.method;
            own.outcomes = true;
            const PreparedJob prepared(own);
            return agreesAsSegments({&prepared.job}, device, tuning);
          }};
}

template <class Work>
double secondsOf(const Work& work) {
  const Stopwatch clock;
  work();
  return clock.seconds();
}

}  // namespace

engine::Totals totalsOnCpu(const Job& job) { return cpu::simulate(job, availableCores(), availableMemory(), {}); }

std::vector<DevicePath> devicePaths() {
  std::vector<DevicePath> paths;
  for (const u32 lanes : {32, 64, 128, 256, 512}) {
    paths.push_back(tuned(fmt::format("{} lanes", lanes), {.lanes = lanes, .blocks = 1}));
  }
  paths.push_back(tuned("states in global memory", {.lanes = 128, .blocks = 1, .usesSharedMemory = false}));
  paths.push_back(tuned("several blocks", {.lanes = 128, .blocks = 4}));
  paths.push_back(tuned("the whole device", {.lanes = 512, .blocks = none}));
  paths.push_back(tuned("short launches", {.stepsPerTurn = 4, .turnsPerLaunch = 3}));
  paths.push_back({"regrowth", agreesAfterRegrowth});
  paths.push_back({"a sweep", agreesInASweep});
  paths.push_back({"outcomes", agreesInOutcomes});
  paths.push_back({"interventions", agreesWithTriggers});
  paths.push_back({"a large network", agreesOnALargeNetwork});
  paths.push_back({"restarts", agreesAfterRestarts});
  paths.push_back(withModel("general rules", "dilemma", {.lanes = 128, .blocks = 1}));
  paths.push_back(withModel("general rules in several blocks", "voter-node", {.lanes = 64, .blocks = 3}));
  paths.push_back(withModel("stays", "sir-gamma", {.lanes = 128, .blocks = 1}));
  paths.push_back(withModel("stays in several blocks", "sir-gamma", {.lanes = 64, .blocks = 3}));
  paths.push_back(withModel("a rate in t", "sis-seasonal", {.lanes = 128, .blocks = 1}));
  paths.push_back(withModel("weights", "sis-weighted", {.lanes = 128, .blocks = 1}));
  paths.push_back({"pausing and resuming", agreesAfterPauses});
  return paths;
}

std::string timeBesideCpu(const gpu::Device& device) {
  // The work grows until it takes either side a while, so that a slow one does not keep the user waiting.
  constexpr double enoughSeconds = 0.25;
  constexpr std::int64_t mostNodes = 100'000;
  Options options;
  options.model = "sis";
  options.nodes = (mostNodes + 63) / 64;
  options.runs = device.multiprocessors;
  options.tEnd = 1;
  for (;;) {
    options.dt = options.tEnd;
    const PreparedJob prepared(options);
    engine::Totals onGpu;
    engine::Totals onCpu;
    const double gpuSeconds = secondsOf([&] { onGpu = gpu::simulate(prepared.job, {device}, {}); });
    const double cpuSeconds = secondsOf([&] { onCpu = totalsOnCpu(prepared.job); });
    if (onGpu != onCpu) throw std::runtime_error(fmt::format("the counts differ at {} nodes", *options.nodes));
    if (std::max(gpuSeconds, cpuSeconds) < enoughSeconds) {
      options.tEnd = *options.nodes < mostNodes ? 1 : 4 * *options.tEnd;
      options.nodes = std::min(4 * *options.nodes, mostNodes);
      continue;
    }
    const double millions = static_cast<double>(onGpu.events) / 1e6;
    return fmt::format("{} of {} nodes to t = {}: {:.3g} million events a second on the GPU, and {:.3g} on {} of {}",
                       counted(prepared.job.runs, "realization"), *options.nodes, *options.tEnd, millions / gpuSeconds,
                       millions / cpuSeconds, counted(availableCores(), "thread"), processorName());
  }
}

}  // namespace coevo
