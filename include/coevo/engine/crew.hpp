// Threads that share a job, watched from the calling thread. Host code only.
#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <vector>

#include "coevo/engine/job.hpp"

namespace coevo::engine {

class Crew {
 public:
  Crew(const Job& job, u32 members) : job_(job), done_(members) {}

  /// Runs work(member) on a thread each, and adds up their Totals. The first failure stops them all.
  template <class Work>
  Totals run(const Work& work, const ProgressReport& report) {
    std::vector<std::future<Totals>> futures;
    try {
      for (u32 member = 0; member < done_.size(); ++member) {
        futures.push_back(std::async(std::launch::async, [this, &work, member] {
          try {
            return work(member);
          } catch (...) {
            stopped_ = true;
            throw;
          }
        }));
      }
      Totals totals(job_);
      for (auto& future : futures) {
        while (future.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
          if (report) report(share());
        }
        totals.add(future.get());
      }
      return totals;
    } catch (...) {
      stopped_ = true;
      throw;
    }
  }

  struct Range {
    u32 first, count;
  };

  /// Up to `count` realizations that no one else has; none when all are given out or the job is stopped.
  Range claim(u32 count) {
    const u64 first = std::min<u64>(next_.fetch_add(count, std::memory_order_relaxed), job_.runs);
    return {static_cast<u32>(first), stopped_ ? 0 : static_cast<u32>(std::min<u64>(count, job_.runs - first))};
  }

  /// Records how many realizations, whole or in part, a member has done. Gives whether to go on.
  bool record(u32 member, double realizations) {
    done_[member].value.store(realizations, std::memory_order_relaxed);
    return !stopped_.load(std::memory_order_relaxed);
  }

 private:
  /// A cache line each, since they are written often.
  struct alignas(64) Done {
    std::atomic<double> value{0};
  };

  double share() const {
    double sum = 0;
    for (const Done& done : done_) sum += done.value.load(std::memory_order_relaxed);
    return sum / job_.runs;
  }

  const Job& job_;
  std::vector<Done> done_;
  std::atomic<bool> stopped_{false};
  alignas(64) std::atomic<u64> next_{0};
};

}  // namespace coevo::engine
