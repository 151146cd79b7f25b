#include "storage/shards.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plan/grid.hpp"
#include "plan/scenario_setup.hpp"
#include "plan/shard.hpp"
#include "storage/file_names.hpp"
#include "support/notes.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

/// Each is a folder that was given, or one of those that it holds.
std::vector<fs::path> shardFolders(const std::vector<fs::path>& given, const fs::path& out) {
  std::vector<fs::path> folders;
  std::error_code absent;
  const auto hasCheckpoint = [&](const fs::path& folder) { return fs::exists(folder / checkpointFileName, absent); };
  for (const fs::path& folder : given) {
    if (!fs::is_directory(folder, absent)) throw InputError(fmt::format("'{}' is not a folder", folder.string()));
    if (hasCheckpoint(folder) && !fs::equivalent(folder, out, absent)) {
      folders.push_back(folder);
      continue;
    }
    std::vector<fs::path> inner(fs::directory_iterator(folder, absent), {});
    std::erase_if(inner, [&](const fs::path& one) { return !hasCheckpoint(one) || fs::equivalent(one, out, absent); });
    std::ranges::sort(inner);
    folders.insert(folders.end(), inner.begin(), inner.end());
  }
  if (folders.empty()) throw InputError("there is no shard in the folders given; make them with --shard K/N and --out");
  return folders;
}

bool isFinished(const Checkpoint& part, const Options& options, const Shard& shard) {
  if (options.vary.empty()) return part.run.finished() == shard.shareOf(options.runs.value());
  return part.sweep.finishedPoints() == shard.shareOf(Grid(options.vary, chooseModel(options)).size());
}

bool haveTheSameRules(const Checkpoint& one, const Checkpoint& other, const Options& options) {
  if (one.rateReading == other.rateReading) return true;
  const auto isGeneral = [](const RuleSpec& rule) { return rule.general.has_value(); };
  return std::ranges::equal(chooseModel(options, one.rateReading).rules, chooseModel(options, other.rateReading).rules,
                            {}, isGeneral, isGeneral);
}

void addShard(Checkpoint& sum, Checkpoint& part) {
  sum.seconds += part.seconds;
  sum.run.begun += part.run.begun;
  sum.run.leftOut += part.run.leftOut;
  sum.run.totals.mostSeries = std::max(sum.run.totals.mostSeries, part.run.totals.mostSeries);
  sum.run.totals.add(part.run.totals);
  sum.run.series.merge(part.run.series);
  sum.run.networks.merge(part.run.networks);
  sum.sweep.points.merge(part.sweep.points);
}

void refuseMissingShards(const std::map<std::uint64_t, fs::path>& found, std::uint64_t count) {
  constexpr std::size_t mostNamed = 50;
  std::vector<std::string> missing;
  for (std::uint64_t index = 0; index < count && missing.size() < mostNamed; ++index) {
    if (!found.contains(index)) missing.push_back(fmt::format("{}/{}", index + 1, count));
  }
  if (missing.empty()) return;
  throw InputError(fmt::format("missing {}: {}{}", counted(count - found.size(), "shard"), fmt::join(missing, ", "),
                               count - found.size() > mostNamed ? " and more" : ""));
}

}  // namespace

JoinedShards joinShards(const std::vector<fs::path>& folders, const fs::path& out, const Observer& observer) {
  std::map<std::uint64_t, fs::path> found;
  Checkpoint sum;
  Observations observed;
  Record first;
  for (const fs::path& folder : shardFolders(folders, out)) {
    Checkpoint part = readCheckpoint(folder / checkpointFileName);
    const Record record = readRecord(part.record, folder.string());
    if (record.options.shard.empty())
      throw InputError(fmt::format("'{}' is a whole result, and not a shard", folder.string()));
    const Shard shard(record.options.shard);
    if (!found.empty()) {
      std::string difference = firstDifference(part.record, sum.record, &Options::shard);
      if (shard.count != Shard(first.options.shard).count)
        difference = fmt::format("one is shard {}, and the other {}", shard.text(), first.options.shard);
      if (difference.empty() && !haveTheSameRules(part, sum, record.options))
        difference = "their releases read a rate of the model differently; run the older shard again with --force";
      if (!difference.empty()) {
        throw InputError(fmt::format("'{}' does not belong with '{}': {}", folder.string(),
                                     found.begin()->second.string(), difference));
      }
      if (record.version != first.version)
        tell(observer,
             fmt::format("shard {} is from another version of coevo, whose random numbers may differ", shard.text()));
    }
    if (const auto [earlier, isNew] = found.emplace(shard.index, folder); !isNew) {
      throw InputError(fmt::format("shard {} is repeated: in '{}' and in '{}'", shard.text(), earlier->second.string(),
                                   folder.string()));
    }
    if (!isFinished(part, record.options, shard)) {
      throw InputError(fmt::format("shard {}, in '{}', is not finished; give its command again with --resume",
                                   shard.text(), folder.string()));
    }
    observed.add(part.observed);
    if (found.size() > 1) {
      addShard(sum, part);
    } else {
      sum = std::move(part);
      first = record;
    }
  }
  refuseMissingShards(found, Shard(first.options.shard).count);

  sum.observed = std::move(observed);
  Options whole = optionsToRepeat(first, found.at(0));
  whole.shard.clear();
  return {first.command, std::move(whole), std::move(sum), {first.work.backend, counted(found.size(), "shard")}};
}

}  // namespace coevo
