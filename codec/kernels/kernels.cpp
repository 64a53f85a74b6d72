#include "kernels/kernels.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>
#include <vector>

#include "kernels/x86_features.h"
#include "mochi/error.h"

#if defined(__x86_64__)
#include <cpuid.h>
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
      .narrow_filter = narrow_filter_kernels<kTier>(),
      .matrix = matrix_kernels<kTier>(),
      .block = block_kernels<kTier>(),
      .slices = slice_kernels<kTier>(),
      .lags = lag_kernels<kTier>(),
      .solve = solve_kernels<kTier>(),
      .lpc = lpc_kernels<kTier>(),
      .rice = rice_kernels<kTier>(),
      .adaptive = adaptive_kernels<kTier>(),
      .lanes = lane_kernels<kTier>(),
      .galois = galois_kernels<kTier>(),
      .subframe = subframe_kernels<kTier>(),
  };
}

#if defined(__x86_64__) && !defined(MOCHI_NO_VECTORS)
/// Four questions and no more: in a virtual machine, each CPUID is a trip to the hypervisor.
X86Cpu ask_cpu() {
  X86Cpu cpu{};
  uint32_t highest_leaf = 0;
  [[maybe_unused]] std::array<uint32_t, 3> unused{};
  __cpuid(0, highest_leaf, unused[0], unused[1], unused[2]);
  __cpuid(1, unused[0], unused[1], cpu.leaf_1_ecx, unused[2]);
  if (highest_leaf < 7 || (cpu.leaf_1_ecx & bit_OSXSAVE) == 0) return cpu;
  __cpuid_count(7, 0, unused[0], cpu.leaf_7_ebx, unused[1], unused[2]);
  __cpuid(0x80000001, unused[0], unused[1], cpu.extended_1_ecx, unused[2]);
  asm volatile("xgetbv" : "=a"(cpu.saved_state) : "c"(0) : "edx");
  return cpu;
}
#endif

std::vector<Kernels> detect_tiers() {
  std::vector<Kernels> tiers = {table<Tier::kScalar>("scalar")};
#if defined(MOCHI_NO_VECTORS)
#elif defined(__x86_64__)
  const X86Cpu cpu = ask_cpu();
  if (runs_tier(cpu, Tier::kSimd128)) tiers.push_back(table<Tier::kSimd128>("sse4"));
  if (runs_tier(cpu, Tier::kAvx2)) tiers.push_back(table<Tier::kAvx2>("avx2"));
  if (runs_tier(cpu, Tier::kAvx512)) tiers.push_back(table<Tier::kAvx512>("avx512"));
#elif defined(__aarch64__)
  // Every such CPU has NEON, and the kernels use none of its optional extensions.
  tiers.push_back(table<Tier::kSimd128>("neon"));
#elif defined(__wasm_simd128__)
  tiers.push_back(table<Tier::kSimd128>("wasm"));
#endif
  return tiers;
}

Tier cap_from_environment() {
  const char* variable = std::getenv("MOCHI_CPU");
  const std::string cap = variable != nullptr ? variable : "";
  if (cap.empty() || cap == "best") return Tier::kAvx512;
  if (cap == "avx2") return Tier::kAvx2;
  if (cap == "sse4") return Tier::kSimd128;
  if (cap == "scalar") return Tier::kScalar;
  throw Error(ErrorKind::kUsage,
              "MOCHI_CPU is '" + cap + "'; set it to scalar, sse4, avx2 or best");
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
