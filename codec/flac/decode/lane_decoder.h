#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "flac/decode/decode_batch.h"
#include "flac/decode/frame_samples.h"
#include "flac/syntax/frame.h"
#include "kernels/lanes/lanes.h"

namespace mochi::flac {

/// The fast decoder: up to 16 frames at once, one in each vector lane, channel by channel. It
/// declines what is rare (escaped partitions, 33-bit sides) and anything that looks wrong.
class LaneDecoder {
 public:
  /// With `keeps_coding`, it also keeps how each subframe was coded, which costs a little time.
  explicit LaneDecoder(bool keeps_coding = false);

  /// Whether this is faster for so many frames than decoding them one by one.
  static bool pays_for(size_t frames);

  /// The frames must have one number of channels, and kRicePadding must follow `bytes`.
  void decode(ByteView bytes, std::span<const FrameSpan> frames);
  /// The samples of one of those frames, unless it was declined. Call it once for each.
  std::optional<Planes> finish(size_t lane);
  /// As Frame::has_padding_set.
  bool has_padding_set(size_t lane) const;

  /// With `keeps_coding`: a subframe's head, and its residual's layout and parameters.
  const Subframe& subframe(size_t lane, size_t channel) const {
    return subframes_[channel * frames_.size() + lane];
  }
  /// With `keeps_coding`: the residuals after the warm-up, or the samples as stored verbatim.
  const int32_t* coded_values(size_t lane, size_t channel) const {
    return &coded_[plane_offset(lane, channel) + subframe(lane, channel).head.predictor.order];
  }

 private:
  struct Lane {
    bool declined = false;
    uint32_t position = 0;  // In bits, between subframes.
    SubframeHead head;
    ResidualLayout layout;
    uint32_t block_size = 0;
    std::vector<uint8_t> parameters;  // Only with `keeps_coding`.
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
  void keep_coding(size_t lane, size_t channel);

  size_t plane_offset(size_t lane, size_t channel) const {
    return (channel * frames_.size() + lane) * stride_;
  }
  int32_t* plane(size_t lane, size_t channel) { return &planes_[plane_offset(lane, channel)]; }
  kernels::Row* tile() { return &rows_[kMaxOrder]; }

  const bool keeps_coding_;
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

  std::vector<Subframe> subframes_;
  Buffer<int32_t> coded_;                                // Laid out as `planes_` is.
  std::array<kernels::Row, kMaxOrder> early_residuals_;  // Those that `catch_up` has read.
};

}  // namespace mochi::flac
