// Finds what stands above the body of a table: titles, and a header.
#pragma once

#include "network/network.hpp"
#include "network/tables/sample.hpp"

namespace coevo {

struct Heading {
  std::size_t rows = 0;           ///< titles, and last the header unless that is a comment
  Fields names;                   ///< of the columns, or none
  std::size_t lineOfComment = 0;  ///< if the header is one

  std::uint64_t count = 0;  ///< of the nodes, if the header gives that in place of names

  bool lastRowIsHeader() const { return count > 0 || (!names.empty() && lineOfComment == 0); }
};

/// It takes a row for a header only on evidence: its words, or how it differs from the rows below. A first row that
/// shows neither is left in the body. Throws InputError if --columns names what no header has.
Heading findHeading(const Sample& sample, const NetworkSource& source);

class NetworkBuilder;

/// Moves past the heading, and says so in the account.
void skipHeading(Rows& rows, const Heading& heading, NetworkBuilder& builder);

}  // namespace coevo
