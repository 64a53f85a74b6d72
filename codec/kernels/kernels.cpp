#include "kernels/kernels.h"

#include <algorithm>
#include <cstdlib>
#include <string>
#include <vector>

#include "mochi/error.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace mochi::kernels {
namespace {

template <Tier kTier>
Kernels table(std::string_view name) {
  return {
      .tier = kTier,
      .name = name,
      .checksum = checksum_kernels<kTier>(),
      .pcm = pcm_kernels<kTier>(),
      .ans = ans_kernels<kTier>(),
      .filter = filter_kernels<kTier>(),
      .matrix = matrix_kernels<kTier>(),
      .block = block_kernels<kTier>(),
      .lpc = lpc_kernels<kTier>(),
      .rice = rice_kernels<kTier>(),
      .adaptive = adaptive_kernels<kTier>(),
      .lanes = lane_kernels<kTier>(),
  };
}

std::vector<Kernels> detect_tiers() {
  std::vector<Kernels> tiers = {table<Tier::kScalar>("scalar")};
#if defined(__x86_64__)
  // Every CPU with these also has lzcnt, movbe and f16c, which not all compilers can ask about.
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma") && __builtin_cpu_supports("pclmul")) {
    tiers.push_back(table<Tier::kAvx2>("avx2"));
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512cd")) {
      tiers.push_back(table<Tier::kAvx512>("avx512"));
    }
  }
#elif defined(__aarch64__) && defined(__linux__)
  if ((getauxval(AT_HWCAP) & HWCAP_PMULL) != 0) tiers.push_back(table<Tier::kNeon>("neon"));
#elif defined(__aarch64__)
  tiers.push_back(table<Tier::kNeon>("neon"));
#endif
  return tiers;
}

Tier cap_from_environment() {
  const char* variable = std::getenv("MOCHI_CPU");
  const std::string cap = variable != nullptr ? variable : "";
  if (cap.empty() || cap == "best") return Tier::kAvx512;
  if (cap == "avx2") return Tier::kAvx2;
  if (cap == "scalar") return Tier::kScalar;
  throw Error(ErrorKind::kUsage, "MOCHI_CPU is '" + cap + "'; set it to scalar, avx2 or best");
}

}  // namespace

std::span<const Kernels> available() {
  static const std::vector<Kernels> tiers = detect_tiers();
  return tiers;
}

const Kernels& active() {
  static const Kernels& best = *std::find_if(
      available().rbegin(), available().rend(),
      [cap = cap_from_environment()](const Kernels& kernels) { return kernels.tier <= cap; });
  return best;
}

}  // namespace mochi::kernels
