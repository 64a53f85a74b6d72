#include "flac/syntax/residual.h"

#include <bit>
#include <utility>

#include "kernels/kernels.h"
#include "mochi/codes/signed.h"

namespace mochi::flac {

ResidualLayout read_residual_layout(FrameBits& in, uint32_t block_size, int order) {
  const uint64_t method = in.read(2);
  in.require(method <= 1, FrameFault::kReservedResidual);
  const ResidualLayout layout = {4 + static_cast<int>(method), static_cast<int>(in.read(4))};
  const uint32_t size = block_size >> layout.partition_order;
  in.require(size << layout.partition_order == block_size && size >= static_cast<uint32_t>(order),
             FrameFault::kPartitionsDoNotFit);
  return layout;
}

void PartitionReader::read(FrameBits& in, uint32_t block_size, int order, Residual& residual) {
  auto& [layout, parameters, escaped_widths, values] = residual;
  values.resize(block_size - order);
  parameters.reserve(size_t{1} << layout.partition_order);
  while (in.ok()) {
    if (count_ == partition_end_) {
      if (parameters.size() >> layout.partition_order != 0) return;
      const auto parameter = static_cast<uint8_t>(in.read(layout.parameter_bits));
      const auto width = static_cast<uint8_t>(parameter == layout.escape() ? in.read(5) : 0);
      if (!in.commit()) return;
      parameters.push_back(parameter);
      if (parameter == layout.escape()) escaped_widths.push_back(width);
      partition_end_ = parameters.size() * (block_size >> layout.partition_order) - order;
    }
    const std::span<int32_t> so_far = std::span(values).first(partition_end_);
    if (parameters.back() == layout.escape()) {
      read_escaped(in, escaped_widths.back(), so_far);
    } else {
      read_rice(in, parameters.back(), so_far);
    }
  }
}

void PartitionReader::read_escaped(FrameBits& in, int width, std::span<int32_t> values) {
  for (; count_ < values.size(); ++count_) {
    values[count_] = static_cast<int32_t>(in.read_signed(width));
    if (!in.commit()) return;
  }
}

/// The kernel reads all that is usual. The rest of the loop takes one step through what it leaves:
/// a long code, or one near the end of the bytes.
void PartitionReader::read_rice(FrameBits& in, int parameter, std::span<int32_t> values) {
  // With fewer zeros, the stop bit and a remainder of 30 bits show in the same peek.
  constexpr int kLongRun = 24;
  const kernels::SubframeKernels& kernels = kernels::active().subframe;
  while (count_ < values.size()) {
    if (zeros_ == 0) {
      uint64_t position = in.position();
      count_ += kernels.read_rice(in.bytes(), position, parameter, values.subspan(count_));
      in.skip(position - in.position());
      in.commit();
      if (count_ == values.size()) return;
    }
    const uint64_t window = in.peek();
    const int zeros = std::countl_zero(window);
    if (zeros >= kLongRun) {
      if (!in.skip(kLongRun)) return;
      zeros_ += kLongRun;
    } else {
      if (!in.skip(zeros + 1 + parameter)) return;
      const uint64_t remainder = window << zeros << 1 >> 1 >> (63 - parameter);
      const uint64_t folded = (std::exchange(zeros_, 0) + zeros) << parameter | remainder;
      if (!in.require(folded <= UINT32_MAX, FrameFault::kResidualTooLarge)) return;
      values[count_++] = codes::unfold(static_cast<uint32_t>(folded));
    }
    in.commit();
  }
}

}  // namespace mochi::flac
