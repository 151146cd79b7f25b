// onCluster().
#include "execution/mpi/cluster.hpp"

#include "coevo/coevo.hpp"
#include "execution/executor_choice.hpp"
#include "execution/mpi/serving.hpp"
#include "plan/option.hpp"

namespace coevo {

void onCluster(const Options& options, const std::function<void()>& lead, const Observer& observer) {
  if (!options.shard.empty()) return lead();
  const std::unique_ptr<Cluster> cluster = Cluster::join(digestOf(options), observer);
  if (!cluster || cluster->slot().rank == 0) return lead();
  serveFirstRank(cluster->messenger(),
                 [&](const engine::Job& job) { return chooseExecutor(job, hardwareOf(options), {}); });
}

}  // namespace coevo
