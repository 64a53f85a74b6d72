#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/kernels.h"

namespace mochi::test {

/// A block in the layout of FLAC's encoder, with no row to spare.
struct SlicedBlock {
  SlicedBlock(std::span<const int32_t> words, int width, kernels::Mix mix = {},
              const kernels::Kernels& tier = kernels::available().front())
      : rows(kernels::kMaxOrder + kernels::Slices{words.size()}.padded_rows()),
        channel{{words.size()}, &rows[kernels::kMaxOrder], mix, width} {
    tier.slices.transpose(words.data(), channel.slices, kernels::kMaxOrder,
                          &rows[kernels::kMaxOrder]);
  }
  SlicedBlock(SlicedBlock&&) = default;

  std::vector<kernels::Row> rows;
  kernels::SlicedChannel channel;
};

}  // namespace mochi::test
