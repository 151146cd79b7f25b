#pragma once

#include <stdexcept>

namespace coevo {

/// What the caller asked for cannot be done. The message names the cause, its place and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coevo
