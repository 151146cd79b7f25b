#include "storage/resume.hpp"

#include <fmt/format.h>

#include "model/model.hpp"
#include "storage/file_names.hpp"
#include "storage/record.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

/// A plain rate in the shares is several of the engine's rules, and a general one is a single rule.
bool numbersRulesOtherwise(const std::string& release, const Model& model) {
  if (release.starts_with("0.9.") || release == "0.10.0" || release == "0.10.1") return model.hasNewlyGeneralRate;
  const bool isEarlier = release.size() > 3 && release.starts_with("0.") && release[3] == '.';
  return isEarlier && model.hasNewlyPlainRate;
}

}  // namespace

std::optional<Resumed> resumeIn(const std::filesystem::path& folder, const std::string& record,
                                const Observer& observer) {
  const std::filesystem::path path = folder / checkpointFileName;
  if (std::error_code absent; !std::filesystem::exists(path, absent)) return std::nullopt;
  Checkpoint checkpoint = readCheckpoint(path);
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format("--resume: '{}' holds other work: {}. Give the options that it had, or another --out",
                                  folder.string(), cause));
  };
  const std::string difference = firstDifference(record, checkpoint.record, &Options::runs);
  if (!difference.empty()) throw refusal(difference);

  const Record before = readRecord(checkpoint.record, path.string());
  const std::int64_t runsBefore = before.options.runs.value();
  const Options now = readRecord(record, "").options;
  const std::int64_t runs = now.runs.value();
  if (runs < runsBefore) throw refusal(fmt::format("--runs is {}, was {}, and can only be raised", runs, runsBefore));
  const bool changesBudget = before.options.maxRuns && before.options.maxRuns != now.maxRuns;
  const bool addsRuns = runs > runsBefore || changesBudget;
  if (addsRuns && before.options.hysteresis) throw refusal("under --hysteresis, --runs cannot be raised");
  if (before.version != version()) {
    if (holdsFirings(checkpoint) && numbersRulesOtherwise(before.version, parseModel(now.modelText, now.model))) {
      throw InputError(
          fmt::format("--resume: coevo {0} counts the events of this model's rates in the shares in another way, so "
                      "its outcomes cannot be carried on. Finish the run with {0}, or give another --out",
                      quote(before.version)));
    }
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
