// The loops of subframe.h. They are inlined into each tier's kernels, and so get its instructions.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <type_traits>
#include <utility>

#include "kernels/subframe/subframe.h"
#include "mochi/codes/byte_order.h"
#include "mochi/codes/signed.h"

namespace mochi::kernels {

/// Takes a fixed number of codes from each load of 57 bits, and asks only afterwards whether they
/// fitted. Testing the bits that are left after each code would be a branch that cannot be
/// predicted.
[[gnu::always_inline]] inline size_t read_rice_codes(std::span<const uint8_t> bytes,
                                                     uint64_t& position, int parameter,
                                                     std::span<int32_t> values) {
  constexpr uint32_t kSureBits = 57;
  constexpr int kHighestParameter = 26;  // With it, the 57 zeros of a window still fit in 32 bits.
  if (parameter > kHighestParameter) return 0;
  // A code takes up to 3 bits more than its parameter on average. Leave a margin for bad luck.
  const size_t per_window = (kSureBits - 7) / (parameter + 3);
  const auto stop_and_remainder = static_cast<uint32_t>(parameter + 1);
  uint64_t at = position;
  size_t done = 0;
  size_t group = per_window;
  while (done < values.size() && at / 8 + 8 <= bytes.size()) {
    group = std::min(group, values.size() - done);
    uint64_t window = codes::load_unsigned(&bytes[at / 8], 8, codes::ByteOrder::kBig) << at % 8;
    uint32_t used = 0;
#pragma GCC unroll 1
    for (int32_t& value : values.subspan(done, group)) {
      const auto zeros = static_cast<uint32_t>(std::countl_zero(window));
      const uint32_t width = zeros + stop_and_remainder;
      // The code's own bits are the stop bit, worth one quotient, and the remainder.
      const auto code = static_cast<uint32_t>(window >> -width % 64);
      value = codes::unfold(((zeros - 1) << parameter) + code);
      window <<= width % 64;
      used += width;
    }
    if (used <= kSureBits) [[likely]] {
      at += used;
      done += std::exchange(group, per_window);
    } else if (std::exchange(group, 1) == 1) {
      break;
    }
  }
  position = at;
  return done;
}

/// From the sample `first` on, with `taps` coefficients, which is a constant wherever speed counts.
/// The newest sample stays in a register and is added last, as the next one waits for it.
template <class Taps>
[[gnu::always_inline]] inline void restore_from(size_t first, Taps taps, const Predictor& predictor,
                                                const int32_t* residuals,
                                                std::span<int32_t> samples) {
  if (first >= samples.size()) return;
  std::array<int64_t, kMaxOrder> coefficients{};
  std::copy_n(predictor.coefficients.begin(), predictor.order, coefficients.begin());
  const int shift = predictor.shift;
  residuals += first - predictor.order;
  int64_t newest = samples[first - 1];
  for (int32_t* next = &samples[first]; next != samples.data() + samples.size(); ++next) {
    int64_t sum = int64_t{*residuals++} << shift;
#pragma GCC unroll 16
    for (int j = taps - 1; j > 0; --j) sum += coefficients[j] * next[-1 - j];
    asm("" : "+r"(sum));  // Keeps the compiler from adding the newest sample any earlier.
    *next = static_cast<int32_t>((sum + coefficients[0] * newest) >> shift);
    newest = *next;
  }
}

template <int kTaps>
[[gnu::always_inline]] inline void restore_padded(const Predictor& predictor,
                                                  const int32_t* residuals,
                                                  std::span<int32_t> samples) {
  restore_from(kTaps, std::integral_constant<int, kTaps>(), predictor, residuals, samples);
}

/// Rounds the order up to one for which there is an unrolled loop. Its further coefficients are 0,
/// but it can only start once there are samples for them.
[[gnu::always_inline]] inline void restore_samples(const Predictor& predictor,
                                                   const int32_t* residuals,
                                                   std::span<int32_t> samples) {
  constexpr int kMostUnrolled = 12;
  const int order = predictor.order;
  if (order == 0) {
    std::copy_n(residuals, samples.size(), samples.begin());
    return;
  }
  const size_t start = order > kMostUnrolled ? samples.size() : (order + 3) / 4 * 4;
  restore_from(order, order, predictor, residuals, samples.first(std::min(start, samples.size())));
  if (order <= 4) return restore_padded<4>(predictor, residuals, samples);
  if (order <= 8) return restore_padded<8>(predictor, residuals, samples);
  if (order <= kMostUnrolled) restore_padded<kMostUnrolled>(predictor, residuals, samples);
}

}  // namespace mochi::kernels
