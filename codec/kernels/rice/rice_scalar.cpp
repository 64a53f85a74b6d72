#include <algorithm>
#include <cmath>

#include "kernels/rice/rice.h"
#include "kernels/rice/word_writer.h"

namespace mochi::kernels {
namespace {

void partition_sums(std::span<const FoldedRow> folded, size_t rows, int shift, float* sums) {
  for (size_t first = 0; first < folded.size(); first += rows) {
    for (size_t lane = 0; lane < kLaneCount; ++lane) {
      uint64_t sum = 0;
      for (const FoldedRow& row : folded.subspan(first, rows)) sum += row[lane] >> shift;
      *sums++ = static_cast<float>(sum);
    }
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

uint64_t write_partitions(const RicePartitions& partitions, uint8_t* /*scratch*/, uint8_t* out,
                          uint64_t position) {
  WordWriter writer(out, position);
  const Slices slices = partitions.slices;
  for (size_t lane = 0; lane < kLaneCount; ++lane) {
    const size_t rows = slices.length(lane) / partitions.parameters.size();
    size_t row = 0;
    for (const Row& parameters : partitions.parameters) {
      if (partitions.starts_partition(lane)) {
        writer.write(parameters[lane], partitions.parameter_bits);
      }
      for (const size_t end = row + rows; row < end; ++row) {
        if (slices.start(lane) + row < partitions.warm_up) continue;
        writer.write_rice(partitions.folded[row][lane], parameters[lane]);
      }
    }
  }
  return writer.finish();
}

}  // namespace

template <>
RiceKernels rice_kernels<Tier::kScalar>() {
  return {partition_sums, estimate, write_partitions};
}

}  // namespace mochi::kernels
