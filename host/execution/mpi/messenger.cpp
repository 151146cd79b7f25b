#include "execution/mpi/messenger.hpp"

#ifdef COEVO_MPI

#include <mpi.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <list>
#include <thread>
#include <vector>

namespace coevo {
namespace {

/// A message is its size, and then its bytes in parts that an int can count. MPI ends the job on any error.
class MpiMessenger : public Messenger {
 public:
  MpiMessenger() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &slot_.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &slot_.ranks);
    MPI_Comm machine{};
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, slot_.rank, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &slot_.localRank);
    MPI_Comm_size(machine, &slot_.localRanks);
    cpu_set_t own{};
    sched_getaffinity(0, sizeof own, &own);
    std::vector<cpu_set_t> all(slot_.localRanks);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, machine);
    slot_.coreSharers =
        static_cast<int>(std::ranges::count_if(all, [&](const cpu_set_t& cores) { return CPU_EQUAL(&cores, &own); }));
    MPI_Comm_free(&machine);
  }

  ~MpiMessenger() override {
    for (Outgoing& one : outgoing_)
      MPI_Waitall(static_cast<int>(one.requests.size()), one.requests.data(), MPI_STATUSES_IGNORE);
    MPI_Finalize();
  }

  RankSlot slot() const override { return slot_; }

  bool allHave(std::optional<std::uint64_t> value) override {
    // The bits that are 1 in all values, and those that are 0 in all.
    std::array<std::uint64_t, 2> bits = {value.value_or(UINT64_MAX), ~value.value_or(0)};
    MPI_Allreduce(MPI_IN_PLACE, bits.data(), 2, MPI_UINT64_T, MPI_BAND, MPI_COMM_WORLD);
    return (bits[0] | bits[1]) == UINT64_MAX;
  }

  void send(int to, std::string bytes) override {
    Outgoing& one = outgoing_.emplace_back(Outgoing{bytes.size(), std::move(bytes), {}});
    MPI_Isend(&one.size, 1, MPI_UINT64_T, to, sizeTag, MPI_COMM_WORLD, &one.requests.emplace_back());
    for (std::uint64_t at = 0; at < one.size; at += partBytes) {
      MPI_Isend(&one.bytes[at], partAt(at, one.size), MPI_BYTE, to, partTag, MPI_COMM_WORLD,
                &one.requests.emplace_back());
    }
  }

  std::optional<Message> poll(bool waits) override {
    outgoing_.remove_if([](Outgoing& one) {
      int sent = 0;
      MPI_Testall(static_cast<int>(one.requests.size()), one.requests.data(), &sent, MPI_STATUSES_IGNORE);
      return sent != 0;
    });
    int arrived = 0;
    MPI_Status status{};
    // The first probe may only move a message along.
    for (int i = 0; i < 2 && arrived == 0; ++i) MPI_Iprobe(MPI_ANY_SOURCE, sizeTag, MPI_COMM_WORLD, &arrived, &status);
    if (arrived == 0) {
      if (waits) std::this_thread::sleep_for(std::chrono::microseconds(outgoing_.empty() ? 1000 : 20));
      return std::nullopt;
    }
    std::uint64_t size = 0;
    MPI_Recv(&size, 1, MPI_UINT64_T, status.MPI_SOURCE, sizeTag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    Message message{status.MPI_SOURCE, std::string(size, 0)};
    for (std::uint64_t at = 0; at < size; at += partBytes) {
      MPI_Recv(&message.bytes[at], partAt(at, size), MPI_BYTE, message.from, partTag, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
    }
    return message;
  }

 private:
  static constexpr int sizeTag = 0;
  static constexpr int partTag = 1;
  static constexpr std::uint64_t partBytes = 1 << 22;

  static int partAt(std::uint64_t at, std::uint64_t size) { return static_cast<int>(std::min(partBytes, size - at)); }

  struct Outgoing {
    std::uint64_t size;
    std::string bytes;
    std::vector<MPI_Request> requests;
  };

  RankSlot slot_;
  std::list<Outgoing> outgoing_;
};

}  // namespace

std::unique_ptr<Messenger> Messenger::start() { return std::make_unique<MpiMessenger>(); }

}  // namespace coevo

#else

std::unique_ptr<coevo::Messenger> coevo::Messenger::start() { return nullptr; }

#endif
