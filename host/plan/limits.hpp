// Holds a value to the limits that the table of options declares. Each function gives the value back, or throws an
// InputError that names the flag.
#pragma once

#include "coevo/error.hpp"
#include "plan/option.hpp"

namespace coevo {

std::int64_t withinLimits(WholeMember member, std::int64_t value);
double withinLimits(RealMember member, double value);
std::string amongChoices(TextMember member, const std::string& name);

/// For limits that depend on other options.
std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most);

/// Of an option whose default under this subcommand is a number.
double defaultOf(Member member, Command command);

}  // namespace coevo
