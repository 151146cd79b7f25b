// load() and save().
#include <algorithm>

#include "coevo/coevo.hpp"
#include "report/report.hpp"
#include "storage/file_names.hpp"
#include "storage/result_files.hpp"

namespace coevo {

Result load(const std::filesystem::path& folder) { return loadResult(folder); }

void save(const Result& result, const std::filesystem::path& folder, bool force, const Observer& observer) {
  if (!result.outcomes.columns.empty() && result.outcomes.rows.empty()) {
    throw InputError(
        "the result's outcomes went to the observer, so it cannot be saved whole; give Options::out to run()");
  }
  const std::vector<ResultFile> files = filesOf(result);
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(), &ResultFile::name);
  names.emplace_back(checkpointFileName);
  const ResultFolder target(folder, observer);
  target.reserve(names, force);
  target.publish(files);
  std::filesystem::remove(folder / checkpointFileName);  // of the result that was replaced
  drawReport(result, folder, force, observer);
}

}  // namespace coevo
