// Remarks to the user, such as what was read. The command line prints them on standard error.
#pragma once

#include "coevo/api/observer.hpp"

namespace coevo {

inline void tell(const Observer& observer, const std::string& note) {
  if (observer.note) observer.note(note);
}

}  // namespace coevo
