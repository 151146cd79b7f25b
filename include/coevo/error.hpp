// The error of bad input. The program ends with exit status 2 on it, and Python raises ValueError.
#pragma once

#include <stdexcept>

namespace coevo {

/// What the caller asked for cannot be done. The message names the cause, its place and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coevo
