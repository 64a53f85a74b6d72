#include "kernels/subframe/subframe_loops.h"
#include "kernels/vector.h"

namespace mochi::kernels {

MOCHI_VECTOR_BEGIN
namespace {

size_t read_subframe_rice(std::span<const uint8_t> bytes, uint64_t& position, int parameter,
                          std::span<int32_t> values) {
  return read_rice_codes(bytes, position, parameter, values);
}

void restore_subframe(const Predictor& predictor, const int32_t* residuals,
                      std::span<int32_t> samples) {
  restore_samples(predictor, residuals, samples);
}

}  // namespace
MOCHI_VECTOR_END

template <>
SubframeKernels subframe_kernels<kThisTier>() {
  return {read_subframe_rice, restore_subframe};
}

}  // namespace mochi::kernels
