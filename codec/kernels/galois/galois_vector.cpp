#include "kernels/galois/galois.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

using ByteVector = hn::Vec<decltype(kBytes)>;
static_assert(kGaloisStep % kLanes<uint8_t> == 0);

void multiply_add(const GaloisFactor& factor, const uint8_t* source, size_t symbols,
                  uint8_t* target) {
  ByteVector low_bytes[4];
  ByteVector high_bytes[4];
#pragma GCC unroll 4
  for (size_t n = 0; n < 4; ++n) {
    low_bytes[n] = hn::LoadDup128(kBytes, factor.low_bytes[n].data());
    high_bytes[n] = hn::LoadDup128(kBytes, factor.high_bytes[n].data());
  }
  const ByteVector mask = hn::Set(kBytes, 0x0F);
  for (size_t i = 0; i < symbols; i += kLanes<uint8_t>) {
    const ByteVector low = hn::LoadU(kBytes, source + i);
    const ByteVector high = hn::LoadU(kBytes, source + symbols + i);
    const ByteVector nibbles[4] = {hn::And(low, mask), hn::ShiftRight<4>(low), hn::And(high, mask),
                                   hn::ShiftRight<4>(high)};
    ByteVector low_sum = hn::LoadU(kBytes, target + i);
    ByteVector high_sum = hn::LoadU(kBytes, target + symbols + i);
#pragma GCC unroll 4
    for (size_t n = 0; n < 4; ++n) {
      low_sum = hn::Xor(low_sum, hn::TableLookupBytes(low_bytes[n], nibbles[n]));
      high_sum = hn::Xor(high_sum, hn::TableLookupBytes(high_bytes[n], nibbles[n]));
    }
    hn::StoreU(low_sum, kBytes, target + i);
    hn::StoreU(high_sum, kBytes, target + symbols + i);
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
GaloisKernels galois_kernels<kThisTier>() {
  return {multiply_add};
}

}  // namespace mochi::kernels
