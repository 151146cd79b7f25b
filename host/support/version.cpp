// The one file that is told the version by the build, so that a new release compiles nothing else again.
#include "coevo/api/results.hpp"

std::string coevo::version() { return COEVO_VERSION; }
