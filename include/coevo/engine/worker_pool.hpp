// Threads that share a job, watched from the calling thread. Host code only.
#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <vector>

#include "coevo/engine/job.hpp"

namespace coevo::engine {

class WorkerPool {
 public:
  /// The work is `items` realizations or segments.
  WorkerPool(u32 items, u32 members, std::chrono::microseconds betweenReports = usualTimeBetweenReports)
      : items_(items), betweenReports_(betweenReports), done_(members) {}

  /// Runs work(member) on a thread each. The first failure stops them all, and so does a Pause.
  template <class Work>
  void run(const Work& work, const ProgressReport& report) {
    std::vector<std::future<void>> futures;
    try {
      for (u32 member = 0; member < done_.size(); ++member) {
        futures.push_back(std::async(std::launch::async, [this, &work, member] {
          try {
            work(member);
          } catch (...) {
            stopped_ = true;
            throw;
          }
        }));
      }
      for (auto& future : futures) {
        while (future.wait_for(stopped_ ? usualTimeBetweenReports : betweenReports_) != std::future_status::ready) {
          try {
            if (report && !stopped_) report(share());
          } catch (const Pause&) {
            stopped_ = true;
          }
        }
        future.get();
      }
    } catch (...) {
      stopped_ = true;
      throw;
    }
  }

  /// Likewise, and adds up the Totals that the members give.
  template <class Work>
  Totals sum(const Job& job, const Work& work, const ProgressReport& report) {
    Totals totals(job);
    std::mutex adding;
    run(
        [&](u32 member) {
          const Totals own = work(member);
          const std::scoped_lock lock(adding);
          totals.add(own);
        },
        report);
    return totals;
  }

  bool stopped() const { return stopped_; }

  struct Range {
    u32 first, count;
  };

  /// Up to `count` items that no one else has; none when all are given out or the job is stopped.
  Range claim(u32 count) {
    const u64 first = std::min<u64>(next_.fetch_add(count, std::memory_order_relaxed), items_);
    return {static_cast<u32>(first), stopped_ ? 0 : static_cast<u32>(std::min<u64>(count, items_ - first))};
  }

  u32 unclaimed() const {
    return items_ - static_cast<u32>(std::min<u64>(next_.load(std::memory_order_relaxed), items_));
  }

  /// Records how many items, whole or in part, a member has done. Gives whether to go on.
  bool record(u32 member, double items) {
    done_[member].value.store(items, std::memory_order_relaxed);
    return !stopped_.load(std::memory_order_relaxed);
  }

 private:
  /// A cache line each, since they are written often.
  struct alignas(64) Done {
    std::atomic<double> value{0};
  };

  double share() const {
    return sumOver(done_.size(), [&](u32 i) { return done_[i].value.load(std::memory_order_relaxed); }) / items_;
  }

  u32 items_;
  std::chrono::microseconds betweenReports_;
  std::vector<Done> done_;
  std::atomic<bool> stopped_{false};
  alignas(64) std::atomic<u64> next_{0};
};

}  // namespace coevo::engine
