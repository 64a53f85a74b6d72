// Decoding kAnsBatch streams at once. The four lanes of a stream fill 128 bits, within which
// shuffles are cheap, so a vector holds two streams.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "kernels/ans/ans_decoder.h"
#include "kernels/transpose_vector.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

#if HWY_MAX_BYTES >= 32

inline constexpr size_t kBatchWidth = 2 * kAnsLanes;
inline constexpr hn::FixedTag<int32_t, kBatchWidth> kBatchInts;
inline constexpr hn::RebindToUnsigned<decltype(kBatchInts)> kBatchUnsigned;
inline constexpr hn::Half<decltype(kBatchInts)> kStreamInts;
using BatchInts = hn::Vec<decltype(kBatchInts)>;
using StreamInts = hn::Vec<decltype(kStreamInts)>;

/// The pairs of each lane that are decoded at a time.
inline constexpr size_t kAnsTile = 64;
/// Pairs that add up to no more keep both means below 2^31, and their fields within 22 bits.
inline constexpr int32_t kLargestBatchPair = 65535;
inline constexpr uint64_t kLargestBatchMean = uint64_t{kLargestBatchPair} << (kScaleFraction - 1);

template <int32_t kValue>
HWY_INLINE BatchInts splat() {
  return constant<kValue>(kBatchInts);
}

template <int kBits>
HWY_INLINE BatchInts shift_down(BatchInts bits) {
  return hn::BitCast(kBatchInts, hn::ShiftRight<kBits>(hn::BitCast(kBatchUnsigned, bits)));
}

/// A vector's lanes in memory, from where scalar code reads them sooner than from the vector.
struct StoredLanes {
  HWY_INLINE explicit StoredLanes(BatchInts vector) {
    hn::Store(vector, kBatchInts, lanes);
    asm("" : "+m"(lanes));
  }
  HWY_INLINE BatchInts vector() const { return hn::Load(kBatchInts, lanes); }
  HWY_INLINE uint32_t operator[](size_t lane) const { return lanes[lane]; }

  HWY_ALIGN int32_t lanes[kBatchWidth];
};

/// ans::decode_pairs for two streams, in steps that another two can take turns with.
class TwoAnsStreams {
 public:
  HWY_INLINE TwoAnsStreams(const AnsStream* streams, const ans::Progress* progress) {
    HWY_ALIGN int32_t lanes[7][kBatchWidth];
    for (size_t i = 0; i < kBatchWidth; ++i) {
      const AnsStream& stream = streams[i / kAnsLanes];
      const ans::Progress& from = progress[i / kAnsLanes];
      const size_t bytes_left = stream.bytes.size() - from.position / 8;
      lanes[0][i] = static_cast<int32_t>(from.states[i % kAnsLanes]);
      lanes[1][i] = static_cast<int32_t>(from.scales[i % kAnsLanes].fast());
      lanes[2][i] = static_cast<int32_t>(from.scales[i % kAnsLanes].slow());
      lanes[3][i] = stream.rule.fast_rate;
      lanes[4][i] = stream.rule.slow_rate;
      lanes[5][i] = static_cast<int32_t>(from.position % 8);
      lanes[6][i] = static_cast<int32_t>(8 * std::min<size_t>(bytes_left, INT32_MAX / 8));
    }
    states_ = hn::Load(kBatchInts, lanes[0]);
    fast_ = hn::Load(kBatchInts, lanes[1]);
    slow_ = hn::Load(kBatchInts, lanes[2]);
    fast_rates_ = hn::Load(kBatchInts, lanes[3]);
    slow_rates_ = hn::Load(kBatchInts, lanes[4]);
    positions_ = hn::Load(kBatchInts, lanes[5]);
    ends_ = hn::Load(kBatchInts, lanes[6]);
    sources_.first = {streams[0].bytes.data() + progress[0].position / 8, streams[0].model};
    sources_.second = {streams[1].bytes.data() + progress[1].position / 8, streams[1].model};
  }

  /// As Scale::context, table_of_context and raw_bits_of_context.
  HWY_INLINE void choose_tables() {
    const hn::Rebind<float, decltype(kBatchInts)> floats;
    // Without its lowest 8 bits, the sum is exact in a float, whose top bits are its logarithm.
    const BatchInts sum = shift_down<8>(fast_ + slow_ + splat<1 << kLeastScaleBit>());
    contexts_ = hn::ShiftRight<21>(hn::BitCast(kBatchInts, hn::ConvertTo(floats, sum))) -
                splat<4 * (127 + kLeastScaleBit - 8)>();
    const BatchInts table = hn::Min(contexts_, splat<kWholeAnsTables>() + (contexts_ & splat<3>()));
    tables_ = hn::Mul(table, splat<sizeof(AnsTable)>());
    raw_bits_ = hn::Max(hn::ShiftRight<2>(contexts_) - splat<kWholeAnsTables / 4 - 1>(),
                        hn::Zero(kBatchInts));
  }

  /// The table entry of each lane's state.
  HWY_INLINE BatchInts find_slots() const {
    const StoredLanes offsets(tables_ + hn::ShiftLeft<2>(states_));
    return hn::Combine(kBatchInts, load_slots(sources_.second, offsets, kAnsLanes),
                       load_slots(sources_.first, offsets, 0));
  }

  /// The next folded value of each lane.
  HWY_INLINE BatchInts decode_values(BatchInts slots) {
    static_assert(offsetof(AnsTable::Slot, width) == 2 && AnsTable::kEscapeMark == 128);
    if (!hn::AllFalse(kBatchInts, hn::MaskFromVec(hn::BroadcastSignBit(hn::ShiftLeft<8>(slots))))) {
      [[unlikely]] { return decode_with_escapes(); }
    }
    const BatchInts state_bits = shift_down<24>(hn::ShiftLeft<8>(slots));
    const BatchInts widths = state_bits + raw_bits_;
    BatchInts ends = widths + hn::ShiftLeftLanes<1>(kBatchInts, widths);
    ends = ends + hn::ShiftLeftLanes<2>(kBatchInts, ends);
    const BatchInts bits = bits_from(ends + ((positions_ & splat<7>()) - widths));
    positions_ = positions_ + hn::Broadcast<3>(ends);

    const BatchInts refill = bits >> (splat<31>() - state_bits);
    states_ = (slots & splat<0xFFFF>()) + refill;
    // The fields of the state and of the raw bits, with the symbol in place of the first.
    return (bits >> (splat<31>() - widths)) + ((shift_down<24>(slots) - refill) << raw_bits_);
  }

  /// Returns whether the next pair can be decoded.
  HWY_INLINE bool learn(BatchInts first, BatchInts second) {
    const BatchInts sum = first + second;
    const BatchInts target = hn::ShiftLeft<kScaleFraction - 1>(sum);
    fast_ = fast_ + ((target - fast_) >> fast_rates_);
    slow_ = slow_ + ((target - slow_) >> slow_rates_);
    return hn::AllFalse(kBatchInts, hn::Or(sum > splat<kLargestBatchPair>(), positions_ > ends_));
  }

  HWY_INLINE void save(ans::Progress* progress) const {
    const StoredLanes states(states_), fast(fast_), slow(slow_), positions(positions_);
    for (size_t i = 0; i < kBatchWidth; ++i) {
      ans::Progress& to = progress[i / kAnsLanes];
      to.states[i % kAnsLanes] = states[i];
      to.scales[i % kAnsLanes] = {fast[i], slow[i]};
      if (i % kAnsLanes == 0) to.position = to.position / 8 * 8 + positions[i];
    }
  }

 private:
  struct Source {
    const uint8_t* bytes;  ///< What `positions_` count from.
    const AnsModel* model;
  };

  /// Not a gather, which many CPUs take longer over.
  static HWY_INLINE StreamInts load_slots(Source source, const StoredLanes& offsets, size_t first) {
    static_assert(offsetof(AnsTable, slots) == 0);
    const auto* const tables = reinterpret_cast<const uint8_t*>(source.model->tables.data());
    StreamInts slots = hn::Zero(kStreamInts);
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      int32_t slot = 0;
      std::memcpy(&slot, tables + offsets[first + lane], sizeof slot);
      slots = hn::InsertLane(slots, lane, slot);
    }
    return slots;
  }

  /// A zero, then at least 25 bits from each of `starts`, which count from the current byte.
  HWY_INLINE BatchInts bits_from(BatchInts starts) const {
    const hn::Repartition<uint8_t, decltype(kBatchInts)> bytes;
    const hn::Half<decltype(bytes)> half;
    const StoredLanes at(hn::ShiftRight<3>(positions_));
    const auto window = hn::Combine(bytes, hn::LoadU(half, sources_.second.bytes + at[kAnsLanes]),
                                    hn::LoadU(half, sources_.first.bytes + at[0]));
    alignas(16) static constexpr int32_t kLowestBytes[] = {0, 0x04040404, 0x08080808, 0x0C0C0C0C};
    const BatchInts big_endian =
        hn::TableLookupBytes(hn::ShiftRight<3>(starts), hn::LoadDup128(kBatchInts, kLowestBytes)) +
        splat<0x00010203>();
    const BatchInts words = hn::TableLookupBytes(hn::BitCast(kBatchInts, window), big_endian);
    return shift_down<1>(words << (starts & splat<7>()));
  }

  /// An escape moves the fields of the lanes after it. A value that is invalid or too large comes
  /// out as just too large, which `learn` notices.
  HWY_INLINE BatchInts decode_with_escapes() {
    StoredLanes states(states_), positions(positions_), values(hn::Zero(kBatchInts));
    const StoredLanes contexts(contexts_);
    decode_alone(sources_.first, contexts.lanes, states.lanes, positions.lanes, values.lanes);
    decode_alone(sources_.second, contexts.lanes + kAnsLanes, states.lanes + kAnsLanes,
                 positions.lanes + kAnsLanes, values.lanes + kAnsLanes);
    states_ = states.vector();
    positions_ = positions.vector();
    return values.vector();
  }

  static HWY_INLINE void decode_alone(Source source, const int32_t* contexts, int32_t* states,
                                      int32_t* positions, int32_t* values) {
    ans::ForwardReader in(source.bytes, positions[0]);
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kAnsLanes; ++lane) {
      size_t state = states[lane];
      bool invalid = false;
      const uint32_t value = ans::decode_value(in, *source.model, contexts[lane], state, invalid);
      values[lane] = invalid || value > kLargestBatchPair ? kLargestBatchPair + 1
                                                          : static_cast<int32_t>(value);
      states[lane] = static_cast<int32_t>(state);
    }
    std::fill_n(positions, kAnsLanes, static_cast<int32_t>(in.position_from(source.bytes)));
  }

  BatchInts states_, fast_, slow_, fast_rates_, slow_rates_;
  BatchInts positions_, ends_;  // In bits. A stream's lanes all hold the same.
  BatchInts contexts_ = hn::Zero(kBatchInts), raw_bits_ = hn::Zero(kBatchInts);
  BatchInts tables_ = hn::Zero(kBatchInts);  // In bytes from the model's first.
  struct {
    Source first, second;
  } sources_;
};

/// `values` has a vector for each of the next samples of all lanes.
HWY_INLINE void store_residuals(const BatchInts* values, const AnsStream* streams, size_t done) {
  int32_t* lanes[kBatchWidth];
  for (size_t i = 0; i < kBatchWidth; ++i) {
    const AnsStream& stream = streams[i / kAnsLanes];
    lanes[i] = stream.residuals + 2 * (i % kAnsLanes * stream.pairs + done);
  }
  for (size_t first = 0; first < 2 * kAnsTile; first += kBatchWidth) {
    BatchInts square[kBatchWidth];
#pragma GCC unroll 8
    for (size_t i = 0; i < kBatchWidth; ++i) {
      const BatchInts folded = values[first + i];
      square[i] = hn::ShiftRight<1>(folded) ^ hn::Neg(folded & splat<1>());
    }
    transpose(kBatchInts, square);
#pragma GCC unroll 8
    for (size_t i = 0; i < kBatchWidth; ++i) hn::StoreU(square[i], kBatchInts, lanes[i] + first);
  }
}

/// Does nothing, and says so, if a stream is invalid or has values that are too large.
inline bool decode_tile(std::span<const AnsStream, kAnsBatch> streams,
                        std::span<ans::Progress, kAnsBatch> progress) {
  for (const ans::Progress& one : progress) {
    for (const ans::Scale& scale : one.scales) {
      if (one.invalid || std::max(scale.fast(), scale.slow()) > kLargestBatchMean) return false;
    }
  }
  TwoAnsStreams a(&streams[0], &progress[0]);
  TwoAnsStreams b(&streams[2], &progress[2]);
  BatchInts of_a[2 * kAnsTile];
  BatchInts of_b[2 * kAnsTile];
  for (size_t i = 0; i < 2 * kAnsTile; i += 2) {
    a.choose_tables();
    b.choose_tables();
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; ++half) {
      const BatchInts slots_of_a = a.find_slots();
      const BatchInts slots_of_b = b.find_slots();
      of_a[i + half] = a.decode_values(slots_of_a);
      of_b[i + half] = b.decode_values(slots_of_b);
    }
    if (!a.learn(of_a[i], of_a[i + 1]) || !b.learn(of_b[i], of_b[i + 1])) return false;
  }
  store_residuals(of_a, &streams[0], progress[0].pairs_done);
  store_residuals(of_b, &streams[2], progress[2].pairs_done);
  a.save(&progress[0]);
  b.save(&progress[2]);
  for (ans::Progress& one : progress) one.pairs_done += kAnsTile;
  return true;
}

/// Decodes as far as all the streams go together.
inline void decode_together(std::span<const AnsStream, kAnsBatch> streams,
                            std::span<ans::Progress, kAnsBatch> progress) {
  const size_t pairs = std::ranges::min(streams, {}, &AnsStream::pairs).pairs;
  for (size_t done = 0; done + kAnsTile <= pairs; done += kAnsTile) {
    if (decode_tile(streams, progress)) continue;
    for (size_t i = 0; i < kAnsBatch; ++i) ans::decode_pairs(streams[i], kAnsTile, progress[i]);
  }
}

#else

/// Narrower vectors hold too few lanes to gain, and not all can shift each by its own count.
inline void decode_together(std::span<const AnsStream, kAnsBatch> /*streams*/,
                            std::span<ans::Progress, kAnsBatch> /*progress*/) {}

#endif

}  // namespace
MOCHI_VECTOR_END

}  // namespace mochi::kernels
