#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/buffer.h"

namespace mochi::dense {

/// One chunk as the methods see it: a row of signed integers for each channel. The shape is in the
/// chunk's header, so a method's decoder is handed planes of the right shape to fill.
class Planes {
 public:
  Planes(size_t channels, size_t frames, int bits)
      : channels_(channels), frames_(frames), bits_(bits), samples_(channels * stride()) {}

  size_t channels() const { return channels_; }
  size_t frames() const { return frames_; }
  /// Every sample fits this many bits, 1 to 32.
  int bits() const { return bits_; }

  /// Keeps only the first `channels`, whose samples fit `bits`.
  void narrow(size_t channels, int bits) {
    channels_ = channels;
    bits_ = bits;
  }

  /// From one channel to the next. Rows start on a cache line and can be overrun up to the next.
  size_t stride() const { return (frames_ + 15) / 16 * 16; }
  std::span<int32_t> operator[](size_t channel) { return {&samples_[channel * stride()], frames_}; }
  std::span<const int32_t> operator[](size_t channel) const {
    return {&samples_[channel * stride()], frames_};
  }

 private:
  size_t channels_;
  size_t frames_;
  int bits_;
  Buffer<int32_t> samples_;
};

}  // namespace mochi::dense
