#include "output/result_folder.hpp"

#include <fmt/format.h>

#include <list>

#include "checkpoint/checkpoint.hpp"
#include "network/saved_network.hpp"
#include "study/record.hpp"

namespace coevo {

namespace fs = std::filesystem;

std::string networkFileName(std::int64_t realization) { return fmt::format("network-{}.graphml", realization); }

std::vector<ResultTable> tablesOf(const Options& options, bool isBranch) {
  std::vector<ResultTable> tables;
  if (!isBranch)
    tables = {{"ensemble.csv", &Result::ensemble},
              {"meanfield.csv", &Result::meanfield},
              {"closures.csv", &Result::closures}};
  if (options.degrees) tables.push_back({"degrees.csv", &Result::degrees});
  if (options.keepRuns) tables.push_back({"runs.csv", &Result::runs});
  if (isBranch || options.hysteresis) tables.push_back({"branches.csv", &Result::branches});
  return tables;
}

std::vector<std::string> filesOf(const Options& options, bool isBranch) {
  std::vector<std::string> names;
  for (const ResultTable& table : tablesOf(options, isBranch)) names.emplace_back(table.file);
  for (const std::int64_t realization : options.keepNetworks) names.push_back(networkFileName(realization));
  if (options.graph) names.emplace_back(graphFileName);
  names.emplace_back(recordFileName);
  names.emplace_back(Checkpoint::fileName);
  return names;
}

std::vector<ResultFile> filesOf(const Result& result) {
  const Record record = readRecord(result.record, "the result's record");
  std::vector<ResultFile> files;
  for (const ResultTable& table : tablesOf(record.options, record.isBranch)) {
    files.push_back(
        {std::string(table.file), [&result, table](std::ostream& file) { writeCsv(file, result.*table.member); }});
  }
  for (const auto& network : result.networks) {
    checkLabelsCanBeSaved(network.second.labels);
    files.push_back(
        {networkFileName(network.first), [&network](std::ostream& file) { writeGraphMl(file, network.second); }});
  }
  if (result.graph) {
    checkLabelsCanBeSaved(result.graph->labels);
    files.push_back({std::string(graphFileName),
                     [&result](std::ostream& file) { writeGraphMl(file, graphOf(adoptGraph(*result.graph))); }});
  }
  files.push_back({std::string(recordFileName), [&result](std::ostream& file) { file << result.record; }});
  return files;
}

ResultFolder::ResultFolder(fs::path path, const Observer& observer) : path_(std::move(path)) {
  try {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error) throw std::runtime_error(error.message());
    lock_.emplace(path_, observer);
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("--out: cannot write in '{}': {}", path_.string(), error.what()));
  }
}

void ResultFolder::reserve(const std::vector<std::string>& names, bool replaces, bool triedToResume) const {
  std::error_code absent;
  const bool canResume = fs::exists(path_ / Checkpoint::fileName, absent);
  for (const std::string& name : names) {
    const fs::path file = path_ / name;
    if (fs::is_directory(fs::symlink_status(file, absent)))
      throw InputError(fmt::format("--out: '{}' is a folder", file.string()));
    if (fs::exists(fs::symlink_status(file, absent)) && !replaces) {
      throw InputError(fmt::format("--out: '{}' already exists{}; choose another folder, {}or replace it with --force",
                                   file.string(), triedToResume ? ", with no checkpoint to go on from" : "",
                                   canResume ? "go on or add realizations with --resume, " : ""));
    }
    Draft::removeStale(file);
  }
  checkWritable("--out", path_ / ".probe", true);
}

void ResultFolder::publish(const std::vector<ResultFile>& files) const {
  try {
    std::list<Draft> drafts;
    for (const ResultFile& file : files) drafts.emplace_back(path_ / file.name, file.write);
    // An earlier record must not stand for new tables, even for a moment.
    if (files.back().name == recordFileName) fs::remove(path_ / recordFileName);
    for (const Draft& draft : drafts) draft.publish();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("cannot save the {} in '{}': {}", files.size() > 1 ? "results" : "checkpoint",
                                         path_.string(), error.what()));
  }
}

}  // namespace coevo
