#pragma once

#include <optional>
#include <string_view>

#include "flac/encode/settings.h"

namespace mochi {

using flac::SeekPlan;
using flac::StereoSearch;

/// FLAC's encoder set part by part, as the flac program sets it. What is set here overrides the
/// level, and the block size is then never chosen by the audio.
struct FlacTuning {
  std::optional<uint32_t> block_size;
  std::optional<int> max_order;
  int min_partition_order = 0;
  std::optional<int> max_partition_order;
  std::optional<int> precision;
  std::optional<StereoSearch> stereo;
  bool searches_models = false;
  bool searches_precisions = false;
  bool searches_windows = false;
  bool limits_min_bitrate = false;
  bool has_md5 = true;
  // flac::Settings explains the next three.
  bool adds_chunk_checksums = false;
  std::optional<SeekPlan> seek_plan;
  std::optional<uint32_t> ogg_serial;

  flac::Settings settings(int level, const AudioFormat& format) const;
  /// What would leave FLAC's streamable subset, as in "this block size".
  std::optional<std::string_view> beyond_subset(int level, const AudioFormat& format) const;
};

}  // namespace mochi
