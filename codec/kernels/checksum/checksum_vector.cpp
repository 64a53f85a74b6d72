#include <algorithm>
#include <utility>

#include "kernels/checksum/checksum.h"
#include "kernels/checksum/md5_steps.h"
#include "kernels/transpose_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

/// Squaring a polynomial over GF(2) just doubles its exponents. So x^16 + x^15 + x^2 + 1 divides
/// X^16 + X^15 + X^2 + 1, where X is a shift by one digit of any power of two bits. Long division
/// by that takes three XORs a digit and no carry-less multiplier, and leaves 16 digits with the
/// same CRC.
constexpr size_t kCrcDegree = 16;

/// Divides `first`, which is 16 digits, followed by `rest`, which is a multiple of that. The
/// remainder replaces `first`.
template <size_t kDigitBytes>
HWY_INLINE void divide_for_crc(uint8_t* first, std::span<const uint8_t> rest) {
  constexpr hn::FixedTag<uint8_t, kDigitBytes> kDigit;
  constexpr size_t kRoundBytes = kCrcDegree * kDigitBytes;
  hn::Vec<decltype(kDigit)> quotient[kCrcDegree];  // Its last 16 digits.
  for (auto& digit : quotient) digit = hn::Zero(kDigit);
  const uint8_t* round = first;
  for (; !rest.empty(); round = rest.data(), rest = rest.subspan(kRoundBytes)) {
#pragma GCC unroll 16
    for (size_t i = 0; i < kCrcDegree; ++i) {
      const auto older = hn::Xor(quotient[i], quotient[(i + 2) % kCrcDegree]);
      const auto sum = hn::Xor(older, hn::LoadU(kDigit, round + i * kDigitBytes));
      quotient[i] = hn::Xor(optimization_barrier(sum), quotient[(i + kCrcDegree - 1) % kCrcDegree]);
    }
  }
  // The remainder: the same sums, with no more digits in the quotient.
#pragma GCC unroll 16
  for (size_t i = 0; i < kCrcDegree; ++i) {
    auto sum = hn::Xor(quotient[i], hn::LoadU(kDigit, round + i * kDigitBytes));
    if (i + 2 < kCrcDegree) sum = hn::Xor(sum, quotient[i + 2]);
    if (i == 0) sum = hn::Xor(sum, quotient[kCrcDegree - 1]);
    hn::StoreU(sum, kDigit, first + i * kDigitBytes);
  }
}

uint16_t crc16(uint16_t crc, std::span<const uint8_t> bytes) {
  constexpr size_t kWide = 32 <= kLanes<uint8_t> ? 32 : 16;
  constexpr size_t kNarrow = 4;
  const auto plain = checksum_kernels<Tier::kScalar>().crc16;
  std::array<uint8_t, kCrcDegree * kWide> first;
  if (bytes.size() < 2 * kCrcDegree * kNarrow) return plain(crc, bytes);
  // Zeros before a message leave its CRC as it is, and the CRC so far is added to its first bytes.
  if (bytes.size() % first.size() == 1) {
    crc = plain(crc, bytes.first(1));
    bytes = bytes.subspan(1);
  }
  const size_t odd = (bytes.size() - 1) % first.size() + 1;
  uint8_t* const start = std::fill_n(first.data(), first.size() - odd, 0);
  std::copy_n(bytes.data(), odd, start);
  start[0] ^= static_cast<uint8_t>(crc >> 8);
  start[1] ^= static_cast<uint8_t>(crc);
  divide_for_crc<kWide>(first.data(), bytes.subspan(odd));
  divide_for_crc<kNarrow>(first.data(), std::span(first).subspan(kCrcDegree * kNarrow));
  return plain(0, std::span(first).first(kCrcDegree * kNarrow));
}

struct Md5Words {
  Words a, b, c, d;
};

template <size_t kRound>
HWY_INLINE Words md5_mix(Words b, Words c, Words d) {
#if HWY_TARGET == HWY_AVX3
  // RFC 1321's functions F, G, H and I.
  constexpr int kTruthTables[4] = {0xCA, 0xE4, 0x96, 0x39};
  constexpr int kTruthTable = kTruthTables[kRound];
  return Words{_mm512_ternarylogic_epi32(b.raw, c.raw, d.raw, kTruthTable)};
#else
  switch (kRound) {
    case 0: return hn::Xor(hn::And(hn::Xor(c, d), b), d);
    case 1: return hn::Or(hn::And(b, d), hn::AndNot(d, c));
    case 2: return hn::Xor(hn::Xor(c, d), b);
    default: return hn::Xor(hn::Or(hn::Not(d), b), c);
  }
#endif
}

template <size_t kStep>
HWY_INLINE void md5_lanes_step(Md5Words& state, const Words* block) {
  const auto [a, b, c, d] = state;
  const Words early =
      hn::Add(a, hn::Add(block[md5_word(kStep)], hn::Set(kWords, kMd5Sines[kStep])));
  const Words sum = hn::Add(optimization_barrier(early), md5_mix<kStep / 16>(b, c, d));
  state = {d, hn::Add(b, hn::RotateRight<32 - md5_rotation(kStep)>(sum)), b, c};
}

/// Hashes up to one vector of messages. Spare lanes repeat the last one.
template <size_t... kSteps>
void md5_in_lanes(std::span<const Md5Lane> lanes, size_t blocks, std::index_sequence<kSteps...>) {
  const uint8_t* data[kIntStep];
  HWY_ALIGN uint32_t words[4][kIntStep];
  for (size_t lane = 0; lane < kIntStep; ++lane) {
    const Md5Lane& message = lanes[std::min(lane, lanes.size() - 1)];
    data[lane] = message.data;
    for (size_t i = 0; i < 4; ++i) words[i][lane] = (*message.state)[i];
  }
  Md5Words state = {hn::Load(kWords, words[0]), hn::Load(kWords, words[1]),
                    hn::Load(kWords, words[2]), hn::Load(kWords, words[3])};
  for (size_t at = 0; at < blocks * kMd5BlockBytes; at += kMd5BlockBytes) {
    Words block[16];
    for (size_t first = 0; first < 16; first += kIntStep) {
      Words square[kIntStep];
      for (size_t lane = 0; lane < kIntStep; ++lane) {
        const hn::ScalableTag<uint8_t> bytes;
        square[lane] = hn::BitCast(kWords, hn::LoadU(bytes, data[lane] + at + 4 * first));
      }
      transpose(kWords, square);
      for (size_t i = 0; i < kIntStep; ++i) block[first + i] = square[i];
    }
    const auto [a, b, c, d] = state;
    (md5_lanes_step<kSteps>(state, block), ...);
    state = {hn::Add(state.a, a), hn::Add(state.b, b), hn::Add(state.c, c), hn::Add(state.d, d)};
  }
  hn::Store(state.a, kWords, words[0]);
  hn::Store(state.b, kWords, words[1]);
  hn::Store(state.c, kWords, words[2]);
  hn::Store(state.d, kWords, words[3]);
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    for (size_t i = 0; i < 4; ++i) (*lanes[lane].state)[i] = words[i][lane];
  }
}

void md5(std::span<const Md5Lane> lanes, size_t blocks) {
  // A vector step takes about twice as long as a scalar one, so it pays from three lanes up.
  while (lanes.size() > 2) {
    const size_t count = std::min(lanes.size(), kIntStep);
    md5_in_lanes(lanes.first(count), blocks, std::make_index_sequence<64>());
    lanes = lanes.subspan(count);
  }
  checksum_kernels<Tier::kScalar>().md5(lanes, blocks);
}

size_t find_sync(std::span<const uint8_t> bytes) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  for (; at + kLanes<uint8_t> < bytes.size(); at += kLanes<uint8_t>) {
    const auto first = hn::Eq(hn::LoadU(d, &bytes[at]), hn::Set(d, 0xFF));
    const auto second =
        hn::Eq(hn::And(hn::LoadU(d, &bytes[at + 1]), hn::Set(d, 0xFE)), hn::Set(d, 0xF8));
    const intptr_t found = hn::FindFirstTrue(d, hn::And(first, second));
    if (found >= 0) return at + found;
  }
  return at + checksum_kernels<Tier::kScalar>().find_sync(bytes.subspan(at));
}

}  // namespace
MOCHI_VECTOR_END

template <>
ChecksumKernels checksum_kernels<kThisTier>() {
  return {crc16, md5, find_sync};
}

}  // namespace mochi::kernels
