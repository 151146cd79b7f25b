// score(): further closures on a stored result.
#include <fmt/format.h>

#include "coevo/coevo.hpp"
#include "report/stored_result.hpp"
#include "results/closure_scores.hpp"
#include "storage/result_files.hpp"

namespace coevo {
namespace {

/// The columns of means, by their chains.
std::map<Chain, Column> countsOf(const StoredResult& stored) {
  const Table& ensemble = stored.tables.ensemble;
  std::map<Chain, Column> counts;
  for (const std::string& name : ensemble.columns) {
    if (!name.ends_with("_se")) continue;
    const std::string chain = name.substr(0, name.size() - 3);
    try {
      counts.emplace(stored.model.chain(chain), Column(ensemble, chain));
    } catch (const InputError&) {
      break;  // the chains come first, and other means after them
    }
  }
  return counts;
}

Table scoreIn(const Result& result, const std::filesystem::path& folder, const std::vector<std::string>& closures) {
  const StoredResult stored(result, folder);
  if (stored.record.isBranch()) throw InputError("the result holds branches, and no simulated counts");
  Model model = stored.model;
  for (const std::string& closure : closures) model.addUsersClosure(closure);
  // The model's own have their scores already, or were left out by --count.
  model.closures.erase(model.closures.begin(), model.closures.begin() + std::ssize(stored.model.closures));
  const std::map<Chain, Column> counts = countsOf(stored);
  for (const NamedChain& needed : model.closureChains()) {
    if (counts.contains(needed.chain)) continue;
    if (!stored.countsAll()) {
      throw InputError(
          fmt::format("the result does not hold {}, since it was made with --count {}; simulate again without that, "
                      "and with this --closure",
                      needed.name, stored.record.options.count));
    }
    throw InputError(fmt::format(
        "the result does not hold {0}; simulate again with this --closure, or with --chains {0}", needed.name));
  }

  Table table = result.closures;
  const std::size_t leading = stored.isSweep() ? stored.axes.size() : 1;
  for (std::size_t row = 0; row < result.ensemble.rows.size(); ++row) {
    Values given = stored.record.options.parameters;
    std::int64_t nodes = stored.record.nodes;
    for (const Axis& axis : stored.axes) {
      const double value = Column(result.ensemble, axis.name).number(row);
      if (std::ranges::count(model.parameterNames(), axis.name) > 0) given[axis.name] = value;
      if (axis.name == axisOfNodes) nodes = std::llround(value);
    }
    const Values parameters = model.parameterValues(given, nodes);
    const auto countOf = [&](const Chain& chain) { return counts.at(chain).number(row); };
    for (const Closure& closure : model.closures) {
      for (const Relation& relation : closure.relations) {
        const Score score = scoreRelation(relation, parameters, countOf);
        const auto place = result.ensemble.rows[row].begin();
        auto& cells = table.rows.emplace_back(place, place + static_cast<std::ptrdiff_t>(leading));
        std::ranges::copy(closureCells(closure, relation, score, {}), std::back_inserter(cells));
        cells.resize(table.columns.size());  // an earlier release's table has fewer
      }
    }
  }
  return table;
}

}  // namespace

Table score(const std::filesystem::path& folder, const std::vector<std::string>& closures) {
  return scoreIn(loadTables(folder), folder, closures);
}

Table scoreResult(const Result& result, const std::vector<std::string>& closures) {
  return scoreIn(result, "", closures);
}

}  // namespace coevo
