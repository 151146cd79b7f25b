#include "plan/limits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"

namespace coevo {

std::int64_t withinLimits(WholeMember member, std::int64_t value) {
  const Option& option = optionOf(member);
  const auto& limits = std::get<WholeLimits>(option.limits);
  return inRange(option.flag(), value, limits.least, limits.most);
}

double withinLimits(RealMember member, double value) {
  const Option& option = optionOf(member);
  const auto& limits = std::get<RealLimits>(option.limits);
  if (!limits.allows(value)) throw InputError(fmt::format("{} is {}; {}", option.flag(), value, limits.advice));
  return value;
}

std::string amongChoices(TextMember member, const std::string& name) {
  const Option& option = optionOf(member);
  const auto& choices = std::get<Choices>(option.limits);
  if (std::ranges::count(choices.names, name) == 0) {
    throw InputError(option.flag() + ": " + unknownName(choices.noun, name, choices.names));
  }
  return name;
}

std::int64_t inRange(std::string_view flag, std::int64_t value, std::int64_t least, std::int64_t most) {
  if (value < least) throw InputError(fmt::format("{} is {}; the least is {}", flag, value, least));
  if (value > most) throw InputError(fmt::format("{} is {}; the most is {}", flag, value, most));
  return value;
}

double defaultOf(Member member, Command command) {
  return std::get<double>(optionOf(member).helpFor(command).byDefault);
}

}  // namespace coevo
