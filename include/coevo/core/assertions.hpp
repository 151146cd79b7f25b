// Preconditions and invariants. The tests compile the engine with COEVO_CHECKED, and a release leaves them out.
#pragma once

#if defined(COEVO_CHECKED) && !defined(__CUDACC__)

#include <cstdio>
#include <cstdlib>

namespace coevo {

[[noreturn]] inline void failAssertion(const char* kind, const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: %s failed: %s\n", file, line, kind, condition);
  std::abort();
}

}  // namespace coevo

#define COEVO_CHECK(kind, condition) \
  ((condition) ? void() : ::coevo::failAssertion(kind, #condition, __FILE__, __LINE__))
#define COEVO_UNREACHABLE() ::coevo::failAssertion("assertion", "unreachable", __FILE__, __LINE__)

#else

// The condition is still compiled, so that it cannot go out of date.
#define COEVO_CHECK(kind, condition) static_cast<void>(true || (condition))
#define COEVO_UNREACHABLE() __builtin_unreachable()

#endif

/// What a function needs of its caller.
#define COEVO_EXPECT(condition) COEVO_CHECK("precondition", condition)
/// What must hold at this point, whoever called.
#define COEVO_ASSERT(condition) COEVO_CHECK("assertion", condition)
