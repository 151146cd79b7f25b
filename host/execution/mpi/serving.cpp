#include "execution/mpi/serving.hpp"

#include <fmt/format.h>

#include <csignal>
#include <utility>

#include "execution/mpi/messages.hpp"

namespace coevo {
namespace {

class ServingRank {
 public:
  ServingRank(Messenger& messenger, const ChooseExecutor& choose) : messenger_(messenger), choose_(choose) {}

  void serve() {
    for (;;) {
      const std::string order = nextOrder();
      if (subjectOf(order) == Subject::Quit) return;
      if (subjectOf(order) == Subject::Pause) continue;  // it came after the segments were finished
      try {
        std::string answer = subjectOf(order) == Subject::Job ? takeJob(order) : simulate(order);
        const bool isUnwanted = waiting_ && subjectOf(waiting_->bytes) == Subject::Quit;
        if (!isUnwanted) messenger_.send(0, std::move(answer));
      } catch (const InputError& error) {
        messenger_.send(0, textMessage(Subject::BadInput, error.what()));
      } catch (const std::exception& error) {
        messenger_.send(0, textMessage(Subject::Failure, error.what()));
      }
    }
  }

 private:
  std::string nextOrder() {
    while (!waiting_) waiting_ = messenger_.poll(true);
    return std::move(std::exchange(waiting_, std::nullopt)->bytes);
  }

  std::string takeJob(const std::string& order) {
    executor_.reset();
    received_ = std::make_unique<ReceivedJob>(order);
    executor_ = choose_(received_->job);
    return textMessage(Subject::Ready, fmt::format("{} {}", executor_->width(), executor_->hardware()));
  }

  std::string simulate(const std::string& order) {
    COEVO_EXPECT(executor_ != nullptr);
    ReceivedSegments packet(order, received_->job.countsPerSample());
    executor_->simulate(packet.segments(), [&](double /*share*/) {
      waiting_ = messenger_.poll(false);
      if (waiting_) throw engine::Pause();  // a busy rank is told only to pause or quit
    });
    return packet.outcomesMessage();
  }

  Messenger& messenger_;
  const ChooseExecutor& choose_;
  std::unique_ptr<ReceivedJob> received_;
  std::unique_ptr<Executor> executor_;
  std::optional<Messenger::Message> waiting_;  ///< an order that has come, and is not yet carried out
};

}  // namespace

void serveFirstRank(Messenger& messenger, const ChooseExecutor& choose) {
  // A scheduler signals every rank. The first must get this one's work before it ends.
  const auto onInterrupt = std::signal(SIGINT, SIG_IGN);
  const auto onTerminate = std::signal(SIGTERM, SIG_IGN);
  ServingRank(messenger, choose).serve();
  static_cast<void>(std::signal(SIGINT, onInterrupt));
  static_cast<void>(std::signal(SIGTERM, onTerminate));
}

}  // namespace coevo
