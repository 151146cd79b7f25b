#include "storage/packed_result.hpp"

#include <fmt/format.h>

#include <cereal/archives/portable_binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "coevo/error.hpp"

namespace coevo {

template <class Archive>
void serialize(Archive& archive, Graph& graph) {
  archive(graph.labels, graph.links, graph.states);
}

template <class Archive>
void serialize(Archive& archive, Table& table) {
  archive(table.columns, table.rows);
}

namespace {

constexpr std::uint32_t packedFormat = 2;

/// What format 2 has after the whole of format 1.
template <class Archive, class Networks, class OptionalGraph>
void transferTraitsOfGraphs(Archive& archive, Networks& networks, OptionalGraph& graph) {
  for (auto& [realization, network] : networks) archive(network.weights, network.kinds, network.attributes);
  if (graph) archive(graph->weights, graph->kinds, graph->attributes);
}

}  // namespace

const std::map<std::string, Table Result::*>& tablesByName() {
  static const std::map<std::string, Table Result::*> tables = {
      {"ensemble", &Result::ensemble}, {"meanfield", &Result::meanfield},   {"closures", &Result::closures},
      {"degrees", &Result::degrees},   {"branches", &Result::branches},     {"runs", &Result::runs},
      {"outcomes", &Result::outcomes}, {"histograms", &Result::histograms}, {"node_risk", &Result::nodeRisk}};
  return tables;
}

std::string packResult(const Result& result) {
  std::ostringstream stream;
  cereal::PortableBinaryOutputArchive archive(stream);
  const std::optional<Graph> graph = result.graph ? std::optional(*result.graph) : std::nullopt;
  archive(packedFormat, result.record, result.summary, result.networks, graph, std::uint64_t{tablesByName().size()});
  for (const auto& [name, table] : tablesByName()) archive(name, result.*table);
  transferTraitsOfGraphs(archive, result.networks, graph);
  return std::move(stream).str();
}

Result unpackResult(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  Result result;
  try {
    cereal::PortableBinaryInputArchive archive(stream);
    std::uint32_t format = 0;
    archive(format);
    if (format < 1 || format > packedFormat)
      throw InputError(
          fmt::format("this release reads pickled results of formats up to {}, not {}", packedFormat, format));
    std::optional<Graph> graph;
    std::uint64_t tables = 0;
    archive(result.record, result.summary, result.networks, graph, tables);
    for (std::string name; tables > 0; --tables) {
      archive(name);
      if (!tablesByName().contains(name)) throw InputError("the pickled result has a table of a later release");
      archive(result.*tablesByName().at(name));
    }
    if (format >= 2) transferTraitsOfGraphs(archive, result.networks, graph);
    if (graph) result.graph = std::make_shared<const Graph>(std::move(*graph));
  } catch (const cereal::Exception&) {
    throw InputError("the pickled result is cut short");
  }
  return result;
}

}  // namespace coevo
