#include <algorithm>

#include "kernels/narrow_filter/narrow_filter.h"

namespace mochi::kernels {
namespace {

uint32_t wrapped_product(int32_t a, int32_t b) {
  return static_cast<uint32_t>(a) * static_cast<uint32_t>(b);
}

void correlate_narrow(std::span<const int32_t> taps, const int32_t* x, std::span<int32_t> sums) {
  for (size_t k = 0; k < taps.size(); ++k) {
    const int32_t tap = taps[k];
    for (size_t i = 0; i < sums.size(); ++i) {
      sums[i] = static_cast<int32_t>(sums[i] + wrapped_product(tap, x[i + k]));
    }
  }
}

void recurse_narrow(std::span<const int32_t> taps, int shift, std::span<const int32_t> history,
                    std::span<int32_t> samples) {
  for (size_t i = 0; i < samples.size(); ++i) {
    auto sum = static_cast<uint32_t>(samples[i]);
    size_t lag = std::min(taps.size(), history.size() + i);
    for (; lag > i; --lag) sum += wrapped_product(taps[lag - 1], history[history.size() + i - lag]);
    for (; lag > 0; --lag) sum += wrapped_product(taps[lag - 1], samples[i - lag]);
    samples[i] = static_cast<int32_t>(sum) >> shift;
  }
}

}  // namespace

template <>
NarrowFilterKernels narrow_filter_kernels<Tier::kScalar>() {
  return {correlate_narrow, recurse_narrow};
}

}  // namespace mochi::kernels
