// count().
#include "coevo/coevo.hpp"
#include "execution/executor_choice.hpp"
#include "plan/prepared_job.hpp"

namespace coevo {

Table count(const Options& options, const Observer& observer) {
  if (options.network.empty() && !options.graph && options.generator.empty() && options.degreeFile.empty()) {
    throw InputError("count needs --network, --generator or --degree-file");
  }
  Options atStart = options;
  atStart.tEnd = 0;
  atStart.runs = 1;
  atStart.method = "leap";  // needs the least memory
  const auto [scenario, measurements, outcomes, job] = PreparedJob(atStart, observer);
  const engine::Totals totals = chooseExecutor(job, hardwareOf(options), observer)->sum({0, 1}, {});

  Table table{{}, {{}}};
  for (const NamedChain& column : measurements.columns) {
    table.columns.push_back(column.name);
    table.rows[0].emplace_back(totals.sums[measurements.indexOf(column.chain)].low);
  }
  return table;
}

}  // namespace coevo
