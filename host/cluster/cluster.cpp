#include "cluster/cluster.hpp"

#include <fmt/format.h>

#include <csignal>
#include <utility>

#include "cluster/messages.hpp"
#include "ensemble/backend_choice.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

thread_local Cluster* currentCluster = nullptr;

std::uint64_t numberInEnvironment(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? parseCount(text).value_or(otherwise) : otherwise;
}

/// Starting MPI takes a good part of a second, so a lone process does not.
bool wasLaunchedWithOthers() {
  if (numberInEnvironment("COEVO_MPI", 1) == 0) return false;
  return numberInEnvironment("OMPI_COMM_WORLD_SIZE", 1) > 1 || numberInEnvironment("PMI_SIZE", 1) > 1 ||
         (std::getenv("PMIX_RANK") != nullptr && numberInEnvironment("SLURM_STEP_NUM_TASKS", 1) > 1);
}

/// Of the options by which a script would tell its tasks apart.
std::uint32_t digestOf(const Options& options) {
  return checksumOf([&](std::ostream& text) {
    for (const auto& values : {options.parameters, options.init}) {
      for (const auto& [name, value] : values) text << fmt::format("{}={},", name, value);
    }
    text << fmt::format("{} {} {} {} {} {} {} {} {} {} {} {} {}", options.model, options.seed, options.out.string(),
                        options.network.string(), options.states.string(), options.degreeFile.string(),
                        options.generator, fmt::join(options.vary, " "), options.nodes.value_or(-1),
                        options.links.value_or(-1), options.runs.value_or(-1), options.tEnd.value_or(-1),
                        options.method);
  });
}

}  // namespace

void onCluster(const Options& options, const std::function<void()>& lead, const Observer& observer) {
  if (!wasLaunchedWithOthers() || !options.shard.empty()) return lead();
  std::unique_ptr<Messenger> messenger = Messenger::start();
  if (!messenger || !messenger->allHave(digestOf(options))) {
    if (observer.note) {
      observer.note(
          messenger
              ? "the ranks were given different commands, so each works alone"
              : "this coevo was built without MPI, so each rank does all the work; build it with MPI, or use --shard");
    }
    messenger.reset();
    return lead();
  }
  Cluster cluster(std::move(messenger));
  cluster.slot().rank == 0 ? lead() : cluster.serve(options);
}

Cluster::Cluster(std::unique_ptr<Messenger> messenger) : messenger_(std::move(messenger)), slot_(messenger_->slot()) {
  currentCluster = this;
}

Cluster::~Cluster() {
  for (int rank = 1; slot_.rank == 0 && rank < slot_.ranks; ++rank) messenger_->send(rank, textMessage(Subject::Quit));
  currentCluster = nullptr;
}

Cluster* Cluster::current() { return currentCluster; }

void Cluster::serve(const Options& options) {
  // A scheduler signals every rank. The first must get this one's work before it ends.
  const auto onInterrupt = std::signal(SIGINT, SIG_IGN);
  const auto onTerminate = std::signal(SIGTERM, SIG_IGN);
  std::unique_ptr<ReceivedJob> received;
  std::unique_ptr<Backend> backend;
  std::optional<Messenger::Message> next;
  const auto answer = [&](const std::string& order) {
    if (subjectOf(order) == Subject::Job) {
      received = std::make_unique<ReceivedJob>(order);
      backend = std::make_unique<Backend>(received->job, options, Observer());
      return textMessage(Subject::Ready, fmt::format("{} {}", backend->width(), backend->hardware()));
    }
    ReceivedSegments packet(order, received->job.chains.recipes.size());
    backend->simulate(packet.segments(), [&](double /*share*/) {
      next = messenger_->poll(false);
      if (next) throw engine::Pause();  // a busy rank is told only to pause or quit
    });
    return packet.outcomesMessage();
  };
  for (;;) {
    const std::optional<Messenger::Message> order = next ? std::exchange(next, std::nullopt) : messenger_->poll(true);
    if (!order || subjectOf(order->bytes) == Subject::Pause) continue;
    if (subjectOf(order->bytes) == Subject::Quit) break;
    try {
      std::string reply = answer(order->bytes);
      if (!next || subjectOf(next->bytes) != Subject::Quit) messenger_->send(0, std::move(reply));
    } catch (const InputError& error) {
      messenger_->send(0, textMessage(Subject::BadInput, error.what()));
    } catch (const std::exception& error) {
      messenger_->send(0, textMessage(Subject::Failure, error.what()));
    }
  }
  static_cast<void>(std::signal(SIGINT, onInterrupt));
  static_cast<void>(std::signal(SIGTERM, onTerminate));
}

std::vector<Cluster::Member> Cluster::announce(const engine::Job& job, const Member& own) {
  constexpr int mostAtOnce = 8;  // each has a copy of the network
  const std::string message = jobMessage(job);
  std::vector<Member> members(slot_.ranks, own);
  std::exception_ptr failure;
  for (int told = 1, ready = 1; ready < slot_.ranks;) {
    while (told < std::min(slot_.ranks, ready + mostAtOnce)) messenger_->send(told++, message);
    const std::optional<Messenger::Message> answer = messenger_->poll(true);
    if (!answer) continue;
    ++ready;
    if (!failure) failure = failureIn(*answer);
    if (failure) continue;
    const std::size_t space = answer->bytes.find(' ');
    members[answer->from] = {static_cast<engine::u32>(parseCount(answer->bytes.substr(1, space - 1)).value_or(1)),
                             answer->bytes.substr(space + 1)};
  }
  if (failure) std::rethrow_exception(failure);
  return members;
}

std::exception_ptr failureIn(const Messenger::Message& answer) {
  const Subject subject = subjectOf(answer.bytes);
  if (subject != Subject::BadInput && subject != Subject::Failure) return nullptr;
  const std::string text = fmt::format("rank {}: {}", answer.from, answer.bytes.substr(1));
  return subject == Subject::BadInput ? std::make_exception_ptr(InputError(text))
                                      : std::make_exception_ptr(std::runtime_error(text));
}

}  // namespace coevo
