#include "storage/result_files.hpp"

#include "network/saved_network.hpp"
#include "plan/scenario_setup.hpp"
#include "storage/file_names.hpp"
#include "storage/record.hpp"
#include "storage/result_table.hpp"

namespace coevo {
namespace {

struct ResultTable {
  std::string_view file;
  Table Result::*member;
};

std::vector<ResultTable> tablesOf(Command command, const Options& options) {
  std::vector<ResultTable> tables;
  if (command != Command::Branch) {
    tables.push_back({"ensemble.csv", &Result::ensemble});
    tables.push_back({"meanfield.csv", &Result::meanfield});
    tables.push_back({"closures.csv", &Result::closures});
  }
  if (options.degrees) tables.push_back({"degrees.csv", &Result::degrees});
  if (options.keepRuns) tables.push_back({"runs.csv", &Result::runs});
  if (command == Command::Run && options.outcomes) {
    tables.push_back({outcomesFileName, &Result::outcomes});
    tables.push_back({"histograms.csv", &Result::histograms});
  }
  if (options.nodeRisk) tables.push_back({"node_risk.csv", &Result::nodeRisk});
  if (command == Command::Branch || options.hysteresis) tables.push_back({"branches.csv", &Result::branches});
  return tables;
}

Table loadTable(const std::filesystem::path& path, bool isSweep) {
  return parseResultTable(readText(path, "result table", mostBytesOfData()).utf8, path, isSweep);
}

/// `wanted` says which traits it has.
Graph loadGraph(const std::filesystem::path& path, WantedTraits wanted) {
  if (wanted.weights != WantedTraits::None) wanted.weights = WantedTraits::AsGiven;
  return graphOf(readNetwork(path, {.file = "", .assumed = {.weights = false}, .wanted = std::move(wanted)}));
}

}  // namespace

std::vector<std::string> fileNamesOf(Command command, const Options& options) {
  std::vector<std::string> names;
  for (const ResultTable& table : tablesOf(command, options)) names.emplace_back(table.file);
  for (const std::int64_t realization : options.keepNetworks) names.push_back(networkFileName(realization));
  if (options.graph) names.emplace_back(graphFileName);
  names.emplace_back(recordFileName);
  names.emplace_back(checkpointFileName);
  return names;
}

std::vector<ResultFile> filesOf(const Result& result) {
  const Record record = readRecord(result.record, "the result's record");
  std::vector<ResultFile> files;
  for (const ResultTable& table : tablesOf(record.command, record.options)) {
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
                     [&result, wanted = wantedTraits(chooseModel(record.options), record.options)](std::ostream& file) {
                       writeGraphMl(file, graphOf(adoptGraph(*result.graph, {}, wanted)));
                     }});
  }
  files.push_back({std::string(recordFileName), [&result](std::ostream& file) { file << result.record; }});
  return files;
}

Result loadTables(const std::filesystem::path& folder) {
  Result result;
  result.record = readText(folder / recordFileName, "record", mostBytesOfData()).utf8;
  const Record record = readRecord(result.record, (folder / recordFileName).string());
  for (const ResultTable& table : tablesOf(record.command, record.options)) {
    if (table.file != outcomesFileName)
      result.*table.member = loadTable(folder / table.file, !record.options.vary.empty());
  }
  return result;
}

Result loadResult(const std::filesystem::path& folder) {
  Result result = loadTables(folder);
  const Record record = readRecord(result.record, "");
  if (record.command == Command::Run && record.options.outcomes)
    result.outcomes = loadTable(folder / outcomesFileName, false);
  for (const std::int64_t realization : record.options.keepNetworks) {
    const std::filesystem::path path = folder / networkFileName(realization);
    std::error_code absent;
    if (!record.work.finished || std::filesystem::exists(path, absent))
      result.networks[realization] = loadGraph(path, wantedTraits(chooseModel(record.options), {}));
  }
  if (record.options.network == graphFileName && !record.absolutePaths.contains(&optionOf(&Options::network))) {
    result.graph = std::make_shared<const Graph>(
        loadGraph(folder / graphFileName, wantedTraits(chooseModel(record.options), record.options)));
  }
  return result;
}

}  // namespace coevo
