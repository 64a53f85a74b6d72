#include "flac/syntax/residual.h"

#include <bit>
#include <utility>

#include "kernels/kernels.h"
#include "mochi/codes/signed.h"

namespace mochi::flac {

ResidualLayout read_residual_layout(FrameBits& in, uint32_t block_size, int order) {
  const uint64_t method = in.read(2);
  in.require(method <= 1, "a residual has a reserved coding method");
  const ResidualLayout layout = {4 + static_cast<int>(method), static_cast<int>(in.read(4))};
  const uint32_t size = block_size >> layout.partition_order;
  in.require(size << layout.partition_order == block_size && size >= static_cast<uint32_t>(order),
             "a residual's partitions do not fit its block");
  return layout;
}

void PartitionReader::read(FrameBits& in, uint32_t block_size, int order, Residual& residual) {
  auto& [layout, parameters, values] = residual;
  values.reserve(block_size);
  while (in.ok()) {
    if (values.size() == partition_end_) {
      if (parameters.size() >> layout.partition_order != 0) return;
      const auto parameter = static_cast<uint8_t>(in.read(layout.parameter_bits));
      if (parameter == layout.escape()) escaped_width_ = static_cast<int>(in.read(5));
      if (!in.commit()) return;
      parameters.push_back(parameter);
      partition_end_ = parameters.size() * (block_size >> layout.partition_order) - order;
    }
    if (parameters.back() == layout.escape()) {
      read_escaped(in, values);
    } else {
      read_rice(in, parameters.back(), values);
    }
  }
}

void PartitionReader::read_escaped(FrameBits& in, std::vector<int32_t>& values) const {
  while (values.size() < partition_end_) {
    const auto value = static_cast<int32_t>(in.read_signed(escaped_width_));
    if (!in.commit()) return;
    values.push_back(value);
  }
}

void PartitionReader::read_rice(FrameBits& in, int parameter, std::vector<int32_t>& values) {
  // With fewer zeros, the stop bit and a remainder of 30 bits show in the same peek.
  constexpr int kLongRun = 24;
  while (values.size() < partition_end_) {
    const uint64_t window = in.peek();
    const int zeros = std::countl_zero(window);
    if (zeros >= kLongRun) [[unlikely]] {
      if (!in.skip(kLongRun)) return;
      zeros_ += kLongRun;
    } else {
      if (!in.skip(zeros + 1 + parameter)) return;
      const uint64_t remainder = window << zeros << 1 >> 1 >> (63 - parameter);
      const uint64_t folded = (std::exchange(zeros_, 0) + zeros) << parameter | remainder;
      if (!in.require(folded <= UINT32_MAX, "a Rice code exceeds 32 bits")) return;
      values.push_back(codes::unfold(static_cast<uint32_t>(folded)));
    }
    in.commit();
  }
}

void write_residual(codes::BitWriter& out, std::span<const uint32_t> folded, int order,
                    const RicePlan& plan) {
  out.write(plan.layout.parameter_bits - 4, 2);
  out.write(plan.layout.partition_order, 4);
  // The estimate's error, and far more than the rounding of the floats behind it.
  uint8_t* bytes = out.reserve(plan.bits + folded.size() + plan.bits / 64);
  const uint64_t start = out.bits_written();
  const kernels::RicePartitions partitions = {folded, static_cast<size_t>(order), plan.parameters,
                                              plan.layout.parameter_bits};
  out.advance(kernels::active().rice.write(partitions, bytes, start) - start);
}

}  // namespace mochi::flac
