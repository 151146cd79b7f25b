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

#include "support/text.hpp"

namespace coevo {
namespace {

/// The number after the word `key` in a file, or its first word if `key` is empty.
std::optional<std::uint64_t> numberInFile(const std::filesystem::path& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;) {
  }
  std::uint64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

std::uint64_t remainder(std::uint64_t limit, std::uint64_t used) { return limit - std::min(limit, used); }

/// Calls visit(its folder, whether it is of version 2) for this process's control group and for each of its parents.
/// In version 1, each controller has groups of its own.
template <class Visit>
void forEachControlGroup(const std::filesystem::path& root, std::string_view controller, const Visit& visit) {
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // A line is NUMBER:CONTROLLER,CONTROLLER:PATH.
    const std::size_t afterNumber = line.find(':') + 1;
    const std::size_t beforePath = line.find(':', afterNumber);
    const std::string controllers = line.substr(afterNumber, beforePath - afterNumber);
    const bool unified = line.starts_with("0::");
    if (!unified && std::ranges::count(split(controllers, ','), controller) == 0) continue;
    const std::filesystem::path top = root / "sys/fs/cgroup" / (unified ? "" : controller);
    for (auto group = std::filesystem::path(line.substr(beforePath + 1)).relative_path();;
         group = group.parent_path()) {
      visit(top / group, unified);
      if (group.empty()) break;
    }
  }
}

std::uint64_t leftInControlGroups() {
  std::uint64_t left = UINT64_MAX;
  forEachControlGroup("/", "memory", [&](const std::filesystem::path& group, bool unified) {
    if (const auto limit = numberInFile(group / (unified ? "memory.max" : "memory.limit_in_bytes"))) {
      const auto used = numberInFile(group / "memory.stat", unified ? "anon" : "total_rss");
      left = std::min(left, remainder(*limit, used.value_or(0)));
    }
  });
  return left;
}

std::uint32_t coresInAffinity() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

double peakResidentBytes() {
  const auto kilobytes = numberInFile("/proc/self/status", "VmHWM:");
  return kilobytes ? 1024 * static_cast<double>(*kilobytes) : std::nan("");
}

}  // namespace

double coresInQuota(const std::filesystem::path& root) {
  double cores = HUGE_VAL;
  forEachControlGroup(root, "cpu", [&](const std::filesystem::path& group, bool unified) {
    // So many microseconds of work in each period. No limit is "max" in version 2, and -1 in version 1.
    double quota = 0;
    double period = 0;
    if (unified) {
      std::ifstream(group / "cpu.max") >> quota >> period;
    } else {
      std::ifstream(group / "cpu.cfs_quota_us") >> quota;
      std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0) cores = std::min(cores, quota / period);
  });
  return cores;
}

std::uint32_t availableCores(int boundAlike, int onTheMachine) {
  static const double quota = coresInQuota("/");  // reading it would be a tenth of a tiny run
  const std::uint32_t bound = coresInAffinity() / boundAlike;
  return static_cast<std::uint32_t>(std::max(std::min<double>(bound, std::ceil(quota / onTheMachine)), 1.0));
}

std::uint64_t availableMemory() {
  const auto pageSize = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  // Reading these files would be a tenth of a tiny run, and little memory can be taken in so short a time.
  thread_local std::chrono::steady_clock::time_point goodUntil;
  thread_local std::uint64_t inSystem = 0;
  if (const auto now = std::chrono::steady_clock::now(); now >= goodUntil) {
    const auto kilobytes = numberInFile("/proc/meminfo", "MemAvailable:");
    inSystem = std::min<std::uint64_t>(kilobytes ? *kilobytes * 1024 : sysconf(_SC_PHYS_PAGES) * pageSize,
                                       leftInControlGroups());
    goodUntil = now + std::chrono::milliseconds(20);
  }
  std::uint64_t bytes = inSystem;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, remainder(limit.rlim_cur, numberInFile("/proc/self/statm").value_or(0) * pageSize));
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
