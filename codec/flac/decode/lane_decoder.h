#pragma once

#include <array>
#include <span>

#include "flac/decode/decode_batch.h"
#include "flac/syntax/residual.h"
#include "flac/syntax/subframe.h"
#include "kernels/lanes/lanes.h"

namespace mochi::flac {

/// The fast decoder: up to 16 frames at once, one in each vector lane, channel by channel. It
/// declines what is rare (escaped partitions, 33-bit sides) and anything that looks wrong.
class LaneDecoder {
 public:
  /// kRicePadding must follow `bytes`.
  explicit LaneDecoder(ByteView bytes);

  void decode(std::span<const FrameSpan> frames);
  /// Writes one of those frames as PCM, unless it was declined.
  bool emit(size_t lane, uint8_t* pcm);

 private:
  struct Lane {
    bool declined = false;
    uint32_t position = 0;  // In bits, between subframes.
    SubframeHead head;
    ResidualLayout layout;
    uint32_t block_size = 0;
  };
  static constexpr uint32_t kIdle = UINT32_MAX;
  static constexpr size_t kTileRows = kernels::kMaxRestoredRows;

  void decode_channel(size_t channel);
  void read_head(size_t lane, size_t channel);
  void catch_up(size_t lane, uint32_t first_row);
  void run_lanes(size_t channel, uint32_t first_row, bool narrow);
  void cross_boundary(size_t lane);
  void rest(size_t lane);
  void finish_subframe(size_t lane, size_t channel);

  int32_t* plane(size_t lane, size_t channel) {
    return &planes_[(channel * frames_.size() + lane) * stride_];
  }
  kernels::Row* tile() { return &rows_[kMaxOrder]; }

  ByteView bytes_;
  std::span<const FrameSpan> frames_;
  std::array<Lane, kernels::kLaneCount> lanes_;
  /// The row at which each lane's partition ends, or kIdle.
  std::array<uint32_t, kernels::kLaneCount> boundaries_;
  kernels::RiceLanes rice_;
  kernels::PredictorLanes predictors_;
  std::array<kernels::Row, kMaxOrder + kTileRows> rows_;  // A history, then the tile.
  uint32_t longest_ = 0;
  size_t stride_ = 0;
  Buffer<int32_t> planes_;
};

}  // namespace mochi::flac
