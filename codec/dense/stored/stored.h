// The stored method of .mochi, for levels 0 to 5: each block of a row carries its predictor, so
// decoding is one filter and one table look-up a sample. docs/format-stored.md has the payload.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.h"
#include "base/bytes.h"
#include "dense/rows/planes.h"
#include "dense/stored/block_planner.h"

namespace mochi::dense {

/// What a payload holds for one row.
struct StoredRow {
  struct Block {
    size_t frames;
    size_t own_taps;
    size_t reference_taps;
    int precision;  ///< Fractional bits of the finest tap.
  };

  std::vector<size_t> references;  ///< The earlier rows that help to predict this one.
  size_t values_in_use = 0;        ///< If not 0, residuals count steps between so many values.
  size_t residual_shape = 0;
  std::vector<Block> blocks;
  std::vector<int32_t> residuals;
  uint64_t predictor_bits = 0;  ///< References, value set, block sizes and taps.
  uint64_t residual_bits = 0;
};

/// Appends the payload for planes of at least one frame.
void encode_stored(const Planes& planes, StoredEffort effort, Buffer<uint8_t>& out);

struct StoredPayload {
  ByteView bytes;  ///< With Buffer's slack.
  Planes* planes;
  std::vector<StoredRow>* anatomy = nullptr;
};

/// Fills the planes of each payload, and its anatomy if it has one. Their residuals are decoded
/// side by side, so kernels::kAnsBatch payloads at once take less time than one after another.
void decode_stored(std::span<const StoredPayload> payloads);

}  // namespace mochi::dense
