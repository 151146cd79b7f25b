// load() and save().
#include <algorithm>

#include "checkpoint/checkpoint.hpp"
#include "output/result_folder.hpp"
#include "report/report.hpp"
#include "report/stored_result.hpp"

namespace coevo {
namespace {

Graph loadGraph(const std::filesystem::path& path) { return graphOf(readNetwork(path, {})); }

}  // namespace

Result load(const std::filesystem::path& folder) {
  Result result = loadTables(folder);
  const Record record = readRecord(result.record, "");
  for (const std::int64_t realization : record.options.keepNetworks) {
    const std::filesystem::path path = folder / networkFileName(realization);
    std::error_code absent;
    if (!record.work.finished || std::filesystem::exists(path, absent)) result.networks[realization] = loadGraph(path);
  }
  if (record.options.network == graphFileName && record.absoluteNetwork.empty()) {
    result.graph = std::make_shared<const Graph>(loadGraph(folder / graphFileName));
  }
  return result;
}

void save(const Result& result, const std::filesystem::path& folder, bool force, const Observer& observer) {
  const std::vector<ResultFile> files = filesOf(result);
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(), &ResultFile::name);
  names.emplace_back(Checkpoint::fileName);
  const ResultFolder target(folder, observer);
  target.reserve(names, force);
  target.publish(files);
  std::filesystem::remove(folder / Checkpoint::fileName);  // of the result that was replaced
  drawReport(result, folder, force, observer);
}

}  // namespace coevo
