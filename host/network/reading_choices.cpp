#include "network/reading_choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::array<FormatNames, 15> allFormats = {{
    {NetworkFormat::EdgeList, "edge-list", "an edge list"},
    {NetworkFormat::AdjacencyList, "adjacency-list", "an adjacency list"},
    {NetworkFormat::AdjacencyMatrix, "adjacency-matrix", "an adjacency matrix"},
    {NetworkFormat::MatrixMarket, "matrix-market", "Matrix Market"},
    {NetworkFormat::Pajek, "pajek", "Pajek"},
    {NetworkFormat::Gml, "gml", "GML"},
    {NetworkFormat::GraphMl, "graphml", "GraphML"},
    {NetworkFormat::Gexf, "gexf", "GEXF"},
    {NetworkFormat::Json, "json", "JSON"},
    {NetworkFormat::Sif, "sif", "SIF"},
    {NetworkFormat::Dimacs, "dimacs", "DIMACS"},
    {NetworkFormat::Lgl, "lgl", "LGL"},
    {NetworkFormat::Tgf, "tgf", "TGF"},
    {NetworkFormat::Gdf, "gdf", "GDF"},
    {NetworkFormat::GraphsJl, "graphs-jl", "the format of Graphs.jl"},
}};

constexpr std::array<std::pair<std::string_view, std::optional<bool> Assumptions::*>, 4> allAssumptions = {{
    {"header", &Assumptions::header},
    {"comments", &Assumptions::comments},
    {"weights", &Assumptions::weights},
    {"missing", &Assumptions::missing},
}};

}  // namespace

const FormatNames& namesOf(NetworkFormat format) {
  return *std::ranges::find(allFormats, format, &FormatNames::format);
}

std::vector<std::string> formatFlags() {
  std::vector<std::string> flags(allFormats.size());
  std::ranges::transform(allFormats, flags.begin(), &FormatNames::flag);
  return flags;
}

NetworkFormat formatNamed(const std::string& flag) {
  const auto* const found = std::ranges::find(allFormats, lowerCase(flag), &FormatNames::flag);
  if (found == allFormats.end()) throw InputError("--format: " + unknownName("format", flag, formatFlags()));
  return found->format;
}

std::vector<std::string> assumptionWords() {
  std::vector<std::string> words;
  for (const auto& [word, member] : allAssumptions)
    words.insert(words.end(), {std::string(word), fmt::format("no-{}", word)});
  return words;
}

Assumptions assumptionsNamed(const std::vector<std::string>& words) {
  Assumptions assumed;
  for (const std::string_view word : words) {
    const bool holds = !word.starts_with("no-");
    const auto isNamed = [&](const auto& one) { return one.first == word.substr(holds ? 0 : 3); };
    const auto* const found = std::ranges::find_if(allAssumptions, isNamed);
    if (found == allAssumptions.end())
      throw InputError("--assume: " + unknownName("assumption", word, assumptionWords()));
    std::optional<bool>& value = assumed.*found->second;
    if (value == !holds) throw InputError(fmt::format("--assume has both {0} and no-{0}; keep one", found->first));
    value = holds;
  }
  return assumed;
}

InputError twoReadings(const std::string& place, const std::string& subject,
                       const std::vector<Alternative>& alternatives) {
  std::string text = fmt::format("{}: {} could be read in either of these ways. Choose one:", place, subject);
  std::size_t width = 0;
  for (const Alternative& one : alternatives) width = std::max(width, one.flag.size());
  for (const Alternative& one : alternatives) text += fmt::format("\n  {:{}}  {}", one.flag, width, one.reading);
  return InputError{text};
}

}  // namespace coevo
