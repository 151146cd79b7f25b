// Feeds each GPU with batches of legs, whose realizations may differ in their rates.
#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "batch.hpp"
#include "coevo/engine/crew.hpp"

namespace coevo::gpu {
namespace {

/// Legs can share a batch if they take the same samples, and none wastes half of its slab. Those that were paused
/// sort first, so that their snapshots do not pile up.
auto kindOf(const Leg* leg) {
  return std::tuple(!leg->snapshot, leg->firstSample(), leg->endSample, std::bit_width(leg->capacity.nodes),
                    std::bit_width(leg->capacity.links));
}

/// Some legs of one kind, with a layout that suits them all.
struct Company {
  explicit Company(const Leg& first) : capacity(first.capacity), sizes(*first.rules) {}

  void cover(const Leg& leg) {
    capacity = {std::max(capacity.nodes, leg.capacity.nodes), std::max(capacity.links, leg.capacity.links)};
    sizes.cover(RuleSizes(*leg.rules));
  }

  Capacity capacity;
  RuleSizes sizes;
};

class LegFeeder {
 public:
  LegFeeder(const Job& job, const Device& device, const Tuning& tuning, std::function<bool(double)> onProgress)
      : job_(job), device_(device), tuning_(tuning), onProgress_(std::move(onProgress)) {
    check(cudaSetDevice(device_.index), "cudaSetDevice");
    shared_.emplace(job_);
  }

  /// Sorts the legs into batches that fit. Gives false if the work was stopped.
  bool run(std::span<Leg*> legs) {
    std::ranges::stable_sort(legs, {}, kindOf);
    while (!legs.empty()) {
      Company company(*legs[0]);
      std::size_t count = 0;
      u64 ruleBytes = 0;
      for (const u64 memory = Batch::usableMemory(); count < std::min<u64>(legs.size(), job_.batch); ++count) {
        Company larger = company;
        larger.cover(*legs[count]);
        ruleBytes += count == 0 || legs[count]->rules != legs[count - 1]->rules ? sizeof(Rules) : 0;
        const u64 each = Batch::bytesEach(job_.layout(larger.capacity, larger.sizes)) + chains() * sizeof(u64);
        if (count > 0 && (kindOf(legs[count]) != kindOf(legs[0]) || ruleBytes + (count + 1) * each > memory)) break;
        company = larger;
      }
      if (!runOrSplit(legs.first(count), company)) return false;
      legs = legs.subspan(count);
    }
    return true;
  }

 private:
  u32 chains() const { return static_cast<u32>(job_.chains.recipes.size()); }

  /// A batch that fails is halved, until the leg at fault is alone.
  bool runOrSplit(std::span<Leg*> legs, const Company& company) {
    const Layout layout = job_.layout(company.capacity, company.sizes);
    Batch::Ending ending{};
    std::optional<InputError> failure;
    try {
      ending = runBatch(legs, layout, company.capacity);
    } catch (const std::bad_alloc&) {
      failure = Batch::refusal(job_, layout, sizeof(Rules), device_);
    } catch (const InputError& error) {
      failure = error;
    }
    if (failure && legs.size() > 1) return run(legs.first(legs.size() / 2)) && run(legs.subspan(legs.size() / 2));
    if (failure) legs[0]->fail(*failure);
    if (ending == Batch::Ending::Outgrown) return run(legs);
    finished_ += static_cast<double>(legs.size());
    return ending != Batch::Ending::Stopped;
  }

  Batch::Ending runBatch(std::span<Leg*> legs, const Layout& layout, Capacity capacity) {
    std::vector<Rules> distinct;
    std::vector<Tenant> tenants;
    for (std::size_t i = 0; i < legs.size(); ++i) {
      if (i == 0 || legs[i]->rules != legs[i - 1]->rules) distinct.push_back(*legs[i]->rules);
      tenants.push_back({static_cast<u32>(distinct.size() - 1), legs[i]->realization});
    }
    const DeviceArray<Rules> rules(distinct);
    const DeviceArray<u64> gathered(legs.size() * chains());
    std::vector<u64> counts(legs.size() * chains());
    Batch batch(job_, *shared_, layout, static_cast<u32>(legs.size()), tuning_);
    const BatchView all = batch.admit(tenants, rules.data());
    legs[0]->snapshot ? restore(legs, all) : batch.start(all);

    std::vector<std::vector<u32>> origins;
    for (const Leg* leg : legs) origins.push_back(leg->firstOrigins(job_.start.nodes));

    u32 nextSample = legs[0]->firstSample();
    const auto onSample = [&](u32 sample) {
      nextSample = sample + 1;
      if (survey(all).countOverflowed != 0) refuseOverflowedCount();
      gatherCounts(all, chains(), gathered.data());
      gathered.copyTo(counts.data());
      for (std::size_t i = 0; i < legs.size(); ++i) legs[i]->onSample(sample, &counts[i * chains()]);
    };
    const Batch::Ending ending = batch.run(all, {nextSample, legs[0]->endSample},
                                           {onSample, [&](double done) { return onProgress_(finished_ + done); },
                                            [&] { followCompactions(origins, all); }});
    if (ending == Batch::Ending::Stopped) batch.pause(all);
    ending == Batch::Ending::Outgrown ? grow(legs, all) : collect(legs, all, capacity, nextSample, origins);
    return ending;
  }

  static void followCompactions(std::vector<std::vector<u32>>& origins, const BatchView& all) {
    for (u32 i = 0; i < origins.size(); ++i) {
      if (origins[i].empty()) continue;
      if (const Status status = statusOf(all, i); status.task != Task::Compact || status.bookmark.midway()) continue;
      std::vector<State> states(origins[i].size());
      copyFromDevice(states.data(), all.slab(i) + all.layout.states, states.size());
      dropVacant(origins[i], states.data());
    }
  }

  static Status statusOf(const BatchView& all, u32 slab) {
    Status status{};
    copyFromDevice(&status, all.slab(slab), 1);
    return status;
  }

  static void restore(std::span<Leg*> legs, const BatchView& all) {
    for (u32 i = 0; i < legs.size(); ++i) {
      const Snapshot& snapshot = *legs[i]->snapshot;
      copyToDevice(all.slab(i), &snapshot.status, 1);
      copyToDevice(all.slab(i) + all.layout.states, snapshot.states.data(), snapshot.states.size());
      copyToDevice(all.slab(i) + all.layout.links, snapshot.links.data(), snapshot.links.size());
    }
  }

  /// Others under the same rules are likely to follow one that outgrew its slots.
  static void grow(std::span<Leg*> legs, const BatchView& all) {
    std::map<const Rules*, bool> outgrown;
    for (u32 i = 0; i < legs.size(); ++i) outgrown[legs[i]->rules] |= statusOf(all, i).task == Task::Outgrown;
    for (Leg* leg : legs) {
      if (outgrown[leg->rules]) leg->capacity = grown(all.layout.capacity);
    }
  }

  static void collect(std::span<Leg*> legs, const BatchView& all, Capacity capacity, u32 nextSample,
                      const std::vector<std::vector<u32>>& origins) {
    for (u32 i = 0; i < legs.size(); ++i) {
      Leg& leg = *legs[i];
      const Status status = statusOf(all, i);
      leg.capacity = capacity;
      leg.events = status.events;
      leg.directEvents = status.directEvents;
      leg.snapshot.reset();
      leg.finished = nextSample == leg.endSample;
      if (leg.finished && !leg.leavesSnapshot) continue;
      Snapshot& snapshot = leg.snapshot.emplace(nextSample, status);
      snapshot.origins = origins[i];
      copyFromDevice(snapshot.states.data(), all.slab(i) + all.layout.states, snapshot.states.size());
      copyFromDevice(snapshot.links.data(), all.slab(i) + all.layout.links, snapshot.links.size());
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

void simulate(const Job& job, const std::vector<Leg*>& legs, const std::vector<Device>& devices,
              const ProgressReport& report, const Tuning& tuning) {
  const auto members = static_cast<u32>(std::min(devices.size(), legs.size()));
  Crew crew(static_cast<u32>(legs.size()), members, tuning.betweenReports);
  const auto work = [&](u32 member) {
    std::vector<Leg*> own;  // dealt in turn, so that each device has a like share of the dear ones
    for (std::size_t i = member; i < legs.size(); i += members) own.push_back(legs[i]);
    LegFeeder(job, devices[member], tuning, [&](double done) { return crew.record(member, done); }).run(own);
  };
  crew.run(work, report);
}

}  // namespace coevo::gpu
