#include "cpu/pages.hpp"

#include <sys/mman.h>

#include <memory>
#include <new>

namespace coevo::cpu {

void Pages::reset(std::size_t bytes) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  release();
  const bool huge = bytes >= hugePage / 2;
  std::size_t space = huge ? bytes + 2 * hugePage : bytes;
  void* start = mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  mapping_ = start;
  mappedBytes_ = space;
  if (huge) {
    madvise(start, space, MADV_HUGEPAGE);  // only advice: small pages work too
    std::align(hugePage, bytes, start, space);
  }
  data_ = static_cast<std::byte*>(start);
}

void Pages::release() {
  if (mapping_ != nullptr) munmap(mapping_, mappedBytes_);
  mapping_ = nullptr;
  data_ = nullptr;
}

}  // namespace coevo::cpu
