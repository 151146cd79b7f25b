// Cluster::simulate(): deals segments to whichever rank is idle.
#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "cluster/cluster.hpp"
#include "cluster/messages.hpp"

namespace coevo {
namespace {

using engine::Segment;
using engine::u64;

class Dealer {
 public:
  Dealer(Messenger& messenger, const std::vector<Cluster::Member>& members, const std::vector<Segment*>& segments,
         std::size_t chains, const Cluster::RunHere& runHere)
      : messenger_(messenger), runHere_(runHere), chains_(chains), total_(segments.size()), left_(segments) {
    for (const Cluster::Member& member : members) {
      tasks_.push_back({member.width, member.width});
      allWidths_ += member.width;
    }
  }

  void run(const engine::ProgressReport& report) {
    Clock::time_point reported = Clock::now();
    while (dealToIdle()) {
      try {
        collect();
        if (pausing_ || !report || Clock::now() - reported < engine::usualTimeBetweenReports) continue;
        reported = Clock::now();
        report(share());
      } catch (const engine::Pause&) {
        pauseAll();
      } catch (...) {
        if (!failure_) failure_ = std::current_exception();
        pauseAll();
      }
    }
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Task {
    u64 width;
    u64 batchSize;  ///< grows while the segments are so short that messages would count
    std::span<Segment* const> segments = {};
    Clock::time_point dealt = {};
  };

  /// Gives whether any rank is busy.
  bool dealToIdle() {
    u64 idleWidths = 0;
    for (const Task& task : tasks_) idleWidths += task.segments.empty() ? task.width : 0;
    for (std::size_t rank = 0; rank < tasks_.size() && !left_.empty() && !pausing_; ++rank) {
      Task& task = tasks_[rank];
      if (!task.segments.empty()) continue;
      // Enough to fill it, if the other idle ones get their part; and tasks shrink towards the end.
      const u64 fairPart = (left_.size() * task.width + idleWidths - 1) / idleWidths;
      const u64 count = std::max(std::min(task.width, fairPart),
                                 std::min(task.batchSize, left_.size() * task.width / allWidths_ / 2));
      idleWidths -= task.width;
      task.segments = left_.first(count);
      task.dealt = Clock::now();
      left_ = left_.subspan(count);
      rank == 0 ? startHere() : messenger_.send(static_cast<int>(rank), segmentsMessage(task.segments));
    }
    return std::ranges::any_of(tasks_, [](const Task& task) { return !task.segments.empty(); });
  }

  void startHere() {
    ownShare_ = 0;
    own_ = std::async(std::launch::async,
                      [this, segments = std::vector(tasks_[0].segments.begin(), tasks_[0].segments.end())] {
                        runHere_(segments, [this](double share) {
                          ownShare_ = share;
                          if (pausing_) throw engine::Pause();
                        });
                      });
  }

  void collect() {
    if (own_.valid() && own_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
      release(tasks_[0]);
      own_.get();
    } else if (const std::optional<Messenger::Message> answer = messenger_.poll(true)) {
      const std::span<Segment* const> segments = release(tasks_[answer->from]);
      if (const std::exception_ptr failure = failureIn(*answer)) std::rethrow_exception(failure);
      takeOutcomes(answer->bytes, segments, chains_);
    }
  }

  static std::span<Segment* const> release(Task& task) {
    if (Clock::now() - task.dealt < std::chrono::seconds(1))
      task.batchSize = std::max<u64>(task.batchSize, 2 * task.segments.size());
    return std::exchange(task.segments, {});
  }

  void pauseAll() {
    if (pausing_.exchange(true)) return;
    for (std::size_t rank = 1; rank < tasks_.size(); ++rank) {
      if (!tasks_[rank].segments.empty()) messenger_.send(static_cast<int>(rank), textMessage(Subject::Pause));
    }
  }

  /// The other ranks are taken to be as far as this one.
  double share() const {
    auto open = static_cast<double>(left_.size());
    for (const Task& task : tasks_) open += (1 - ownShare_) * static_cast<double>(task.segments.size());
    return 1 - open / static_cast<double>(total_);
  }

  Messenger& messenger_;
  const Cluster::RunHere& runHere_;
  std::size_t chains_, total_;
  std::span<Segment* const> left_;
  std::vector<Task> tasks_;
  u64 allWidths_ = 0;
  std::atomic<bool> pausing_{false};
  std::atomic<double> ownShare_{0};
  std::exception_ptr failure_;
  std::future<void> own_;  ///< last, so that it is waited for first
};

}  // namespace

void Cluster::simulate(const engine::Job& job, const std::vector<Member>& members,
                       const std::vector<Segment*>& segments, const RunHere& runHere,
                       const engine::ProgressReport& report) {
  Dealer(*messenger_, members, segments, job.chains.recipes.size(), runHere).run(report);
}

}  // namespace coevo
