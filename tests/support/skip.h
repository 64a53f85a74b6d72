// Catch2 2 cannot skip a case. So a test program that left something out says so at its end, and
// exits with a status that ctest shows as "Skipped", unless something failed. With
// MOCHI_SKIPS_FAIL in the environment, as in CI, it fails instead.
#pragma once

#include <set>
#include <string>

namespace mochi::test {

/// As in Automake, and ctest's SKIP_RETURN_CODE for every suite.
inline constexpr int kSkipStatus = 77;

inline std::set<std::string> reasons_for_skips;

/// Call this before returning from a case that cannot run here.
inline void skip(const std::string& reason) { reasons_for_skips.insert(reason); }

}  // namespace mochi::test
