#include "kernels/rice.h"
#include "kernels/word_writer.h"

namespace mochi::kernels {
namespace {

void partition_sums(std::span<const uint32_t> folded, size_t size, int shift, float* sums) {
  for (size_t start = 0; start < folded.size(); start += size) {
    uint64_t sum = 0;
    for (const uint32_t value : folded.subspan(start, size)) sum += value >> shift;
    *sums++ = static_cast<float>(sum);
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
  return {partition_sums, write_partitions};
}

}  // namespace mochi::kernels
