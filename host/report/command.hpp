// The command line that gives a stored result again.
#pragma once

#include "storage/record.hpp"

namespace coevo {

/// With its words quoted for a shell.
std::string commandOf(const Record& record);

}  // namespace coevo
