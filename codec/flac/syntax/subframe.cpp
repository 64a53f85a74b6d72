#include "flac/syntax/subframe.h"

#include <algorithm>
#include <bit>

#include "mochi/codes/unary.h"

namespace mochi::flac {
namespace {

constexpr int kConstantCode = 0;
constexpr int kVerbatimCode = 1;
constexpr int kFixedCode = 8;    // Plus the order.
constexpr int kLinearCode = 31;  // Plus the order.

int type_code(const SubframeHead& head) {
  switch (head.type) {
    case SubframeType::kConstant: return kConstantCode;
    case SubframeType::kVerbatim: return kVerbatimCode;
    case SubframeType::kFixed: return kFixedCode + head.predictor.order;
    default: return kLinearCode + head.predictor.order;
  }
}

int stored_samples(const SubframeHead& head) {
  return head.type == SubframeType::kConstant ? 1 : head.predictor.order;
}

/// Signed values of one width, as many at a time as fit a word, since each write waits for the
/// last.
template <class Value>
void write_all(codes::BitWriter& out, const Value* values, int count, int width) {
  constexpr int kQuickestWidth = 56;
  const uint64_t mask = (uint64_t{1} << width) - 1;
  for (const Value* const end = values + count; values < end;) {
    uint64_t word = 0;
    int used = 0;
    for (; values < end && used + width <= kQuickestWidth; used += width) {
      word = word << width | (static_cast<uint64_t>(*values++) & mask);
    }
    out.write(word, used);
  }
}

}  // namespace

Predictor fixed_predictor(int order) {
  static constexpr std::array<Predictor, kMaxFixedOrder + 1> kPolynomials = {
      {{0, 0, {}}, {1, 0, {1}}, {2, 0, {2, -1}}, {3, 0, {3, -3, 1}}, {4, 0, {4, -6, 4, -1}}}};
  return kPolynomials[order];
}

uint64_t SubframeHead::size_in_bits() const {
  const int coefficients = type == SubframeType::kLinear ? 4 + 5 + predictor.order * precision : 0;
  return 8 + wasted_bits + stored_samples(*this) * bits + coefficients;
}

SubframeHead read_subframe_head(FrameBits& in, int bits, uint32_t block_size) {
  SubframeHead head;
  const auto first_byte = static_cast<int>(in.read(8));
  const int code = first_byte >> 1 & 0x3F;
  if (first_byte % 2 != 0) {
    head.wasted_bits = std::min(std::countl_zero(in.peek()) + 1, bits);  // In unary.
    in.skip(head.wasted_bits);
    in.require(head.wasted_bits < bits, FrameFault::kAllBitsWasted);
  }
  in.require(first_byte < 0x80, FrameFault::kMalformedSubframe);
  if (code == kConstantCode) {
    head.type = SubframeType::kConstant;
  } else if (code >= kFixedCode && code <= kFixedCode + kMaxFixedOrder) {
    head.type = SubframeType::kFixed;
    head.predictor = fixed_predictor(code - kFixedCode);
  } else if (code > kLinearCode && code <= kLinearCode + kMaxOrder) {
    head.type = SubframeType::kLinear;
    head.predictor.order = code - kLinearCode;
  } else {
    in.require(code == kVerbatimCode, FrameFault::kReservedSubframe);
  }
  in.require(static_cast<uint32_t>(head.predictor.order) <= block_size,
             FrameFault::kPredictorTooLong);

  head.bits = bits - head.wasted_bits;
  for (int i = 0; i < stored_samples(head); ++i) head.warm_up[i] = in.read_signed(head.bits);

  if (head.type == SubframeType::kLinear) {
    head.precision = static_cast<int>(in.read(4)) + 1;
    in.require(head.precision <= kMaxPrecision, FrameFault::kForbiddenPredictor);
    head.predictor.shift = static_cast<int>(in.read_signed(5));
    in.require(head.predictor.shift >= 0, FrameFault::kForbiddenPredictor);
    for (int i = 0; i < head.predictor.order; ++i) {
      head.predictor.coefficients[i] = static_cast<int32_t>(in.read_signed(head.precision));
    }
  }
  return head;
}

void write_subframe_head(codes::BitWriter& out, const SubframeHead& head) {
  out.write(type_code(head), 7);
  out.write(head.wasted_bits > 0 ? 1 : 0, 1);
  if (head.wasted_bits > 0) codes::write_unary(out, head.wasted_bits - 1);
  write_all(out, head.warm_up.data(), stored_samples(head), head.bits);
  if (head.type == SubframeType::kLinear) {
    out.write(head.precision - 1, 4);
    out.write(head.predictor.shift, 5);
    write_all(out, head.predictor.coefficients.data(), head.predictor.order, head.precision);
  }
}

}  // namespace mochi::flac
