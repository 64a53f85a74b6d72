// What the kernels use, and Highway 1.0.3 lacks or has wrong for WebAssembly.
#pragma once

#include <hwy/highway.h>

#if HWY_TARGET == HWY_WASM
HWY_BEFORE_NAMESPACE();
namespace hwy::HWY_NAMESPACE {

/// Highway's forgets the signs. Not being a template, this one is preferred.
HWY_API Vec128<int64_t> MulEven(Vec128<int32_t> a, Vec128<int32_t> b) {
  return {wasm_i64x2_extmul_low_i32x4(wasm_i32x4_shuffle(a.raw, a.raw, 0, 2, 0, 2),
                                      wasm_i32x4_shuffle(b.raw, b.raw, 0, 2, 0, 2))};
}

#if !HWY_HAVE_FLOAT64  // It can load, store and convert doubles, but has no arithmetic on them.
using F64x2 = Vec128<double>;

HWY_API F64x2 Set(Full128<double> /*tag*/, double value) { return {wasm_f64x2_splat(value)}; }
HWY_API F64x2 Add(F64x2 a, F64x2 b) { return {wasm_f64x2_add(a.raw, b.raw)}; }
HWY_API F64x2 Sub(F64x2 a, F64x2 b) { return {wasm_f64x2_sub(a.raw, b.raw)}; }
HWY_API F64x2 Mul(F64x2 a, F64x2 b) { return {wasm_f64x2_mul(a.raw, b.raw)}; }
HWY_API F64x2 Div(F64x2 a, F64x2 b) { return {wasm_f64x2_div(a.raw, b.raw)}; }
HWY_API F64x2 Max(F64x2 a, F64x2 b) { return {wasm_f64x2_pmax(a.raw, b.raw)}; }
HWY_API F64x2 MulAdd(F64x2 a, F64x2 b, F64x2 sum) { return Add(Mul(a, b), sum); }
HWY_API F64x2 Abs(F64x2 value) { return {wasm_f64x2_abs(value.raw)}; }
HWY_API F64x2 Floor(F64x2 value) { return {wasm_f64x2_floor(value.raw)}; }
HWY_API Mask128<double> Lt(F64x2 a, F64x2 b) { return {wasm_f64x2_lt(a.raw, b.raw)}; }
HWY_API double GetLane(F64x2 value) { return wasm_f64x2_extract_lane(value.raw, 0); }

HWY_API F64x2 PromoteTo(Full128<double> /*tag*/, Vec128<float, 2> value) {
  return {wasm_f64x2_promote_low_f32x4(value.raw)};
}

HWY_API F64x2 SumOfLanes(Full128<double> /*tag*/, F64x2 value) {
  return Add(value, F64x2{wasm_i64x2_shuffle(value.raw, value.raw, 1, 0)});
}
#endif

}  // namespace hwy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
