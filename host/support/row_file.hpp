// Rows of 64-bit words that are too many for memory. They wait in a file that has no name, in the folder of TMPDIR.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace coevo {

/// All of its functions throw std::runtime_error with the system's reason.
class RowFile {
 public:
  using Words = std::span<const std::uint64_t>;

  explicit RowFile(std::uint64_t wordsInARow);
  RowFile(const RowFile&) = delete;
  RowFile& operator=(const RowFile&) = delete;
  ~RowFile();

  std::uint64_t width() const { return width_; }
  std::uint64_t rows() const { return rows_; }

  /// Writes whole rows, from the row `first` on.
  void put(std::uint64_t first, Words words);
  void append(Words words) { put(rows_, words); }

  /// In order, some whole rows at a time.
  void forEachBlock(const std::function<void(Words)>& visit) const;
  void forEachRow(const std::function<void(Words)>& visit) const;

 private:
  int descriptor_ = -1;
  std::uint64_t width_;
  std::uint64_t rows_ = 0;
};

}  // namespace coevo
