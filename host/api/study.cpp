// readStudy() and writeStudy().
#include <fmt/format.h>

#include "coevo/coevo.hpp"
#include "plan/prepared_job.hpp"
#include "plan/run_setup.hpp"
#include "plan/sweep_setup.hpp"
#include "storage/record.hpp"
#include "storage/study_file.hpp"
#include "support/notes.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

Options repeat(std::string_view text, const fs::path& path, const Observer& observer) {
  const Record record = readRecord(text, path.string());
  if (record.version != version()) {
    tell(observer, fmt::format("{} is from coevo {}, and this is {}: the random numbers may differ", path.string(),
                               quote(record.version), version()));
  }
  return optionsToRepeat(record, path.parent_path());
}

}  // namespace

std::optional<Options> readStudy(const fs::path& path, const Observer& observer) {
  // A pipe can be read only once, so it is left to be a model.
  std::error_code absent;
  if (shippedText("models", path.string()) || !fs::is_regular_file(path, absent)) {
    return std::nullopt;
  }
  const std::string text = readText(path, "model or study file", mostBytesOfSettings).utf8;
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string_view::npos && text[first] == '{') return repeat(text, path, observer);
  return isStudy(text) ? std::optional(parseStudy(text, path)) : std::nullopt;
}

void writeStudy(const fs::path& path, const Options& options) {
  if (options.graph || !options.stateOf.empty())
    throw InputError("a study file cannot hold a graph or states; give them as files");
  if (options.vary.empty()) {
    const PreparedJob checked(optionsOfRun(options));
  } else {
    Options filledIn = options;
    planSweep(filledIn, {});
  }
  checkWritable("--save-study", path, options.force);
  try {
    writeWhole(path, [&](std::ostream& file) { file << formatStudy(options, path); });
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("cannot write the study file '{}': {}", path.string(), error.what()));
  }
}

}  // namespace coevo
