#pragma once

#include <array>
#include <memory>

#include "flac/encode/subframe_encoder.h"
#include "flac/syntax/frame_header.h"

namespace mochi::flac {

/// One block of samples, each within the stream's depth. Sample i of channel c is
/// channels[c][i * step]: planes have a step of 1, and interleaved samples one of their channels.
struct BlockSamples {
  std::array<const int32_t*, kMaxFlacChannels> channels{};
  size_t step = 1;
  uint32_t size = 0;  ///< From 1 to kMaxBlockSize.
};

/// Turns blocks of PCM into frames. Choosing is apart from writing, so that a search can plan many
/// blocks and write few. It starts no thread, and no frame depends on the blocks before it. The
/// effort's orders, precision and stereo search are upper limits. Call it under a
/// DefaultFloatEnvironment.
class FrameEncoder {
 public:
  FrameEncoder(const AudioFormat& format, const Effort& effort);

  /// Returns the size in bits, the header aside. `pcm` needs Buffer's slack.
  double plan(ByteView pcm);
  double plan(const BlockSamples& block);
  /// Writes the frame that was planned last, and returns its header.
  FrameHeader write(codes::BitWriter& out, bool variable_blocks, uint64_t number);

 private:
  void begin(size_t size);
  double plan_packed_stereo(const void* words);
  void slice_channel(size_t channel, const int32_t* samples);
  double plan_sliced_channels();
  bool has_side();
  double finish_plan(bool with_side);
  void choose_stereo();
  bool is_constant() const;
  Stereo cheapest_stereo(std::span<const Stereo> modes) const;
  double cost_of(Stereo stereo) const;
  size_t stored(size_t channel) const;
  std::span<kernels::Row> rows_of(size_t index);
  void start(size_t index, size_t rows_index, kernels::Mix mix = {});

  FrameHeader header_;
  EncoderScratch scratch_;
  size_t history_;  // The rows before each channel's first.
  kernels::Slices slices_;
  Buffer<int32_t> words_;      // The samples on their way into rows.
  Buffer<kernels::Row> rows_;  // The channels; for stereo, mid and side follow.
  std::unique_ptr<SubframeEncoder[]> subframes_;
};

}  // namespace mochi::flac
