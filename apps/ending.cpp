#include "ending.hpp"

#include <algorithm>
#include <iostream>

#include "console.hpp"

namespace coevo::app {
namespace {

void printResult(const Result& result) {
  const bool hasPrintedOutcomes = !result.outcomes.columns.empty();  // as they came
  for (const Table* table : {&result.nodeRisk, &result.ensemble, &result.branches}) {
    if (hasPrintedOutcomes || table->columns.empty()) continue;
    printTable(*table);
    break;
  }
  std::cerr << '\n' << result.summary;
}

bool hasFailedPoint(const Table& table) {
  if (std::ranges::count(table.columns, "status") == 0) return false;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (table.at(row, "status") == Table::Cell("failed")) return true;
  }
  return false;
}

}  // namespace

void printEnding(const Options& options, const std::function<Result(const Observer&)>& work) {
  Result result;
  try {
    result = withProgress(work);
  } catch (const SaveError& error) {
    printResult(error.result);
    throw;
  } catch (const Interrupted& error) {
    printResult(error.result);
    throw;
  }
  printResult(result);
  if (!options.saveNetwork.empty() && !result.networks.empty())
    printNote("\nThe network is in " + options.saveNetwork.string());
  if (!options.events.empty()) printNote("\nThe events are in " + options.events.string());
  if (!options.out.empty()) printWhereResultsAre(options.out);
  if (hasFailedPoint(result.ensemble))
    throw std::runtime_error("not every point could be run; the table has all that could");
}

}  // namespace coevo::app
