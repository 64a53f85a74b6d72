#include <algorithm>
#include <cmath>

#include "kernels/rice/rice.h"
#include "kernels/rice/word_writer.h"

namespace mochi::kernels {
namespace {

void partition_sums(std::span<const uint32_t> folded, size_t size, int shift, float* sums) {
  for (size_t start = 0; start < folded.size(); start += size) {
    uint64_t sum = 0;
    for (const uint32_t value : folded.subspan(start, size)) sum += value >> shift;
    *sums++ = static_cast<float>(sum);
  }
}

void estimate(std::span<const float> sums, const float* counts, int highest, int32_t* parameters,
              float* bits) {
  for (size_t i = 0; i < sums.size(); ++i) {
    const float centred = sums[i] + counts[i] / 2;
    parameters[i] = std::clamp(std::ilogb(centred / (kLeastMeanQuotient * counts[i])), 0, highest);
    bits[i] = counts[i] * (static_cast<float>(parameters[i]) + 0.5f) +
              centred / static_cast<float>(1 << parameters[i]);
  }
}

uint64_t write_partitions(const RicePartitions& partitions, uint8_t* out, uint64_t position) {
  WordWriter writer(out, position);
  const size_t size = partitions.folded.size() / partitions.parameters.size();
  size_t at = partitions.skipped;
  size_t end = 0;
  for (const uint8_t parameter : partitions.parameters) {
    writer.write(parameter, partitions.parameter_bits);
    for (end += size; at < end; ++at) writer.write_rice(partitions.folded[at], parameter);
  }
  return writer.finish();
}

}  // namespace

template <>
RiceKernels rice_kernels<Tier::kScalar>() {
  return {partition_sums, estimate, write_partitions};
}

}  // namespace mochi::kernels
