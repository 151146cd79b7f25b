// Reads the same parts of many slabs with few copies, since each call to the driver takes microseconds.
#pragma once

#include <algorithm>
#include <cstring>
#include <map>

#include "kernels.hpp"

namespace coevo::gpu {

/// When it is asked for a part of one slab, it fetches that part of the next ones too. So it is fastest in the
/// order of the slabs, and is out of date after any launch or write.
class SlabReader {
 public:
  explicit SlabReader(const BatchView& all) : all_(all) {}

  /// As copy(to, offset in the slab, bytes), which is how the engine reads a slab.
  auto of(u32 slab) {
    return [this, slab](void* to, u64 offset, u64 bytes) { read(slab, static_cast<std::byte*>(to), offset, bytes); };
  }

  Status statusOf(u32 slab) {
    Status status{};
    of(slab)(&status, 0, sizeof status);
    return status;
  }

 private:
  static constexpr u64 mostBytesAtOnce = 1U << 22;

  /// The `width` bytes at one offset, in each of some slabs.
  struct Column {
    Span slabs{};
    u64 width = 0;
    std::vector<std::byte> bytes;
  };

  void read(u32 slab, std::byte* to, u64 offset, u64 bytes) {
    if (bytes == 0) return;
    if (2 * bytes > mostBytesAtOnce) return copyFromDevice(to, all_.slab(slab) + offset, bytes);
    Column& column = columns_[offset];
    if (slab < column.slabs.begin || slab >= column.slabs.end || bytes > column.width)
      fetch(column, slab, offset, bytes);
    std::memcpy(to, &column.bytes[(slab - column.slabs.begin) * column.width], bytes);
  }

  void fetch(Column& column, u32 slab, u64 offset, u64 bytes) const {
    // An array's length differs from slab to slab. Growing by an eighth at least, a column is seldom too narrow again.
    if (bytes > column.width) column.width = std::max(bytes, column.width + column.width / 8);
    column.width = std::min(column.width, all_.layout.bytes - offset);
    const auto count = static_cast<u32>(std::min<u64>(mostBytesAtOnce / column.width, all_.count - slab));
    column.slabs = {slab, slab + count};
    column.bytes.resize(count * column.width);
    copyRowsFromDevice(column.bytes.data(), all_.slab(slab) + offset, {count, column.width, all_.layout.bytes});
  }

  const BatchView& all_;
  std::map<u64, Column> columns_;  ///< by offset
};

}  // namespace coevo::gpu
