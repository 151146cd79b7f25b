// Feeds each GPU with batches of segments, whose realizations may differ in their rates.
#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "batch.hpp"
#include "coevo/engine/worker_pool.hpp"
#include "held_samples.hpp"
#include "slab_reader.hpp"

namespace coevo::gpu {
namespace {

/// Segments can share a batch if none wastes half of its slab. Those that were paused sort first, so that their
/// snapshots do not pile up.
auto kindOf(const Segment* segment) {
  return std::tuple(!segment->snapshot, std::bit_width(segment->capacity.nodes),
                    std::bit_width(segment->capacity.links));
}

/// Some segments of one kind, with a layout that suits them all.
struct SlabNeeds {
  explicit SlabNeeds(const Segment& first) : capacity(first.capacity), sizes(*first.rules) {}

  void cover(const Segment& segment) {
    capacity = {std::max(capacity.nodes, segment.capacity.nodes), std::max(capacity.links, segment.capacity.links)};
    sizes.cover(RuleSizes(*segment.rules));
  }

  Capacity capacity;
  RuleSizes sizes;
};

/// A realization is about to number its nodes anew, without the dead ones. So must the list of where each came from.
template <class Read>
void followCompaction(std::vector<u32>& origins, const Layout& layout, const Read& read) {
  std::vector<State> states(origins.size());
  read(states.data(), layout.states, states.size());
  dropVacant(origins, states.data());
}

class SegmentFeeder {
 public:
  SegmentFeeder(const Job& job, const Device& device, const Tuning& tuning, std::function<bool(double)> onProgress)
      : job_(job), device_(device), tuning_(tuning), onProgress_(std::move(onProgress)) {
    check(cudaSetDevice(device_.index), "cudaSetDevice");
    shared_.emplace(job_);
  }

  /// Sorts the segments into batches that fit. Gives false if the work was stopped.
  bool run(std::span<Segment*> segments) {
    std::ranges::stable_sort(segments, {}, kindOf);
    while (!segments.empty()) {
      SlabNeeds needs(*segments[0]);
      u32 alike = 0;
      u64 distinctRules = 0;
      for (; alike < std::min<u64>(segments.size(), job_.batch) && kindOf(segments[alike]) == kindOf(segments[0]);
           ++alike) {
        needs.cover(*segments[alike]);
        distinctRules += alike == 0 || segments[alike]->rules != segments[alike - 1]->rules ? 1 : 0;
      }
      const u64 besides = distinctRules * sizeof(Rules) / alike + HeldSamples::bytesEach(job_);
      const u32 count =
          std::max(Batch::fitting(job_, job_.layout(needs.capacity, needs.sizes), alike, besides, tuning_), 1U);
      needs = SlabNeeds(*segments[0]);
      for (const Segment* segment : segments.first(count)) needs.cover(*segment);
      if (!runOrSplit(segments.first(count), needs)) return false;
      segments = segments.subspan(count);
    }
    return true;
  }

 private:
  /// A batch that fails is halved, until the segment at fault is alone.
  bool runOrSplit(std::span<Segment*> segments, const SlabNeeds& needs) {
    const Layout layout = job_.layout(needs.capacity, needs.sizes);
    Batch::Ending ending{};
    std::optional<InputError> failure;
    try {
      ending = runBatch(segments, layout, needs.capacity);
    } catch (const std::bad_alloc&) {
      failure = Batch::refusal(job_, layout, sizeof(Rules), device_, tuning_);
    } catch (const InputError& error) {
      failure = error;
    }
    if (failure && segments.size() > 1)
      return run(segments.first(segments.size() / 2)) && run(segments.subspan(segments.size() / 2));
    if (failure) segments[0]->fail(*failure);
    if (ending == Batch::Ending::Outgrown) return run(segments);
    finished_ += static_cast<double>(segments.size());
    return ending != Batch::Ending::Stopped;
  }

  Batch::Ending runBatch(std::span<Segment*> segments, const Layout& layout, Capacity capacity) {
    std::vector<Rules> distinct;
    std::vector<Assignment> assignments;
    std::vector<std::vector<u32>> origins;
    for (std::size_t i = 0; i < segments.size(); ++i) {
      const Segment& segment = *segments[i];
      if (i == 0 || segment.rules != segments[i - 1]->rules) distinct.push_back(*segment.rules);
      origins.push_back(segment.firstOrigins(job_.start.nodes));
      assignments.push_back({.rules = static_cast<u32>(distinct.size() - 1),
                             .realization = segment.realization,
                             .nextSample = segment.firstSample(),
                             .endSample = segment.endSample,
                             .isBuilt = segment.snapshot.has_value(),
                             .showsCompactions = !origins.back().empty()});
    }
    const DeviceArray<Rules> rules(distinct);
    HeldSamples held(job_, assignments);
    Batch batch(job_, *shared_, layout, static_cast<u32>(segments.size()), tuning_);
    const BatchView all = batch.admit(assignments, rules.data());
    restore(segments, all);

    u32 launches = 0;
    const auto goesOn = [&](double done) {
      const bool pauseIsDue = tuning_.launchesBeforePause != 0 && launches >= tuning_.launchesBeforePause;
      return onProgress_(finished_ + done) && !pauseIsDue;
    };
    const auto afterLaunch = [&] {
      launches += 1;
      held.handOver(all, [&](u32 slab, u32 sample, const u64* counts) { segments[slab]->onSample(sample, counts); });
      SlabReader slabs(all);
      for (u32 i = 0; i < segments.size(); ++i) {
        if (held.assignments()[i].awaitsCompaction) followCompaction(origins[i], layout, slabs.of(i));
      }
    };
    Recording recording;
    held.addTo(recording);
    Batch::Ending ending = batch.run(all, recording, {goesOn, afterLaunch});
    if (ending == Batch::Ending::Stopped) ending = batch.pause(all);
    if (ending == Batch::Ending::Outgrown) {
      grow(segments, all);
    } else {
      collect(segments, all, capacity, held.assignments(), origins);
      if (job_.watch.describesNetwork) describe(segments, batch, all);
    }
    return ending;
  }

  void restore(std::span<Segment*> segments, const BatchView& all) const {
    const auto writeToAll = [&](const void* from, u64 offset, u64 bytes) {
      std::vector<std::byte> copies(all.count * bytes);
      for (u32 i = 0; i < all.count; ++i) std::memcpy(&copies[i * bytes], from, bytes);
      copyRowsToDevice(all.slab(0) + offset, copies.data(), {all.count, bytes, all.layout.bytes});
    };
    Records(job_).restore(all.layout, writeToAll);
    for (u32 i = 0; i < segments.size(); ++i) {
      const auto write = [&](const void* from, u64 offset, u64 bytes) {
        copyToDevice(all.slab(i) + offset, static_cast<const std::byte*>(from), bytes);
      };
      if (segments[i]->snapshot) segments[i]->snapshot->restore(*segments[i]->rules, all.layout, write);
    }
  }

  /// Others under the same rules are likely to follow one that outgrew its slots.
  static void grow(std::span<Segment*> segments, const BatchView& all) {
    std::map<const Rules*, bool> outgrown;
    std::vector<Assignment> assignments(segments.size());
    copyFromDevice(assignments.data(), all.assignments, assignments.size());
    SlabReader slabs(all);
    for (u32 i = 0; i < segments.size(); ++i) {
      outgrown[segments[i]->rules] |= assignments[i].isBuilt && slabs.statusOf(i).task == Task::Outgrown;
    }
    for (Segment* segment : segments) {
      if (outgrown[segment->rules]) segment->capacity = grown(all.layout.capacity);
    }
  }

  void collect(std::span<Segment*> segments, const BatchView& all, Capacity capacity,
               const std::vector<Assignment>& assignments, const std::vector<std::vector<u32>>& origins) const {
    SlabReader slabs(all);
    for (u32 i = 0; i < segments.size(); ++i) {
      if (!assignments[i].isBuilt) continue;
      const u32 nextSample = assignments[i].nextSample;
      Segment& segment = *segments[i];
      segment.capacity = capacity;
      segment.eventCounts() = slabs.statusOf(i).eventCounts();
      segment.snapshot.reset();
      segment.finished = nextSample == segment.endSample;
      const auto read = slabs.of(i);
      if (segment.finished && job_.watch.looksAtTheEnd()) {
        segment.finalState.emplace(job_, segment.realization, all.layout, origins[i], read);
      }
      if (segment.finished && !segment.leavesSnapshot) continue;
      segment.snapshot.emplace(nextSample, all.layout, read).origins = origins[i];
    }
  }

  static void describe(std::span<Segment*> segments, Batch& batch, const BatchView& all) {
    batch.describe(all);
    SlabReader slabs(all);
    for (u32 i = 0; i < segments.size(); ++i) {
      std::optional<FinalState>& end = segments[i]->finalState;
      if (segments[i]->finished && end) slabs.of(i)(&end->topology, all.layout.topology, sizeof(Topology));
    }
  }

  const Job& job_;
  const Device& device_;
  const Tuning& tuning_;
  std::function<bool(double)> onProgress_;
  std::optional<DeviceJob> shared_;
  double finished_ = 0;
};

}  // namespace

void simulate(const Job& job, const std::vector<Segment*>& segments, const std::vector<Device>& devices,
              const ProgressReport& report, const Tuning& tuning) {
  const auto members = static_cast<u32>(std::min(devices.size(), segments.size()));
  WorkerPool workers(static_cast<u32>(segments.size()), members, tuning.betweenReports);
  const auto work = [&](u32 member) {
    std::vector<Segment*> own;  // dealt in turn, so that each device has a like share of the dear ones
    for (std::size_t i = member; i < segments.size(); i += members) own.push_back(segments[i]);
    SegmentFeeder(job, devices[member], tuning, [&](double done) { return workers.record(member, done); }).run(own);
  };
  workers.run(work, report);
}

}  // namespace coevo::gpu
