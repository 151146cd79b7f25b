#include "execution/mpi/mpi_executor.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "execution/mpi/dealer.hpp"
#include "execution/mpi/messages.hpp"
#include "support/text.hpp"

namespace coevo {

MpiExecutor::MpiExecutor(const engine::Job& job, Messenger& messenger, std::unique_ptr<Executor> own)
    : job_(job),
      messenger_(messenger),
      own_(std::move(own)),
      widths_(messenger.slot().ranks, own_->width()),
      hardware_(messenger.slot().ranks, own_->hardware()) {
  COEVO_EXPECT(messenger.slot().rank == 0);
  constexpr int mostAtOnce = 8;  // each message has a copy of the network
  const int ranks = messenger.slot().ranks;
  const std::string message = jobMessage(job);
  std::exception_ptr failure;
  int told = 1;
  int ready = 1;
  while (ready < ranks) {
    while (told < std::min(ranks, ready + mostAtOnce)) messenger.send(told++, message);
    const std::optional<Messenger::Message> answer = messenger.poll(true);
    if (!answer) continue;
    ++ready;
    if (!failure) failure = failureIn(*answer);
    if (failure) continue;  // the other answers must still be taken
    const std::size_t space = answer->bytes.find(' ');
    widths_[answer->from] = static_cast<u32>(parseCount(answer->bytes.substr(1, space - 1)).value());
    hardware_[answer->from] = answer->bytes.substr(space + 1);
  }
  if (failure) std::rethrow_exception(failure);
}

void MpiExecutor::simulate(const Segments& segments, const engine::ProgressReport& report) const {
  dealToRanks(segments, {messenger_, widths_, *own_}, job_.countsPerSample(), report);
}

u32 MpiExecutor::width() const { return std::accumulate(widths_.begin(), widths_.end(), 0U); }

std::string MpiExecutor::hardware() const {
  std::map<std::string, std::uint64_t> ranksWith;
  for (const std::string& one : hardware_) ++ranksWith[one];
  std::vector<std::string> parts;
  parts.reserve(ranksWith.size());
  for (const auto& [one, ranks] : ranksWith)
    parts.push_back(fmt::format("{} with {}", counted(ranks, "MPI rank"), one));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace coevo
