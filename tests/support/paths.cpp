#include "support/paths.hpp"

namespace coevo::test {

std::string dataFile(const std::string& name) { return COEVO_TEST_DATA "/" + name; }

std::string builtProgram(const std::string& name) { return COEVO_PROGRAMS "/" + name; }

}  // namespace coevo::test
