// A reader for each format that is no plain table. All throw InputError.
#pragma once

#include "network/network.hpp"

namespace coevo {

Network parseMatrixMarket(std::string_view text, const NetworkSource& source);
Network parsePajek(std::string_view text, const NetworkSource& source);
Network parseGml(std::string_view text, const NetworkSource& source);
Network parseGraphMl(std::string_view text, const NetworkSource& source);
Network parseGexf(std::string_view text, const NetworkSource& source);
Network parseJsonGraph(std::string_view text, const NetworkSource& source);
Network parseSif(std::string_view text, const NetworkSource& source);
Network parseDimacs(std::string_view text, const NetworkSource& source);
Network parseLgl(std::string_view text, const NetworkSource& source);
Network parseTgf(std::string_view text, const NetworkSource& source);
Network parseGdf(std::string_view text, const NetworkSource& source);
Network parseGraphsJl(std::string_view text, const NetworkSource& source);

// These formats have no mark of their own, and could pass for a table. `isNamedSo` says that the file's name has their
// ending.
bool isBareMatrixMarket(std::string_view text, bool isNamedSo);
bool isSif(std::string_view text, bool isNamedSo);
bool isTgf(std::string_view text);
/// Throws InputError if it might be that or an edge list.
bool isLgl(std::string_view text, bool isNamedSo, const std::string& file);

}  // namespace coevo
