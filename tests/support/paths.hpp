// Where the tests find their files. Only paths.cpp knows the checkout's folder, so all else compiles the same in any.
#pragma once

#include <string>

namespace coevo::test {

/// The path of a file in tests/data.
std::string dataFile(const std::string& name);

/// The path of a program of this build, such as "coevo".
std::string builtProgram(const std::string& name);

}  // namespace coevo::test
