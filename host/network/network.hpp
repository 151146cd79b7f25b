// Networks and states from users' files. docs/files.md gives the formats.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "coevo/engine/realization.hpp"
#include "model/model.hpp"

namespace coevo {

/// A simple undirected graph. Nodes are numbered in the order that the file first names them.
struct Network {
  std::vector<std::string> labels;
  std::vector<engine::Link> links;
  std::uint32_t crc32 = 0;  ///< of the file's bytes
  std::string account;      ///< what was read, and what was left out
};

/// `file` names the bytes in errors. Throws InputError.
Network parseEdgeList(std::string_view bytes, const std::string& file);

/// The number of nodes of each degree, up to the largest.
inline std::vector<double> degreeHistogram(const Network& network) {
  std::vector<engine::u32> degrees(network.labels.size());
  for (const engine::Link link : network.links) {
    ++degrees[link.first];
    ++degrees[link.second];
  }
  std::vector<double> nodes;
  for (const engine::u32 degree : degrees) {
    if (degree >= nodes.size()) nodes.resize(degree + 1);
    ++nodes[degree];
  }
  return nodes;
}

/// A state for every node, from rows of label and state. Throws InputError.
std::vector<State> parseStates(std::string_view bytes, const std::string& file, const Network& network,
                               const Model& model);

}  // namespace coevo
