#include <cmath>

#include "kernels/adaptive/adaptive.h"
#include "kernels/vector.h"

namespace mochi::kernels {
namespace {

constexpr auto kIdentity = [] {
  std::array<FilterLanes, kFilterLanes> rows{};
  for (size_t i = 0; i < kFilterLanes; ++i) rows[i][i] = 1;
  return rows;
}();

}  // namespace

MOCHI_VECTOR_BEGIN
namespace {

constexpr hn::CappedTag<float, kFilterLanes> kTapFloats;
using TapFloats = hn::Vec<decltype(kTapFloats)>;
constexpr size_t kTapStep = hn::MaxLanes(kTapFloats);
/// The format's sixteen lanes take this many vectors.
constexpr size_t kTapParts = kFilterLanes / kTapStep;

HWY_INLINE TapFloats splat(float value) { return hn::Set(kTapFloats, value); }
HWY_INLINE TapFloats load(const FilterLanes& lanes, size_t part) {
  return hn::Load(kTapFloats, &lanes[part * kTapStep]);
}
HWY_INLINE void store(TapFloats value, FilterLanes& lanes, size_t part) {
  hn::Store(value, kTapFloats, &lanes[part * kTapStep]);
}

/// `high` moved up by kCount lanes, with the top of `low` coming in below.
template <size_t kCount>
HWY_INLINE TapFloats slide_up(TapFloats high, TapFloats low) {
#if HWY_TARGET == HWY_AVX3
  return TapFloats{_mm512_castsi512_ps(_mm512_maskz_alignr_epi32(
      0xFFFF, _mm512_castps_si512(high.raw), _mm512_castps_si512(low.raw), kTapStep - kCount))};
#elif HWY_TARGET == HWY_AVX2
  const TapFloats middle = hn::ConcatLowerUpper(kTapFloats, high, low);
  if constexpr (kCount == 4) {
    return middle;
  } else {
    return hn::CombineShiftRightBytes<16 - 4 * kCount>(kTapFloats, high, middle);
  }
#else
  return hn::CombineShiftRightBytes<16 - 4 * kCount>(kTapFloats, high, low);
#endif
}

/// Adds to each lane the one kReach below it.
template <size_t kReach>
HWY_INLINE void add_lanes_below(TapFloats (&parts)[kTapParts]) {
  for (size_t part = kTapParts; part-- > kReach / kTapStep;) {
    if constexpr (kReach >= kTapStep) {
      parts[part] += parts[part - kReach / kTapStep];
    } else {
      parts[part] += slide_up<kReach>(parts[part], part > 0 ? parts[part - 1] : splat(0));
    }
  }
}

HWY_INLINE void store_running_sums(TapFloats (&parts)[kTapParts], FilterLanes& sums) {
  add_lanes_below<1>(parts);
  add_lanes_below<2>(parts);
  add_lanes_below<4>(parts);
  add_lanes_below<8>(parts);
  for (size_t part = 0; part < kTapParts; ++part) store(parts[part], sums, part);
}

void predict_lattice(std::span<const LatticeRow> rows, const FilterLanes* backward,
                     LatticeSums& sums) {
  TapFloats prediction[kTapParts];
  TapFloats uncertainty[kTapParts];
  for (size_t part = 0; part < kTapParts; ++part) prediction[part] = uncertainty[part] = splat(0);
  for (const LatticeRow& row : rows) {
    for (size_t part = 0; part < kTapParts; ++part) {
      const TapFloats error = load(*backward, part);
      prediction[part] += load(row.forward_reflection, part) * error;
      uncertainty[part] += error * (error * load(row.backward_precision, part));
    }
    ++backward;
  }
  store_running_sums(prediction, sums.prediction);
  store_running_sums(uncertainty, sums.uncertainty);
}

/// The sums over all the lanes before each one.
HWY_INLINE TapFloats sums_before(const FilterLanes& sums, size_t part) {
  return slide_up<1>(load(sums, part), part > 0 ? load(sums, part - 1) : splat(0));
}

/// Returns the backward errors that leave the last row.
HWY_INLINE TapFloats update_lattice_part(std::span<LatticeRow> rows, FilterLanes* errors,
                                         const LatticeSums& sums, const LatticeStep step,
                                         size_t part) {
  TapFloats forward = splat(step.sample) - sums_before(sums.prediction, part);
  TapFloats variance = splat(step.variance) + sums_before(sums.uncertainty, part);
  TapFloats weight = splat(1) / variance;
  TapFloats next_backward = splat(0);
  for (LatticeRow& row : rows) {
    const TapFloats backward = load(*errors, part);
    store(next_backward, *errors++, part);
    const TapFloats forward_reflection = load(row.forward_reflection, part);
    const TapFloats backward_reflection = load(row.backward_reflection, part);
    const TapFloats precision = load(row.backward_precision, part);
    const TapFloats gain = backward * precision;
    const TapFloats next_variance = variance + backward * gain;
    const TapFloats next_weight = splat(1) / next_variance;
    const TapFloats next_forward = forward - forward_reflection * backward;
    next_backward = backward - backward_reflection * forward;
    const TapFloats weighted = weight * forward;
    const TapFloats energy = splat(step.decay) * load(row.forward_energy, part) +
                             (weighted * forward + splat(kLeastForwardEnergy));
    const TapFloats next_precision = precision * splat(step.growth) * (variance * next_weight);
    store(forward_reflection + gain * next_weight * next_forward, row.forward_reflection, part);
    store(backward_reflection + weighted * next_backward / energy, row.backward_reflection, part);
    store(energy, row.forward_energy, part);
    store(hn::Min(next_precision, splat(kMostBackwardPrecision)), row.backward_precision, part);
    forward = next_forward;
    variance = next_variance;
    weight = next_weight;
  }
  return next_backward;
}

void update_lattice(std::span<LatticeRow> rows, FilterLanes* backward, const LatticeSums& sums,
                    const LatticeStep& step) {
  TapFloats below = splat(step.sample);
  for (size_t part = 0; part < kTapParts; ++part) {
    const TapFloats leaving = update_lattice_part(rows, backward, sums, step, part);
    store(slide_up<1>(leaving, below), backward[0], part);
    below = leaving;
  }
}

/// Adds the upper half of `terms` to the lower until one is left.
template <size_t kCount>
HWY_INLINE TapFloats add_by_halves(TapFloats (&terms)[kCount]) {
#pragma GCC unroll 4
  for (size_t half = kCount / 2; half > 0; half /= 2) {
#pragma GCC unroll 8
    for (size_t i = 0; i < half; ++i) terms[i] += terms[i + half];
  }
  return terms[0];
}

template <class D>
HWY_INLINE float add_lanes_by_halves(D, hn::Vec<D> terms) {
  if constexpr (hn::MaxLanes(D()) == 1) {
    return hn::GetLane(terms);
  } else {
    const hn::Half<D> half;
    return add_lanes_by_halves(half, hn::LowerHalf(half, terms) + hn::UpperHalf(half, terms));
  }
}

float mix(const FilterLanes& weights, const FilterLanes& inputs) {
  TapFloats terms[kTapParts];
  for (size_t part = 0; part < kTapParts; ++part) {
    terms[part] = load(weights, part) * load(inputs, part);
  }
  return add_lanes_by_halves(kTapFloats, add_by_halves(terms));
}

float update_mixer(MixerState& state, const FilterLanes& inputs, const MixerStep& step) {
  FilterLanes gains;
  for (size_t part = 0; part < kTapParts; ++part) {
    TapFloats terms[kFilterLanes];
#pragma GCC unroll 16
    for (size_t i = 0; i < kFilterLanes; ++i) {
      terms[i] = load(state.covariance[i], part) * splat(inputs[i]);
    }
    store(add_by_halves(terms), gains, part);
  }
  const float variance = step.noise + mix(gains, inputs);
  const float scale = 1 / std::sqrt(variance);
  const TapFloats drift = splat(step.drift);
  for (size_t part = 0; part < kTapParts; ++part) {
    const TapFloats gain = load(gains, part) * splat(scale);
    store(gain, gains, part);
    store(load(state.weights, part) + gain * splat(step.error * scale), state.weights, part);
  }
  for (size_t i = 0; i < kFilterLanes; ++i) {
    for (size_t part = 0; part < kTapParts; ++part) {
      const TapFloats rest = load(state.covariance[i], part) - splat(gains[i]) * load(gains, part);
      store(rest + drift * load(kIdentity[i], part), state.covariance[i], part);
    }
  }
  return variance;
}

}  // namespace
MOCHI_VECTOR_END

template <>
AdaptiveKernels adaptive_kernels<kThisTier>() {
  return {predict_lattice, update_lattice, mix, update_mixer};
}

}  // namespace mochi::kernels
