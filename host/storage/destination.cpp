#include "storage/destination.hpp"

#include <fmt/format.h>

#include "network/saved_network.hpp"
#include "plan/limits.hpp"
#include "storage/file_names.hpp"
#include "storage/result_files.hpp"

namespace coevo {
namespace {

ResultFile fileOf(const Checkpoint& state) {
  return {std::string(checkpointFileName), [&state](std::ostream& file) { writeCheckpoint(file, state); }};
}

}  // namespace

Destination::Destination(Command command, const Options& options, const Observer& observer)
    : command_(command), options_(options) {
  if (options.checkpointEvery) withinLimits(&Options::checkpointEvery, *options.checkpointEvery);
  if (!options.out.empty()) {
    folder_.emplace(options.out, observer);
    return;
  }
  for (const Member member : std::vector<Member>{&Options::resume, &Options::shard, &Options::checkpointEvery}) {
    const Option& option = optionOf(member);
    if (option.isSet(options)) throw InputError(fmt::format("{} needs --out, for the checkpoint", option.flag()));
  }
}

void Destination::reserveFolder(bool isResumed) const {
  if (folder_) folder_->reserve(fileNamesOf(command_, options_), options_.force || isResumed, options_.resume);
}

void Destination::reserveNetworkFile(const Checkpoint& state) const {
  if (options_.saveNetwork.empty()) return;
  // A network that is already finished may be in that file, and saveNetwork() can tell.
  checkWritable("--save-network", options_.saveNetwork, options_.force || !state.run.networks.empty());
}

void Destination::saveCheckpoint(const Checkpoint& state) const {
  COEVO_EXPECT(hasFolder());
  try {
    folder_->publish({fileOf(state)});
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(
        fmt::format("{}. What the folder held is intact; mend that, and go on with --resume", error.what()));
  }
}

void Destination::saveResult(const Result& result, const Checkpoint& state, const Writer& writeOutcomes) const {
  if (folder_) {
    std::vector<ResultFile> files = {fileOf(state)};
    if (!result.ensemble.columns.empty()) std::ranges::copy(filesOf(result), std::back_inserter(files));
    for (ResultFile& file : files) {
      if (file.name == outcomesFileName && writeOutcomes) file.write = writeOutcomes;
    }
    folder_->publish(files);
  }
  if (!options_.saveNetwork.empty() && !result.networks.empty()) {
    saveNetwork(result.networks.begin()->second, options_.saveNetwork, options_.force);
  }
}

}  // namespace coevo
