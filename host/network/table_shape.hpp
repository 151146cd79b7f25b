// Tells, from the first rows of an edge list, where its links are.
#pragma once

#include <array>

#include "network/network.hpp"
#include "network/rows.hpp"

namespace coevo {

struct TableShape {
  std::size_t leadingRows = 0;  ///< titles, and last the header if there is one
  Fields header;                ///< or empty
  std::size_t width = 0;
  std::array<std::size_t, 2> ends = {0, 1};
  bool guessed = false;        ///< neither the user nor a header named the ends
  bool thirdIsNumber = false;  ///< in the rows that were looked at
  bool isContactList = false;
};

/// Throws InputError, and asks for --columns, rather than choose between readings.
TableShape findShape(Rows rows, const NetworkSource& source, bool isKonect);

}  // namespace coevo
