// Networks with their states, in forms that coevo, NetworkX, igraph and Gephi read.
#pragma once

#include "network/network.hpp"

namespace coevo {

/// The attribute of a graph that holds the version of this format.
inline constexpr std::string_view savedFormatKey = "coevoformat";

/// Whether the attribute is there. Throws InputError if it is of a later release.
bool isSavedFormat(std::string_view value, const std::string& file);

void writeGraphMl(std::ostream& stream, const Graph& graph);
void writeGml(std::ostream& stream, const Graph& graph);

/// Whether the file's name asks for GML, and not GraphML. Throws InputError if it asks for neither.
bool namesGml(const std::filesystem::path& path);

/// Without `force`, a file that is there must already hold this network. Throws std::runtime_error.
void saveNetwork(const Graph& graph, const std::filesystem::path& path, bool force);

/// Throws InputError if a label has a character that XML cannot hold.
void checkLabelsCanBeSaved(const std::vector<std::string>& labels);

}  // namespace coevo
