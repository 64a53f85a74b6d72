#include "kernels/x86_features.h"

#include "support/catch.h"

namespace mochi::test {
namespace {

using kernels::Tier;
using kernels::X86Cpu;

TEST_CASE("a CPU that lacks one feature loses the tiers that use it, and no others") {
  struct Lack {
    const char* name;
    X86Cpu bits;
    Tier best;
  };
  // The masks are written out as in Intel's manual, apart from the table that they check.
  const Lack lack = GENERATE(values<Lack>({
      {"AES and PCLMULQDQ", {0x02000002, 0, 0, 0}, Tier::kAvx512},
      {"AVX512CD", {0, 0x10000000, 0, 0}, Tier::kAvx2},
      {"saved ZMM registers", {0, 0, 0, 0xC0}, Tier::kAvx2},
      {"MOVBE", {0x00400000, 0, 0, 0}, Tier::kSimd128},
      {"F16C", {0x20000000, 0, 0, 0}, Tier::kSimd128},
      {"BMI1", {0, 0x8, 0, 0}, Tier::kSimd128},
      {"LZCNT", {0, 0, 0x20, 0}, Tier::kSimd128},
      {"saved YMM registers", {0, 0, 0, 0x4}, Tier::kSimd128},
      {"POPCNT", {0x00800000, 0, 0, 0}, Tier::kScalar},
      {"SSE4.2", {0x00100000, 0, 0, 0}, Tier::kScalar},
  }));
  const X86Cpu cpu = {~lack.bits.leaf_1_ecx, ~lack.bits.leaf_7_ebx, ~lack.bits.extended_1_ecx,
                      ~lack.bits.saved_state};
  for (const Tier tier : {Tier::kScalar, Tier::kSimd128, Tier::kAvx2, Tier::kAvx512}) {
    CAPTURE(lack.name, tier);
    CHECK(kernels::runs_tier(cpu, tier) == (tier <= lack.best));
  }
}

TEST_CASE("a tier cannot be compiled with a feature that is not checked for it") {
  CHECK(kernels::is_checked_for(Tier::kAvx2, "sse2,ssse3,avx2,movbe"));
  CHECK_FALSE(kernels::is_checked_for(Tier::kAvx2, "sse2,aes,avx2"));
  CHECK_FALSE(kernels::is_checked_for(Tier::kSimd128, "sse2,movbe"));
}

}  // namespace
}  // namespace mochi::test
