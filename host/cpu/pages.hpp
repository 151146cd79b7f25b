// The memory that holds a realization on the CPU.
#pragma once

#include <cstddef>

namespace coevo::cpu {

/// Memory straight from the system, in huge pages where it has them: the engine's reads are scattered.
/// Pages that are never touched take no memory.
class Pages {
 public:
  Pages() = default;
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages() { release(); }

  /// Drops the contents. Throws std::bad_alloc.
  void reset(std::size_t bytes);
  std::byte* data() const { return data_; }

 private:
  void release();

  void* mapping_ = nullptr;
  std::size_t mappedBytes_ = 0;
  std::byte* data_ = nullptr;
};

}  // namespace coevo::cpu
