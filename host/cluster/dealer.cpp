// Cluster::simulate(): deals legs to whichever rank is idle.
#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "cluster/cluster.hpp"
#include "cluster/messages.hpp"

namespace coevo {
namespace {

using engine::Leg;
using engine::u64;

class Dealer {
 public:
  Dealer(Messenger& messenger, const std::vector<Cluster::Member>& members, const std::vector<Leg*>& legs,
         std::size_t chains, const Cluster::RunHere& runHere)
      : messenger_(messenger), runHere_(runHere), chains_(chains), total_(legs.size()), left_(legs) {
    for (const Cluster::Member& member : members) {
      hands_.push_back({member.width, member.width});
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

  struct Hand {
    u64 width;
    u64 appetite;  ///< grows while the legs are so short that messages would count
    std::span<Leg* const> legs = {};
    Clock::time_point dealt = {};
  };

  /// Gives whether any rank is busy.
  bool dealToIdle() {
    u64 idleWidths = 0;
    for (const Hand& hand : hands_) idleWidths += hand.legs.empty() ? hand.width : 0;
    for (std::size_t rank = 0; rank < hands_.size() && !left_.empty() && !pausing_; ++rank) {
      Hand& hand = hands_[rank];
      if (!hand.legs.empty()) continue;
      // Enough to fill it, if the other idle ones get their part; and hands shrink towards the end.
      const u64 fairPart = (left_.size() * hand.width + idleWidths - 1) / idleWidths;
      const u64 count =
          std::max(std::min(hand.width, fairPart), std::min(hand.appetite, left_.size() * hand.width / allWidths_ / 2));
      idleWidths -= hand.width;
      hand.legs = left_.first(count);
      hand.dealt = Clock::now();
      left_ = left_.subspan(count);
      rank == 0 ? startHere() : messenger_.send(static_cast<int>(rank), legsMessage(hand.legs));
    }
    return std::ranges::any_of(hands_, [](const Hand& hand) { return !hand.legs.empty(); });
  }

  void startHere() {
    ownShare_ = 0;
    own_ = std::async(std::launch::async, [this, legs = std::vector(hands_[0].legs.begin(), hands_[0].legs.end())] {
      runHere_(legs, [this](double share) {
        ownShare_ = share;
        if (pausing_) throw engine::Pause();
      });
    });
  }

  void collect() {
    if (own_.valid() && own_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
      release(hands_[0]);
      own_.get();
    } else if (const std::optional<Messenger::Message> answer = messenger_.poll(true)) {
      const std::span<Leg* const> legs = release(hands_[answer->from]);
      if (const std::exception_ptr failure = failureIn(*answer)) std::rethrow_exception(failure);
      takeOutcomes(answer->bytes, legs, chains_);
    }
  }

  static std::span<Leg* const> release(Hand& hand) {
    if (Clock::now() - hand.dealt < std::chrono::seconds(1))
      hand.appetite = std::max<u64>(hand.appetite, 2 * hand.legs.size());
    return std::exchange(hand.legs, {});
  }

  void pauseAll() {
    if (pausing_.exchange(true)) return;
    for (std::size_t rank = 1; rank < hands_.size(); ++rank) {
      if (!hands_[rank].legs.empty()) messenger_.send(static_cast<int>(rank), textMessage(Subject::Pause));
    }
  }

  /// The other ranks are taken to be as far as this one.
  double share() const {
    auto open = static_cast<double>(left_.size());
    for (const Hand& hand : hands_) open += (1 - ownShare_) * static_cast<double>(hand.legs.size());
    return 1 - open / static_cast<double>(total_);
  }

  Messenger& messenger_;
  const Cluster::RunHere& runHere_;
  std::size_t chains_, total_;
  std::span<Leg* const> left_;
  std::vector<Hand> hands_;
  u64 allWidths_ = 0;
  std::atomic<bool> pausing_{false};
  std::atomic<double> ownShare_{0};
  std::exception_ptr failure_;
  std::future<void> own_;  ///< last, so that it is waited for first
};

}  // namespace

void Cluster::simulate(const engine::Job& job, const std::vector<Member>& members, const std::vector<Leg*>& legs,
                       const RunHere& runHere, const engine::ProgressReport& report) {
  Dealer(*messenger_, members, legs, job.chains.recipes.size(), runHere).run(report);
}

}  // namespace coevo
