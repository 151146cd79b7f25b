// Networks from users' files and programs. docs/networks.md gives the formats.
#pragma once

#include "coevo/api/results.hpp"
#include "coevo/core/link.hpp"
#include "coevo/error.hpp"
#include "network/reading_choices.hpp"
#include "support/decoding.hpp"
#include "support/interruption.hpp"

namespace coevo {

/// A simple undirected graph. Nodes are numbered in the order that the file first names them.
struct Network {
  std::vector<std::string> labels;
  std::vector<Link> links;  ///< sorted, each with its lower end first
  /// By node, from an attribute named `state`; empty where there is none, and altogether if no node has one.
  std::vector<std::string> states;
  /// Likewise, where a file gives a node both an id and a name: the one that is not its label.
  std::vector<std::string> otherNames;
  bool savedByCoevo = false;  ///< so `states` are a model's, and not, say, those of the USA
  std::uint32_t crc32 = 0;    ///< of the file's bytes
  std::string account;        ///< what was read, and what was left out

  // For those who want to check the reading.
  std::optional<NetworkFormat> format;
  std::vector<Link> firstLinks;  ///< as the file has them
  std::vector<std::string> nodeAttributes, linkAttributes;
};

/// What a reader is told besides the text.
struct NetworkSource {
  std::string file;                       ///< for messages, and for its ending
  std::vector<std::string> columns = {};  ///< of an edge list's two ends: numbers from 1, or names
  std::uint64_t memory = UINT64_MAX;      ///< that the network may take
  Interruption interruption = {};
  std::optional<NetworkFormat> format = {};
  Assumptions assumed = {};
};

// All throw InputError.
Network parseNetwork(const Text& text, const NetworkSource& source);
/// Fills in the source's `file` and `memory`.
Network readNetwork(const std::filesystem::path& path, NetworkSource source);
/// Its checksum is that of graphOf() it, as writeGraphMl() writes that.
Network adoptGraph(const Graph& graph, const Interruption& interruption = {});

Graph graphOf(const Network& network);

/// By node.
std::vector<u32> degreesOf(const Network& network);
/// The number of nodes of each degree, up to the largest.
std::vector<double> degreeHistogram(const Network& network);

/// Such as "5 nodes and 1 link".
std::string sizeOf(const Network& network);

}  // namespace coevo
