// The names of the files in a result's folder.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace coevo {

inline constexpr std::string_view recordFileName = "run.json";
inline constexpr std::string_view checkpointFileName = "checkpoint.coevo";
inline constexpr std::string_view outcomesFileName = "outcomes.csv";
/// Of a graph that was given in memory.
inline constexpr std::string_view graphFileName = "network.graphml";

inline std::string networkFileName(std::int64_t realization) {
  return "network-" + std::to_string(realization) + ".graphml";
}

}  // namespace coevo
