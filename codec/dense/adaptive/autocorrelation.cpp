#include "dense/adaptive/autocorrelation.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

namespace mochi::dense::adaptive {
namespace {

/// Complex numbers with their parts in separate arrays, which compilers vectorise.
struct SplitComplex {
  explicit SplitComplex(size_t size) : real(size), imaginary(size) {}

  std::vector<float> real;
  std::vector<float> imaginary;
};

/// Element half + k is exp(-i pi k / half), for each power of two `half` below `size`.
SplitComplex roots_of_unity(size_t size) {
  SplitComplex roots(size);
  const double angle = -2 * std::numbers::pi / static_cast<double>(size);
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  double real = 1;
  double imaginary = 0;
  for (size_t i = size / 2; i < size; ++i) {
    roots.real[i] = static_cast<float>(real);
    roots.imaginary[i] = static_cast<float>(imaginary);
    const double next_real = real * cosine - imaginary * sine;
    imaginary = real * sine + imaginary * cosine;
    real = next_real;
  }
  for (size_t i = size / 2 - 1; i > 0; --i) {
    roots.real[i] = roots.real[2 * i];
    roots.imaginary[i] = roots.imaginary[2 * i];
  }
  return roots;
}

/// The Fourier transform, leaving its output in bit-reversed order.
void transform_to_reversed(float* __restrict real, float* __restrict imaginary, size_t size,
                           const SplitComplex& roots) {
  const size_t half = size / 2;
  for (size_t low = 0, high = half; low < half; ++low, ++high) {
    const float x = real[low] - real[high];
    const float y = imaginary[low] - imaginary[high];
    real[low] += real[high];
    imaginary[low] += imaginary[high];
    real[high] = x * roots.real[high] - y * roots.imaginary[high];
    imaginary[high] = x * roots.imaginary[high] + y * roots.real[high];
  }
  if (half == 1) return;
  transform_to_reversed(real, imaginary, half, roots);
  transform_to_reversed(real + half, imaginary + half, half, roots);
}

/// The Fourier transform of an input in bit-reversed order.
void transform_from_reversed(float* __restrict real, float* __restrict imaginary, size_t size,
                             const SplitComplex& roots) {
  const size_t half = size / 2;
  if (half > 1) {
    transform_from_reversed(real, imaginary, half, roots);
    transform_from_reversed(real + half, imaginary + half, half, roots);
  }
  for (size_t low = 0, high = half; low < half; ++low, ++high) {
    const float x = real[high] * roots.real[high] - imaginary[high] * roots.imaginary[high];
    const float y = real[high] * roots.imaginary[high] + imaginary[high] * roots.real[high];
    real[high] = real[low] - x;
    imaginary[high] = imaginary[low] - y;
    real[low] += x;
    imaginary[low] += y;
  }
}

}  // namespace

std::vector<float> autocorrelation_at_every_lag(std::span<const float> signal) {
  const size_t size = 2 * std::bit_ceil(signal.size());  // Padded, so that no lag wraps around.
  const SplitComplex roots = roots_of_unity(size);
  SplitComplex data(size);
  std::ranges::copy(signal, data.real.begin());
  transform_to_reversed(data.real.data(), data.imaginary.data(), size, roots);
  for (size_t i = 0; i < size; ++i) {
    data.real[i] = data.real[i] * data.real[i] + data.imaginary[i] * data.imaginary[i];
    data.imaginary[i] = 0;
  }
  // The power spectrum is real and even, so the forward transform also inverts it.
  transform_from_reversed(data.real.data(), data.imaginary.data(), size, roots);
  data.real.resize(signal.size());
  return std::move(data.real);
}

}  // namespace mochi::dense::adaptive
