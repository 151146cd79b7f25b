// What a user can say about a network file where its text leaves more than one reading, and the error that asks for it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coevo/error.hpp"

namespace coevo {

enum class NetworkFormat {
  EdgeList,
  AdjacencyList,
  AdjacencyMatrix,
  MatrixMarket,
  Pajek,
  Gml,
  GraphMl,
  Gexf,
  Json,
  Sif,
  Dimacs,
  Lgl,
  Tgf,
  Gdf,
  GraphsJl,
};

struct FormatNames {
  NetworkFormat format;
  std::string_view flag;   ///< after --format
  std::string_view words;  ///< in a sentence
};

const FormatNames& namesOf(NetworkFormat format);
std::vector<std::string> formatFlags();
/// Throws InputError.
NetworkFormat formatNamed(const std::string& flag);

/// Each is unset unless the user has said so.
struct Assumptions {
  std::optional<bool> header = {};    ///< the first row is no link
  std::optional<bool> comments = {};  ///< a line that begins with # or % is one
  std::optional<bool> weights = {};   ///< a link whose weight is 0 is none
  std::optional<bool> missing = {};   ///< a label such as NA is a missing value
};

/// Those of --assume: header, no-header and so on.
std::vector<std::string> assumptionWords();
/// Throws InputError.
Assumptions assumptionsNamed(const std::vector<std::string>& words);

struct Alternative {
  std::string reading;
  std::string flag;  ///< that chooses it
};

/// Says that `subject` could be read in each of these ways.
InputError twoReadings(const std::string& place, const std::string& subject,
                       const std::vector<Alternative>& alternatives);

}  // namespace coevo
