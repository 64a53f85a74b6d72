#include <algorithm>
#include <array>

#include "kernels/ans/ans_batch_vector.h"
#include "kernels/ans/ans_decoder.h"
#include "kernels/ans/ans_encoder.h"
#include "kernels/ans/ans_tile_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

constexpr hn::CappedTag<uint64_t, kAnsLanes> kStates;
constexpr size_t kStateStep = hn::MaxLanes(kStates);
constexpr size_t kLaneVectors = kAnsLanes / kStateStep;
using States = hn::Vec<decltype(kStates)>;

/// What the means move towards, for the kStateStep pairs from `values` on.
HWY_INLINE States load_targets(const uint32_t* values) {
  const hn::Repartition<uint32_t, decltype(kStates)> halves;
  const States pairs = hn::BitCast(kStates, hn::LoadU(halves, values));
  const States first = hn::And(pairs, hn::Set(kStates, UINT32_MAX));
  return hn::ShiftLeft<kScaleFraction - 1>(hn::Add(first, hn::ShiftRight<32>(pairs)));
}

/// As Scale::learn, but with no negative term: few tiers can shift one of 64 bits.
HWY_INLINE States move_mean(States mean, States target, int rate) {
  return hn::ShiftRightSame(hn::Add(hn::ShiftLeftSame(mean, rate), hn::Sub(target, mean)), rate);
}

/// As Scale::context: the top bits of a double are its logarithm.
HWY_INLINE States context_of(States means) {
  const hn::Rebind<double, decltype(kStates)> doubles;
  const auto raised = hn::Or(hn::BitCast(doubles, means), hn::Set(doubles, 0x1p52));
  const auto sum = hn::Sub(raised, hn::Set(doubles, 0x1p52 - (1 << kLeastScaleBit)));
  return hn::Sub(hn::ShiftRight<50>(hn::BitCast(kStates, sum)),
                 hn::Set(kStates, 4 * (1023 + kLeastScaleBit)));
}

void find_contexts(const uint32_t* values, size_t pairs, const ScaleRule& rule, uint8_t* contexts) {
  constexpr size_t kTile = 64;
  const hn::Rebind<uint8_t, decltype(kStates)> bytes;
  const int fast_rate = rule.fast_rate;
  const int slow_rate = rule.slow_rate;
  States fast[kLaneVectors];
  States slow[kLaneVectors];
  for (size_t v = 0; v < kLaneVectors; ++v) {
    fast[v] = slow[v] = hn::LoadU(kStates, &rule.starts[v * kStateStep]);
  }
  for (size_t first = 0; first < pairs; first += kTile) {
    const size_t count = std::min(kTile, pairs - first);
    HWY_ALIGN uint64_t targets[kTile * kAnsLanes];
    for (size_t i = 0; i < count; i += kStateStep) {
      const uint32_t* const at = values + 2 * (first + i);
      hn::StoreInterleaved4(load_targets(at), load_targets(at + 2 * pairs),
                            load_targets(at + 4 * pairs), load_targets(at + 6 * pairs), kStates,
                            targets + i * kAnsLanes);
    }
    for (size_t i = 0; i < count; ++i) {
      for (size_t v = 0; v < kLaneVectors; ++v, contexts += kStateStep) {
        hn::StoreU(hn::TruncateTo(bytes, context_of(hn::Add(fast[v], slow[v]))), bytes, contexts);
        const States target = hn::Load(kStates, targets + i * kAnsLanes + v * kStateStep);
        fast[v] = move_mean(fast[v], target, fast_rate);
        slow[v] = move_mean(slow[v], target, slow_rate);
      }
    }
  }
}

uint8_t* encode(const uint32_t* values, size_t pairs, const uint8_t* contexts,
                const AnsModel& model, uint8_t* end) {
  // Narrower vectors cannot shift each lane by its own count.
  return HWY_MAX_BYTES >= 32 ? encode_in_tiles(values, pairs, contexts, model, end)
                             : ans::encode(values, pairs, contexts, model, end);
}

void decode(std::span<AnsStream> streams) {
  while (!streams.empty()) {
    const size_t count = std::min(streams.size(), kAnsBatch);
    std::array<ans::Progress, kAnsBatch> progress;
    for (size_t i = 0; i < count; ++i) progress[i] = ans::start_decoding(streams[i]);
    if (count == kAnsBatch) decode_together(streams.first<kAnsBatch>(), progress);
    for (size_t i = 0; i < count; ++i) ans::finish_decoding(streams[i], progress[i]);
    streams = streams.subspan(count);
  }
}

}  // namespace
MOCHI_VECTOR_END

template <>
AnsKernels ans_kernels<kThisTier>() {
  return {find_contexts, encode, decode};
}

}  // namespace mochi::kernels
