#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include <cstdlib>

int main(int count, char** arguments) {
  // Properties are seeded unless the caller asks for another seed.
  setenv("RC_PARAMS", "seed=1 max_success=100", /*overwrite=*/0);
  return Catch::Session().run(count, arguments);
}
