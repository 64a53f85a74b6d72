#include "kernels/tiers.h"

#include <string_view>
#include <vector>

namespace mochi::test {
namespace {

/// By the compiler's own test of the CPU, which shares no code with ours.
std::vector<std::string_view> tiers_of_this_cpu() {
  std::vector<std::string_view> names = {"scalar"};
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("popcnt")) return names;
  names.emplace_back("sse4");
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") ||
      !__builtin_cpu_supports("fma")) {
    return names;
  }
  names.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
    names.emplace_back("avx512");
  }
#elif defined(__aarch64__)
  names.emplace_back("neon");
#endif
  return names;
}

// The other cases go through kernels::available(), and would pass on the scalar tier alone.
TEST_CASE("the kernel tests run every tier that the CPU has") {
  std::vector<std::string_view> tested;
  for (const kernels::Kernels& tier : kernels::available()) tested.push_back(tier.name);
  CHECK(tested == tiers_of_this_cpu());
}

}  // namespace
}  // namespace mochi::test
