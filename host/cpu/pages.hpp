// The memory that holds a realization on the CPU.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <new>

#include "support/machine.hpp"

namespace coevo::cpu {

/// Memory straight from the system, in huge pages where it has them: the engine's reads are scattered.
/// Pages that are never touched take no memory. Throws std::bad_alloc.
inline std::shared_ptr<std::byte> mapPages(std::size_t bytes) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  const bool isHuge = bytes >= hugePage / 2;
  std::size_t space = isHuge ? bytes + 2 * hugePage : bytes;
  void* start = mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  const auto unmap = [start, space](std::byte* /*aligned*/) { munmap(start, space); };
  if (isHuge) {
    preferHugePages(start, space);
    std::align(hugePage, bytes, start, space);
  }
  return {static_cast<std::byte*>(start), unmap};
}

}  // namespace coevo::cpu
