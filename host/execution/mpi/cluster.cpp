#include "execution/mpi/cluster.hpp"

#include <cstdlib>

#include "execution/mpi/messages.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

thread_local Cluster* currentCluster = nullptr;

std::uint64_t numberInEnvironment(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? parseCount(text).value_or(otherwise) : otherwise;
}

bool hasLauncherForMpi() {
  return numberInEnvironment("OMPI_COMM_WORLD_SIZE", 1) > 1 || numberInEnvironment("PMI_SIZE", 1) > 1 ||
         (std::getenv("PMIX_RANK") != nullptr && numberInEnvironment("SLURM_STEP_NUM_TASKS", 1) > 1);
}

constexpr std::string_view tasksAreApart =
    "this is one of several tasks, but they were started without an MPI that joins them, so each does all the work; "
    "use 'srun --mpi=pmix' or mpirun, or give each task a --shard";

}  // namespace

std::unique_ptr<Cluster> Cluster::join(const std::function<RankDigest()>& digest, const Observer& observer) {
  if (numberInEnvironment("COEVO_MPI", 1) == 0) return nullptr;
  // Starting MPI takes a good part of a second, so a lone process does not.
  if (!hasLauncherForMpi()) {
    if (numberInEnvironment("SLURM_STEP_NUM_TASKS", 1) > 1) tell(observer, std::string(tasksAreApart));
    return nullptr;
  }
  std::unique_ptr<Messenger> messenger = Messenger::start();
  if (!messenger) {
    tell(observer,
         "this coevo was built without MPI, so each rank does all the work; build it with MPI, or use --shard");
    return nullptr;
  }
  if (messenger->slot().ranks == 1) {  // the launcher is of another MPI
    tell(observer, std::string(tasksAreApart));
    return nullptr;
  }
  const RankDigest own = digest();
  std::string difference;
  if (!messenger->allHave(own.inputFiles)) difference = "have input files that differ";
  if (!messenger->allHave(own.workingFolder)) difference = "are in different working folders";
  if (!messenger->allHave(own.options)) difference = "were given different commands";
  if (!difference.empty()) {
    tell(observer, "the ranks " + difference + ", so each works alone");
    return nullptr;
  }
  return std::make_unique<Cluster>(std::move(messenger));
}

Cluster::Cluster(std::unique_ptr<Messenger> messenger) : messenger_(std::move(messenger)) {
  COEVO_EXPECT(currentCluster == nullptr);
  currentCluster = this;
}

Cluster::~Cluster() {
  currentCluster = nullptr;
  if (slot().rank != 0) return;
  for (int rank = 1; rank < slot().ranks; ++rank) messenger_->send(rank, textMessage(Subject::Quit));
}

Cluster* Cluster::current() { return currentCluster; }

}  // namespace coevo
