#include <algorithm>
#include <cmath>

#include "kernels/block/block.h"

namespace mochi::kernels {
namespace {

Extent extent(std::span<const int32_t> samples) {
  Extent found = {samples[0], samples[0], 0};
  for (const int32_t sample : samples) {
    found = {std::min(found.lowest, sample), std::max(found.highest, sample),
             found.used_bits | static_cast<uint32_t>(sample)};
  }
  return found;
}

float absolute_differences(const int32_t* samples, size_t count, int order) {
  constexpr int32_t kBinomials[kMaxDifference + 1][kMaxDifference + 1] = {
      {1}, {1, -1}, {1, -2, 1}, {1, -3, 3, -1}, {1, -4, 6, -4, 1}};
  int64_t sum = 0;
  for (const int32_t* at = samples; at < samples + count; ++at) {
    int64_t difference = 0;
    for (int lag = 0; lag <= order; ++lag) difference += int64_t{kBinomials[order][lag]} * at[-lag];
    sum += std::abs(int64_t{static_cast<int32_t>(difference)});
  }
  return static_cast<float>(sum);
}

void run_sums(std::span<const int32_t> samples, int order, size_t run, float* sums) {
  for (size_t at = 0; at + run <= samples.size(); at += run) {
    *sums++ = absolute_differences(&samples[at], run, order);
  }
}

void to_doubles(std::span<const int32_t> samples, double* out) {
  std::copy(samples.begin(), samples.end(), out);
}

void mid_side(const int32_t* left, const int32_t* right, size_t count, int32_t* mid,
              int32_t* side) {
  for (size_t i = 0; i < count; ++i) {
    mid[i] = static_cast<int32_t>((int64_t{left[i]} + right[i]) >> 1);
    side[i] = static_cast<int32_t>(int64_t{left[i]} - right[i]);
  }
}

void undo_stereo(Stereo stereo, int32_t* first, int32_t* second, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    const int64_t a = first[i];
    const int64_t b = second[i];
    switch (stereo) {
      case Stereo::kLeftRight: return;
      case Stereo::kLeftSide: second[i] = static_cast<int32_t>(a - b); break;
      case Stereo::kSideRight: first[i] = static_cast<int32_t>(a + b); break;
      case Stereo::kMidSide:
        first[i] = static_cast<int32_t>(a - (b >> 1) + b);
        second[i] = static_cast<int32_t>(a - (b >> 1));
        break;
    }
  }
}

}  // namespace

template <>
BlockKernels block_kernels<Tier::kScalar>() {
  return {extent, run_sums, to_doubles, mid_side, undo_stereo};
}

}  // namespace mochi::kernels
