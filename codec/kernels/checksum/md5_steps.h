// MD5's 64 steps (RFC 1321).
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/checksum/checksum.h"
#include "mochi/codes/byte_order.h"

namespace mochi::kernels {

/// floor(2^32 |sin(step + 1)|)
inline constexpr std::array<uint32_t, 64> kMd5Sines = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};

constexpr int md5_rotation(size_t step) {
  constexpr int kByRound[4][4] = {
      {7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
  return kByRound[step / 16][step % 4];
}

/// Which of the block's 16 words a step adds.
constexpr size_t md5_word(size_t step) {
  constexpr size_t kFirst[4] = {0, 1, 5, 0};
  constexpr size_t kStride[4] = {1, 5, 3, 7};
  return (kFirst[step / 16] + kStride[step / 16] * step) % 16;
}

/// Stops the compiler from regrouping the sums on either side of this value.
[[gnu::always_inline]] inline uint32_t word_barrier(uint32_t value) {
  asm("" : "+r"(value));
  return value;
}

/// MD5 is one chain of dependencies through `b`, so all that does not need `b` is summed first.
/// That leaves five operations a step on the chain in two rounds, and four in the other two.
template <size_t kStep>
[[gnu::always_inline]] inline void md5_step(Md5State& state, const uint8_t* block) {
  auto [a, b, c, d] = state;
  const auto word = static_cast<uint32_t>(
      codes::load_unsigned(block + 4 * md5_word(kStep), 4, codes::ByteOrder::kLittle));
  a = word_barrier(word_barrier(a + word) + kMd5Sines[kStep]);
  switch (kStep / 16) {
    case 0: a += (word_barrier(c ^ d) & b) ^ d; break;
    case 1: a = word_barrier(a + (c & ~d)) + (b & d); break;
    case 2: a += word_barrier(c ^ d) ^ b; break;
    default: a += (word_barrier(~d) | b) ^ c; break;
  }
  state = {d, b + std::rotl(a, md5_rotation(kStep)), b, c};
}

[[gnu::always_inline]] inline void end_md5_block(Md5State& state, const Md5State& before) {
  state = {word_barrier(state[0] + before[0]), word_barrier(state[1] + before[1]),
           word_barrier(state[2] + before[2]), word_barrier(state[3] + before[3])};
}

}  // namespace mochi::kernels
