#include "storage/resume.hpp"

#include <fmt/format.h>

#include "storage/file_names.hpp"
#include "storage/record.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {

std::optional<Checkpoint> checkpointIn(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / checkpointFileName;
  if (std::error_code absent; !std::filesystem::exists(path, absent)) return std::nullopt;
  return readCheckpoint(path);
}

std::optional<Resumed> resumeIn(const std::filesystem::path& folder, const std::string& record,
                                const Observer& observer) {
  std::optional<Checkpoint> found = checkpointIn(folder);
  if (!found) return std::nullopt;
  Checkpoint& checkpoint = *found;
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format("--resume: '{}' holds other work: {}. Give the options that it had, or another --out",
                                  folder.string(), cause));
  };
  const std::string difference = firstDifference(record, checkpoint.record, &Options::runs);
  if (!difference.empty()) throw refusal(difference);

  const Record before = readRecord(checkpoint.record, (folder / checkpointFileName).string());
  const std::int64_t runsBefore = before.options.runs.value();
  const Options now = readRecord(record, "").options;
  const std::int64_t runs = now.runs.value();
  if (runs < runsBefore) throw refusal(fmt::format("--runs is {}, was {}, and can only be raised", runs, runsBefore));
  const bool changesBudget = before.options.maxRuns && before.options.maxRuns != now.maxRuns;
  const bool addsRuns = runs > runsBefore || changesBudget;
  if (addsRuns && before.options.hysteresis) throw refusal("under --hysteresis, --runs cannot be raised");
  if (before.version != version()) {
    keepOnlyTheProcess(checkpoint);
    tell(observer,
         fmt::format("the checkpoint is from coevo {}, and this is {}: the result is as exact, but its random "
                     "numbers may differ from an unbroken run's",
                     quote(before.version), version()));
  }
  checkpoint.record = record;
  return Resumed{std::move(checkpoint), addsRuns};
}

}  // namespace coevo
