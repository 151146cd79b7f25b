// From the labels that a file gives its nodes to the numbers that the engine uses.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "coevo/core/portability.hpp"

namespace coevo {

/// Of up to nine digits. Otherwise `none`, as for 007.
u32 smallNumberIn(std::string_view label);

/// Numbers labels in the order that they first come. Two that differ only in how Unicode composes an accent, or in
/// no-break spaces at their ends, are the same.
class Labels {
 public:
  static constexpr std::size_t batch = 128;

  Labels() = default;
  /// A label that repeats is there once.
  explicit Labels(const std::vector<std::string>& labels);

  u32 add(std::string_view label);
  /// Up to `batch`. That is faster than one at a time, since the cache misses overlap.
  void add(std::span<const std::string_view> labels, u32* numbers);
  /// Gives `none` if it is not there.
  u32 find(std::string_view label) const;

  std::size_t size() const { return names_.size(); }
  const std::string& operator[](std::size_t number) const { return names_[number]; }
  std::vector<std::string> release() && { return std::move(names_); }

 private:
  /// A label of up to 8 bytes is its own `word`, and a longer one is hashed.
  struct Cell {
    u64 word = 0;
    u32 length = 0;
    u32 number = none;
  };

  static Cell keyOf(std::string_view label);
  std::size_t home(const Cell& key) const;
  /// The label's cell, or the empty one where it belongs.
  std::size_t search(const Cell& key, std::string_view label) const;
  void grow();

  std::vector<std::string> names_;
  std::vector<Cell> cells_ = std::vector<Cell>(64);
  /// For labels that are small whole numbers, as most are: those seen in batches. It is far smaller than the cells.
  std::vector<u32> byValue_;
};

}  // namespace coevo
