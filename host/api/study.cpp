// readStudy() and writeStudy().
#include <fmt/format.h>

#include <algorithm>

#include "ensemble/prepared_job.hpp"
#include "steady/sweep_plan.hpp"
#include "study/record.hpp"
#include "study/study_file.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

Options repeat(std::string_view text, const fs::path& path, const Observer& observer) {
  Record record = readRecord(text, path.string());
  if (record.version != version() && observer.note) {
    observer.note(fmt::format("{} is from coevo {}, and this is {}: the random numbers may differ", path.string(),
                              quote(record.version), version()));
  }
  // The result may have been moved, with or without the network. The checksum guards against a namesake.
  fs::path& network = record.options.network;
  if (network.empty()) return record.options;
  for (const fs::path& place : {record.absoluteNetwork, network, path.parent_path() / network.filename(),
                                path.parent_path() / ".." / network.filename()}) {
    if (std::error_code absent; fs::exists(place, absent)) {
      network = fs::path(place);
      break;
    }
  }
  return record.options;
}

}  // namespace

std::optional<Options> readStudy(const fs::path& path, const Observer& observer) {
  // A pipe can be read only once, so it is left to be a model.
  std::error_code absent;
  if (std::ranges::count(shippedFiles("models"), path.string(), &ShippedFile::name) > 0 ||
      !fs::is_regular_file(path, absent)) {
    return std::nullopt;
  }
  const std::string bytes = readFile(path, "model or study file");
  const std::string_view text = plainText(bytes, path.string());
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string_view::npos && text[first] == '{') return repeat(text, path, observer);
  return isStudy(text) ? std::optional(parseStudy(text, path)) : std::nullopt;
}

void writeStudy(const fs::path& path, const Options& options) {
  if (options.vary.empty()) {
    const PreparedJob checked(options);
  } else {
    const SweepPlan checked(options, {});
  }
  if (std::error_code absent; fs::exists(fs::symlink_status(path, absent)) && !options.force) {
    throw InputError(
        fmt::format("'{}' already exists; choose another name, or replace it with --force", path.string()));
  }
  try {
    writeFile(path, formatStudy(options, path));
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("cannot write the study file '{}': {}", path.string(), error.what()));
  }
}

}  // namespace coevo
