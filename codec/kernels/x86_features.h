// What each tier asks of an x86-64 CPU and its operating system.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "kernels/tier.h"

namespace mochi::kernels {

/// The answers of the instructions CPUID and XGETBV.
struct X86Cpu {
  uint32_t leaf_1_ecx;
  uint32_t leaf_7_ebx;
  uint32_t extended_1_ecx;
  uint32_t saved_state;  ///< XCR0: the registers that the operating system preserves.
};

struct X86Feature {
  std::string_view name;  ///< As in a compiler's target attribute, where it has one.
  Tier tier;              ///< The lowest that needs it.
  uint32_t X86Cpu::*word;
  int bit;
};

/// Virtual machines can hide any one of these, so none is taken to follow from another.
// clang-format off
inline constexpr auto kX86Features = std::to_array<X86Feature>({
    {"sse3",          Tier::kSimd128, &X86Cpu::leaf_1_ecx,      0},
    {"ssse3",         Tier::kSimd128, &X86Cpu::leaf_1_ecx,      9},
    {"sse4.1",        Tier::kSimd128, &X86Cpu::leaf_1_ecx,     19},
    {"sse4.2",        Tier::kSimd128, &X86Cpu::leaf_1_ecx,     20},
    {"popcnt",        Tier::kSimd128, &X86Cpu::leaf_1_ecx,     23},
    {"fma",           Tier::kAvx2,    &X86Cpu::leaf_1_ecx,     12},
    {"movbe",         Tier::kAvx2,    &X86Cpu::leaf_1_ecx,     22},
    {"avx",           Tier::kAvx2,    &X86Cpu::leaf_1_ecx,     28},
    {"f16c",          Tier::kAvx2,    &X86Cpu::leaf_1_ecx,     29},
    {"bmi",           Tier::kAvx2,    &X86Cpu::leaf_7_ebx,      3},
    {"avx2",          Tier::kAvx2,    &X86Cpu::leaf_7_ebx,      5},
    {"bmi2",          Tier::kAvx2,    &X86Cpu::leaf_7_ebx,      8},
    {"lzcnt",         Tier::kAvx2,    &X86Cpu::extended_1_ecx,  5},
    {"XMM state",     Tier::kAvx2,    &X86Cpu::saved_state,     1},
    {"YMM state",     Tier::kAvx2,    &X86Cpu::saved_state,     2},
    {"avx512f",       Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     16},
    {"evex512",       Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     16},
    {"avx512dq",      Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     17},
    {"avx512cd",      Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     28},
    {"avx512bw",      Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     30},
    {"avx512vl",      Tier::kAvx512,  &X86Cpu::leaf_7_ebx,     31},
    {"mask state",    Tier::kAvx512,  &X86Cpu::saved_state,     5},
    {"ZMM0-15 state", Tier::kAvx512,  &X86Cpu::saved_state,     6},
    {"ZMM16+ state",  Tier::kAvx512,  &X86Cpu::saved_state,     7},
});
// clang-format on

constexpr bool runs_tier(const X86Cpu& cpu, Tier tier) {
  return std::ranges::all_of(kX86Features, [&](const X86Feature& feature) {
    return feature.tier > tier || (cpu.*feature.word >> feature.bit & 1) != 0;
  });
}

/// Whether `runs_tier` asks about every name in a target attribute, such as "sse2,ssse3".
constexpr bool is_checked_for(Tier tier, std::string_view target) {
  const size_t comma = target.find(',');
  const std::string_view name = target.substr(0, comma);
  const bool checked = name == "sse2" ||  // Part of x86-64.
                       std::ranges::any_of(kX86Features, [&](const X86Feature& feature) {
                         return feature.name == name && feature.tier <= tier;
                       });
  return checked && (comma == target.npos || is_checked_for(tier, target.substr(comma + 1)));
}

}  // namespace mochi::kernels
