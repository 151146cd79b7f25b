#include "support/machine.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <string>
#include <thread>

namespace coevo {
namespace {

/// The number after the word `key` in a file, or its first word if `key` is empty.
std::optional<std::uint64_t> numberIn(const std::filesystem::path& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;) {
  }
  std::uint64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

std::uint64_t remainder(std::uint64_t limit, std::uint64_t used) { return limit - std::min(limit, used); }

/// What is left under the limits of this process's control group and its parents, of version 2 or 1.
std::uint64_t leftInControlGroups() {
  std::uint64_t left = UINT64_MAX;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    auto group = std::filesystem::path(line.substr(line.find(':', line.find(':') + 1) + 1)).relative_path();
    for (;; group = group.parent_path()) {
      if (const auto limit = numberIn(root / group / (unified ? "memory.max" : "memory.limit_in_bytes"))) {
        const auto used = numberIn(root / group / "memory.stat", unified ? "anon" : "total_rss");
        left = std::min(left, remainder(*limit, used.value_or(0)));
      }
      if (group.empty()) break;
    }
  }
  return left;
}

double peakResidentBytes() {
  const auto kilobytes = numberIn("/proc/self/status", "VmHWM:");
  return kilobytes ? 1024 * static_cast<double>(*kilobytes) : std::nan("");
}

}  // namespace

std::uint32_t availableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

std::uint64_t availableMemory() {
  const auto pageSize = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  // Reading these files would be a tenth of a tiny run, and little memory can be taken in so short a time.
  thread_local std::chrono::steady_clock::time_point goodUntil;
  thread_local std::uint64_t inSystem = 0;
  if (const auto now = std::chrono::steady_clock::now(); now >= goodUntil) {
    const auto kilobytes = numberIn("/proc/meminfo", "MemAvailable:");
    inSystem = std::min<std::uint64_t>(kilobytes ? *kilobytes * 1024 : sysconf(_SC_PHYS_PAGES) * pageSize,
                                       leftInControlGroups());
    goodUntil = now + std::chrono::milliseconds(20);
  }
  std::uint64_t bytes = inSystem;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, remainder(limit.rlim_cur, numberIn("/proc/self/statm").value_or(0) * pageSize));
  }
  return bytes;
}

std::string processorName() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name") && line.find(": ") != std::string::npos) return line.substr(line.find(": ") + 2);
  }
  return "an unnamed CPU";
}

void preferHugePages(void* memory, std::size_t bytes) {
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (std::align(hugePage, hugePage, memory, bytes) != nullptr)
    madvise(memory, bytes / hugePage * hugePage, MADV_HUGEPAGE);
}

MemoryWatch::MemoryWatch() {
  malloc_trim(0);  // or memory that was freed earlier would be used again unseen
  const bool peakIsReset = static_cast<bool>(std::ofstream("/proc/self/clear_refs") << '5' << std::flush);
  before_ = peakIsReset ? peakResidentBytes() : std::nan("");
}

double MemoryWatch::growth() const {
  constexpr double resolution = 1 << 20;  // the kernel counts pages in batches
  const double bytes = peakResidentBytes() - before_;
  return bytes >= resolution ? bytes : std::nan("");
}

}  // namespace coevo
