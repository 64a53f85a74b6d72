// flac's options for the encoder itself, and the settings of ours that they come to.
#pragma once

#include <optional>

#include "audio/audio_stream.h"
#include "flac/encode/settings.h"

namespace mochi::cli::flac_compat {

/// What is set here overrides the level, in whichever order the options came.
struct Coding {
  int level = 5;
  std::optional<uint32_t> block_size;
  std::optional<int> max_order;
  int min_partition_order = 0;
  std::optional<int> max_partition_order;
  std::optional<int> precision;
  std::optional<flac::StereoSearch> stereo;
  bool searches_models = false;
  bool searches_precisions = false;
  bool searches_windows = false;
  bool is_lax = false;
  bool verifies = false;
  bool has_md5 = true;
  bool limits_min_bitrate = false;
  std::optional<uint32_t> padding;
};

/// Throws if they would leave the streamable subset without --lax.
flac::Settings settings_of(const Coding& coding, const Description& description);

}  // namespace mochi::cli::flac_compat
