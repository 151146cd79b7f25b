#include "execution/mpi/dealer.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "execution/mpi/messages.hpp"
#include "support/stopwatch.hpp"

namespace coevo {
namespace {

using engine::Segment;

class Dealer {
 public:
  Dealer(const Segments& segments, const Ranks& ranks, std::size_t chains)
      : messenger_(ranks.messenger),
        ownExecutor_(ranks.own),
        chains_(chains),
        total_(segments.size()),
        left_(segments) {
    for (const u32 width : ranks.widths) {
      tasks_.push_back({width, width});
      allWidths_ += width;
    }
  }

  void run(const engine::ProgressReport& report) {
    Stopwatch sinceReport;
    while (dealToIdle()) {
      try {
        collect();
        if (pausing_ || !report || sinceReport.elapsed() < engine::usualTimeBetweenReports) continue;
        sinceReport = {};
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
  struct Task {
    u64 width;
    u64 batchSize;  ///< grows while the segments are so short that messages would count
    std::span<Segment* const> segments = {};
    Stopwatch sinceDealt = {};
  };

  /// Gives whether any rank is busy.
  bool dealToIdle() {
    u64 idleWidths = 0;
    for (const Task& task : tasks_) idleWidths += task.segments.empty() ? task.width : 0;
    for (std::size_t rank = 0; rank < tasks_.size() && !left_.empty() && !pausing_; ++rank) {
      Task& task = tasks_[rank];
      if (!task.segments.empty()) continue;
      // Enough to fill it, if the other idle ranks get their part too.
      const u64 fairPart = (left_.size() * task.width + idleWidths - 1) / idleWidths;
      const u64 enough = std::min(task.width, fairPart);
      // No more than half of its share of what is left, so that tasks shrink towards the end.
      const u64 halfShare = left_.size() * task.width / allWidths_ / 2;
      const u64 count = std::max(enough, std::min(task.batchSize, halfShare));
      COEVO_ASSERT(count > 0 && count <= left_.size());
      idleWidths -= task.width;
      task.segments = left_.first(count);
      task.sinceDealt = {};
      left_ = left_.subspan(count);
      if (rank == 0) {
        startHere();
      } else {
        messenger_.send(static_cast<int>(rank), segmentsMessage(task.segments));
      }
    }
    return std::ranges::any_of(tasks_, [](const Task& task) { return !task.segments.empty(); });
  }

  void startHere() {
    ownShare_ = 0;
    const Segments segments(tasks_[0].segments.begin(), tasks_[0].segments.end());
    const auto report = [this](double share) {
      ownShare_ = share;
      if (pausing_) throw engine::Pause();
    };
    own_ = std::async(std::launch::async, [this, segments, report] { ownExecutor_.simulate(segments, report); });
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
    if (task.sinceDealt.seconds() < 1) task.batchSize = std::max<u64>(task.batchSize, 2 * task.segments.size());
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
  const Executor& ownExecutor_;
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

void dealToRanks(const Segments& segments, const Ranks& ranks, std::size_t chains,
                 const engine::ProgressReport& report) {
  Dealer(segments, ranks, chains).run(report);
}

}  // namespace coevo
