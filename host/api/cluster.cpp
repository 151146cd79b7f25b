// onCluster().
#include "execution/mpi/cluster.hpp"

#include <fstream>

#include "coevo/coevo.hpp"
#include "execution/executor_choice.hpp"
#include "execution/mpi/serving.hpp"
#include "plan/option.hpp"
#include "support/files.hpp"
#include "support/shipped.hpp"

namespace coevo {
namespace {

/// The model or study, and the files that the options or that study name. Throws InputError.
std::vector<std::filesystem::path> inputFilesOf(const Options& options) {
  std::vector<std::filesystem::path> files;
  const auto addThoseOf = [&](const Options& some) {
    if (some.modelText.empty() && !shippedText("models", some.model)) files.emplace_back(some.model);
    for (const Option& option : optionTable()) {
      if (option.checksum != nullptr && option.isSet(some)) files.push_back(some.*std::get<PathMember>(option.member));
    }
  };
  addThoseOf(options);
  if (const std::optional<Options> study = readStudy(options.model)) addThoseOf(*study);
  return files;
}

/// A pipe is left unread, since only one rank could have its bytes.
std::optional<std::uint32_t> checksumOfInputs(const Options& options) {
  std::vector<std::filesystem::path> files;
  try {
    files = inputFilesOf(options);
  } catch (const InputError&) {
    return std::nullopt;  // whoever leads will name the cause
  }
  bool hasAll = true;
  const std::uint32_t checksum = checksumOf([&](std::ostream& sink) {
    for (const std::filesystem::path& path : files) {
      std::error_code absent;
      hasAll = hasAll && (path == standardInput || std::filesystem::exists(path, absent));
      if (!std::filesystem::is_regular_file(path, absent)) continue;
      std::ifstream file(path, std::ios::binary);
      if (file.peek() != EOF) sink << file.rdbuf();
    }
  });
  return hasAll ? std::optional(checksum) : std::nullopt;
}

RankDigest rankDigestOf(const Options& options) {
  std::error_code noFolder;
  const std::filesystem::path folder = std::filesystem::current_path(noFolder);
  return {digestOf(options), checksumOf([&](std::ostream& sink) { sink << folder; }), checksumOfInputs(options)};
}

}  // namespace

void onCluster(const Options& options, const std::function<void()>& lead, const Observer& observer) {
  if (!options.shard.empty()) return lead();
  const std::unique_ptr<Cluster> cluster = Cluster::join([&] { return rankDigestOf(options); }, observer);
  if (!cluster || cluster->slot().rank == 0) return lead();
  serveFirstRank(cluster->messenger(),
                 [&](const engine::Job& job) { return chooseExecutor(job, hardwareOf(options), {}); });
}

}  // namespace coevo
