// RFC 9639, section 9.2: what a subframe holds ahead of its residual.
#pragma once

#include <array>
#include <cstdint>

#include "flac/syntax/frame_bits.h"
#include "kernels/lpc/lpc.h"
#include "mochi/codes/bit_writer.h"

namespace mochi::flac {

using kernels::kMaxOrder;
using kernels::Predictor;

inline constexpr int kMaxFixedOrder = 4;
inline constexpr int kMaxPrecision = 15;
inline constexpr int kMaxShift = 15;

enum class SubframeType : uint8_t { kConstant, kVerbatim, kFixed, kLinear };

Predictor fixed_predictor(int order);

struct SubframeHead {
  SubframeType type = SubframeType::kVerbatim;
  int wasted_bits = 0;
  int bits = 0;  ///< Of a stored sample, so without the wasted ones.
  Predictor predictor;
  int precision = 0;
  /// The predictor's first samples; or, first, the constant.
  std::array<int64_t, kMaxOrder> warm_up;

  bool has_residual() const {
    return type == SubframeType::kFixed || type == SubframeType::kLinear;
  }
  uint64_t size_in_bits() const;
};

/// `bits` is the channel's depth. The result is senseless unless `in` is still ok.
SubframeHead read_subframe_head(FrameBits& in, int bits, uint32_t block_size);
void write_subframe_head(codes::BitWriter& out, const SubframeHead& head);

}  // namespace mochi::flac
