// Decoding a subframe is one chain of dependencies, so these kernels decode 16 subframes at once.
// They work on rows, each of which holds one sample of every lane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lpc/lpc.h"
#include "kernels/row.h"
#include "kernels/tier.h"

namespace mochi::kernels {

/// The most rows that one call of a `restore` kernel takes.
inline constexpr size_t kMaxRestoredRows = 128;

/// This many bytes of 0xFF must follow the data. They end any code, and a lane that has nothing to
/// do rests there with a parameter of 0.
inline constexpr size_t kRicePadding = 64;

struct RiceLanes {
  const uint8_t* bytes;
  uint32_t end;  ///< The bit at which the padding starts, below 2^31.
  PerLane<uint32_t> position;
  PerLane<uint32_t> parameter;
};

struct PredictorLanes {
  int order;  ///< The highest; lanes of lower order have coefficients of 0.
  Row shift;
  std::array<Row, kMaxOrder> coefficients;
};

struct LaneKernels {
  /// Reads and unfolds one Rice code of each lane for each row. A lane that meets the end, or a
  /// code of more than 32 bits of value, is left at the end, and its residuals are senseless.
  void (*read_rice)(RiceLanes& lanes, std::span<Row> rows);
  /// Each of these turns residuals into samples, from the kMaxOrder rows of samples before `rows`.
  /// This one needs every lane's sample width plus shift to be at most 32: its sums may then wrap,
  /// as only bits that no sample has are lost.
  void (*narrow_restore)(const PredictorLanes& lanes, std::span<Row> rows);
  void (*wide_restore)(const PredictorLanes& lanes, std::span<Row> rows);
  /// Copies the first `lanes` lanes of a multiple of 16 rows into planes, `stride` samples apart.
  void (*scatter)(std::span<const Row> rows, size_t lanes, int32_t* planes, size_t stride);
};

template <Tier>
LaneKernels lane_kernels();

/// What `read_rice` does for one lane; the vector versions leave it their unusually long codes.
void read_rice_lane(RiceLanes& lanes, size_t lane, std::span<Row> rows);

}  // namespace mochi::kernels
