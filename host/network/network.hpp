// Networks from users' files and programs. docs/networks.md gives the formats.
#pragma once

#include "coevo/api/results.hpp"
#include "coevo/core/link.hpp"
#include "coevo/error.hpp"
#include "support/decoding.hpp"
#include "support/interruption.hpp"

namespace coevo {

/// A simple undirected graph. Nodes are numbered in the order that the file first names them.
struct Network {
  std::vector<std::string> labels;
  std::vector<Link> links;  ///< sorted, each with its lower end first
  /// By node, from an attribute named `state`; empty where there is none, and altogether if no node has one.
  std::vector<std::string> states;
  bool savedByCoevo = false;  ///< so `states` are a model's, and not, say, those of the USA
  std::uint32_t crc32 = 0;    ///< of the file's bytes
  std::string account;        ///< what was read, and what was left out
};

/// What a reader is told besides the text.
struct NetworkSource {
  std::string file;                       ///< for messages
  std::vector<std::string> columns = {};  ///< of an edge list's two ends: numbers from 1, or names
  std::uint64_t memory = UINT64_MAX;      ///< that the network may take
  Interruption interruption = {};
};

enum class NetworkFormat { EdgeList, MatrixMarket, Pajek, Gml, GraphMl };

// All throw InputError.
NetworkFormat recogniseFormat(std::string_view text, const std::string& file);
Network parseNetwork(const Text& text, const NetworkSource& source);
Network readNetwork(const std::filesystem::path& path, const std::vector<std::string>& columns,
                    const Interruption& interruption = {});
/// Its checksum is that of graphOf() it, as writeGraphMl() writes that.
Network adoptGraph(const Graph& graph, const Interruption& interruption = {});

Graph graphOf(const Network& network);

/// The number of nodes of each degree, up to the largest.
std::vector<double> degreeHistogram(const Network& network);

}  // namespace coevo
