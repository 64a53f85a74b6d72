#include "flac/syntax/residual.h"

#include "kernels/kernels.h"
#include "mochi/codes/rice.h"
#include "mochi/codes/signed.h"

namespace mochi::flac {

ResidualLayout read_residual_layout(codes::BitReader& in, uint32_t block_size, int order) {
  const uint64_t method = in.read(2);
  if (method > 1) throw Error(ErrorKind::kDamaged, "a residual has a reserved coding method");
  const ResidualLayout layout = {4 + static_cast<int>(method), static_cast<int>(in.read(4))};
  const uint32_t size = block_size >> layout.partition_order;
  if (size << layout.partition_order != block_size || size < static_cast<uint32_t>(order)) {
    throw Error(ErrorKind::kDamaged, "a residual's partitions do not fit its block");
  }
  return layout;
}

Residual read_residual(codes::BitReader& in, uint32_t block_size, int order) {
  Residual residual = {read_residual_layout(in, block_size, order), {}, {}};
  const uint32_t size = block_size >> residual.layout.partition_order;
  for (uint32_t at = order, end = size; end <= block_size; end += size) {
    const auto parameter = static_cast<uint8_t>(in.read(residual.layout.parameter_bits));
    residual.parameters.push_back(parameter);
    if (parameter == residual.layout.escape()) {
      const auto width = static_cast<int>(in.read(5));
      for (; at < end; ++at) residual.values.push_back(static_cast<int32_t>(in.read_signed(width)));
    }
    for (; at < end; ++at) {
      residual.values.push_back(codes::unfold(codes::read_rice(in, parameter)));
    }
  }
  return residual;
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
