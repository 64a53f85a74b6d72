#include <algorithm>
#include <array>
#include <bit>

#include "kernels/filter/filter.h"

namespace mochi::kernels {
namespace {

/// Unlike a cast, this is defined for any value.
int32_t shifted_sum(double sum, int shift) {
  constexpr double kUnitsInLastPlace = 0x1.8p52;
  const uint64_t whole =
      std::bit_cast<uint64_t>(sum + kUnitsInLastPlace) - std::bit_cast<uint64_t>(kUnitsInLastPlace);
  return static_cast<int32_t>(whole >> shift);
}

/// Several partial sums keep the additions from waiting for each other.
double dot_product(std::span<const double> a, const double* b) {
  std::array<double, 4> sums{};
  size_t k = 0;
  for (; k + sums.size() <= a.size(); k += sums.size()) {
    for (size_t part = 0; part < sums.size(); ++part) sums[part] += a[k + part] * b[k + part];
  }
  for (; k < a.size(); ++k) sums[0] += a[k] * b[k];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

void correlate(std::span<const double> a, const double* x, std::span<double> out) {
  for (size_t i = 0; i < out.size(); ++i) out[i] += dot_product(a, x + i);
}

void shift_sums(std::span<const double> sums, int shift, int32_t* out) {
  for (size_t i = 0; i < sums.size(); ++i) out[i] = shifted_sum(sums[i], shift);
}

void recurse(const Recursion& recursion) {
  const auto& [taps, shift, sums, samples, signal, grid] = recursion;
  std::array<double, kMaxFilterTaps> reversed;
  std::reverse_copy(taps.begin(), taps.end(), reversed.begin());
  for (size_t i = 0; i < samples.size(); ++i) {
    const double sum =
        sums[i] + dot_product({reversed.data(), taps.size()}, signal + i - taps.size());
    const int32_t prediction = shifted_sum(sum, shift);
    samples[i] = grid != nullptr ? grid->step_from(prediction, samples[i])
                                 : static_cast<int32_t>(int64_t{samples[i]} + prediction);
    signal[i] = samples[i];
  }
}

}  // namespace

template <>
FilterKernels filter_kernels<Tier::kScalar>() {
  return {correlate, shift_sums, recurse};
}

}  // namespace mochi::kernels
