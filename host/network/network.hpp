// Networks from users' files and programs. docs/networks.md gives the formats.
#pragma once

#include <map>

#include "coevo/api/results.hpp"
#include "coevo/core/link.hpp"
#include "coevo/core/traits.hpp"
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

  // As far as they were wanted.
  std::vector<double> weights;      ///< by link
  std::vector<LinkKind> linkKinds;  ///< likewise
  std::vector<std::string> kindNames;
  std::map<std::string, std::vector<double>> attributes;  ///< by node; NaN where one has no number

  // For those who want to check the reading.
  std::optional<NetworkFormat> format;
  std::vector<Link> firstLinks;  ///< as the file has them
  std::vector<std::string> nodeAttributes, linkAttributes;
};

/// What a model needs beside the nodes and links. With none of it, all such values are passed over.
struct WantedTraits {
  enum Weights { None, AsGiven, Summed, Counted };  ///< the last two over the rows that repeat a link
  Weights weights = None;
  std::string weightColumn = {}, kindColumn = {};  ///< empty for the usual ones
  std::vector<std::string> kinds = {};
  std::vector<std::string> attributes = {};

  bool ofLinks() const { return weights != None || !kinds.empty(); }
};

/// What a reader is told besides the text.
struct NetworkSource {
  std::string file;                       ///< for messages, and for its ending
  std::vector<std::string> columns = {};  ///< of an edge list's two ends: numbers from 1, or names
  std::uint64_t memory = UINT64_MAX;      ///< that the network may take
  Interruption interruption = {};
  std::optional<NetworkFormat> format = {};
  Assumptions assumed = {};
  WantedTraits wanted = {};
};

// All throw InputError.
Network parseNetwork(const Text& text, const NetworkSource& source);
/// Fills in the source's `file` and `memory`.
Network readNetwork(const std::filesystem::path& path, NetworkSource source);
/// Its checksum is that of graphOf() it, as writeGraphMl() writes that.
Network adoptGraph(const Graph& graph, const Interruption& interruption = {}, const WantedTraits& wanted = {});

Graph graphOf(const Network& network);

/// By node.
std::vector<u32> degreesOf(const Network& network);
/// The number of nodes of each degree, up to the largest.
std::vector<double> degreeHistogram(const Network& network);

/// Such as "5 nodes and 1 link".
std::string sizeOf(const Network& network);

}  // namespace coevo
