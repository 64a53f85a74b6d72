// The preamble of every *_vector.cpp. The build compiles those once for each tier, with no -m flag:
// only code between MOCHI_VECTOR_BEGIN and MOCHI_VECTOR_END may use the tier's instructions, so the
// linker cannot pick such a copy of a standard inline function for everyone.
#pragma once

#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLE_PCLMUL_AES  // No kernel needs them, and many Celerons lack AES.
#if defined(MOCHI_TIER_AVX512)
#define HWY_BASELINE_TARGETS HWY_AVX3
#define MOCHI_TIER kAvx512
#define MOCHI_TARGET HWY_TARGET_STR ",lzcnt,movbe,avx512cd"
#elif defined(MOCHI_TIER_AVX2)
#define HWY_BASELINE_TARGETS HWY_AVX2
#define MOCHI_TIER kAvx2
#define MOCHI_TARGET HWY_TARGET_STR ",lzcnt,movbe"
#elif defined(MOCHI_TIER_SSE4)
#define HWY_BASELINE_TARGETS HWY_SSE4
#define MOCHI_TIER kSimd128
#define MOCHI_TARGET HWY_TARGET_STR
#elif defined(MOCHI_TIER_NEON) || defined(MOCHI_TIER_WASM)
#define MOCHI_TIER kSimd128
#else
#error "the build names no tier for this file"
#endif

#include <hwy/highway.h>

#include <array>

#include "kernels/tier.h"
#include "kernels/wasm_ops.h"
#include "kernels/x86_features.h"

#ifdef MOCHI_TARGET
#define MOCHI_VECTOR_BEGIN HWY_PUSH_ATTRIBUTES(MOCHI_TARGET)
#define MOCHI_VECTOR_END HWY_POP_ATTRIBUTES
#else
#define MOCHI_VECTOR_BEGIN HWY_BEFORE_NAMESPACE();
#define MOCHI_VECTOR_END HWY_AFTER_NAMESPACE();
#endif

namespace mochi::kernels {

namespace hn = hwy::HWY_NAMESPACE;

constexpr Tier kThisTier = Tier::MOCHI_TIER;
#ifdef MOCHI_TARGET
static_assert(is_checked_for(kThisTier, MOCHI_TARGET), "add the new name to kX86Features");
#endif

/// Lanes of T in a full vector.
template <class T>
constexpr size_t kLanes = hn::MaxLanes(hn::ScalableTag<T>());
constexpr size_t kIntStep = kLanes<int32_t>;
constexpr size_t kDoubleStep = kLanes<double>;

template <class Array>
constexpr Array filled(typename Array::value_type value) {
  Array array{};
  array.fill(value);
  return array;
}

MOCHI_VECTOR_BEGIN
// Full vectors, and the tags by which Highway is asked for them.
constexpr hn::ScalableTag<uint8_t> kBytes;
constexpr hn::ScalableTag<int16_t> kShorts;
constexpr hn::ScalableTag<int32_t> kInts;
constexpr hn::ScalableTag<uint32_t> kWords;
constexpr hn::ScalableTag<uint64_t> kLongs;
constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<double> kDoubles;
using Ints = hn::Vec<decltype(kInts)>;
using Words = hn::Vec<decltype(kWords)>;
using Longs = hn::Vec<decltype(kLongs)>;
using Floats = hn::Vec<decltype(kFloats)>;
using Doubles = hn::Vec<decltype(kDoubles)>;

/// Stops the compiler from regrouping the arithmetic on either side of this value.
template <class V>
static HWY_INLINE V optimization_barrier(V value) {
#if HWY_ARCH_X86
  asm("" : "+v"(value.raw));
#elif HWY_ARCH_ARM
  asm("" : "+w"(value.raw));
#endif
  return value;
}

/// The same value in every lane, from memory. In a loop that is short of registers, g++ would
/// otherwise build it anew wherever it is used.
template <auto kValue, class D>
static HWY_INLINE hn::Vec<D> constant(D tag) {
  using Lanes = std::array<hn::TFromD<D>, hn::MaxLanes(D())>;
  HWY_ALIGN static constinit Lanes lanes = filled<Lanes>(kValue);
  asm("" : : "r"(lanes.data()));
  return hn::Load(tag, lanes.data());
}
MOCHI_VECTOR_END

}  // namespace mochi::kernels
