// One of the parts into which `--shard` cuts the work.
#pragma once

#include <fmt/format.h>

#include "coevo/error.hpp"
#include "support/text.hpp"

namespace coevo {

/// Every count-th realization of a run, or point of a sweep. Dealt in turn, shards cost about the same, and none
/// changes when more realizations are added.
struct Shard {
  std::uint64_t index = 0, count = 1;

  Shard() = default;

  /// From a text such as "3/16", or an empty one for the whole. Throws InputError.
  explicit Shard(std::string_view text) {
    if (text.empty()) return;
    const std::vector<std::string_view> parts = split(text, '/');
    const std::uint64_t number = parseCount(parts.front()).value_or(0);
    count = parseCount(parts.back()).value_or(0);
    if (parts.size() != 2 || number == 0 || number > count || count > 1'000'000) {
      throw InputError(
          fmt::format("--shard is {}; give K/N, such as 3/16, with K from 1 to N and N up to a million", quote(text)));
    }
    index = number - 1;
  }

  std::string text() const { return fmt::format("{}/{}", index + 1, count); }
  /// How many of so many items are this shard's.
  std::uint64_t shareOf(std::uint64_t items) const { return (items + count - 1 - index) / count; }
  /// The place of its own `ordinal`-th item among all.
  std::uint64_t item(std::uint64_t ordinal) const { return index + ordinal * count; }
};

}  // namespace coevo
