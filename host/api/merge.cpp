// merge().
#include "api/merged.hpp"
#include "coevo/coevo.hpp"

namespace coevo {

Result merge(const std::vector<std::filesystem::path>& folders, const Options& options, const Observer& observer) {
  JoinedShards joined = joinShards(folders, options.out, observer);
  if (!options.saveNetwork.empty() && joined.options.keepNetworks.empty()) {
    throw InputError("--save-network: the shards kept no network; give them --keep-networks");
  }
  if (joined.command != Command::Run && (!options.events.empty() || !options.eventRuns.empty())) {
    throw InputError("--events is for the shards of a run");
  }
  copyOptions(optionsOf(Command::Merge), options, joined.options);
  if (joined.command == Command::Run) return concludeMergedRun(std::move(joined), observer);
  return concludeMergedSweep(std::move(joined), observer);
}

}  // namespace coevo
