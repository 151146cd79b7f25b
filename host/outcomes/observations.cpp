#include "outcomes/observations.hpp"

namespace coevo {

void Observations::add(const Observations& shard) {
  firings.resize(std::max(firings.size(), shard.firings.size()));
  for (std::size_t i = 0; i < shard.firings.size(); ++i) {
    firings[i] = {firings[i].sum + shard.firings[i].sum, firings[i].squares + shard.firings[i].squares};
  }
  distributions.resize(std::max(distributions.size(), shard.distributions.size()));
  for (std::size_t i = 0; i < shard.distributions.size(); ++i) distributions[i].add(shard.distributions[i]);
  finalStates.resize(std::max(finalStates.size(), shard.finalStates.size()));
  for (std::size_t i = 0; i < shard.finalStates.size(); ++i) finalStates[i] += shard.finalStates[i];

  if (!shard.outcomes) return;
  if (!outcomes) outcomes = std::make_shared<RowFile>(shard.outcomes->width());
  shard.outcomes->forEachRow([&](RowFile::Words row) { outcomes->put(row.front(), row); });
}

}  // namespace coevo
