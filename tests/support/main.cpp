#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <cstdlib>
#include <iostream>

#include "support/skip.h"

int main(int count, char** arguments) {
  // Properties are seeded unless the caller asks for another seed.
  static char seeded[] = "RC_PARAMS=seed=1 max_success=100";
  if (std::getenv("RC_PARAMS") == nullptr) putenv(seeded);
  const bool failed = Catch::Session().run(count, arguments) != 0;
  for (const std::string& reason : mochi::test::reasons_for_skips) {
    std::cout << "SKIPPED: " << reason << '\n';
  }
  if (failed) return EXIT_FAILURE;
  if (mochi::test::reasons_for_skips.empty()) return EXIT_SUCCESS;
  return std::getenv("MOCHI_SKIPS_FAIL") != nullptr ? EXIT_FAILURE : mochi::test::kSkipStatus;
}
