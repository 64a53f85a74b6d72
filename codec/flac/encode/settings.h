#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "mochi/audio.h"

namespace mochi::flac {

/// How the stereo mode is chosen. Each way is slower and better than the one before.
enum class StereoSearch : uint8_t {
  kNone,
  kGuess,      ///< From differences of some samples.
  kFitLikely,  ///< By fitting predictors to the channels that the guess leaves in doubt.
  kTryAll,     ///< By coding all four.
};

/// How hard the encoder works on a frame.
struct Effort {
  int max_order = 0;  ///< Of linear predictors; with 0 there are only fixed ones.
  int max_partition_order = 0;
  StereoSearch stereo = StereoSearch::kGuess;
  uint32_t run = 128;         ///< Samples that share a weight in the fit, where the block allows.
  int run_passes = 0;         ///< Refits with weights from the residual so far,
  float tolerance = 0;        ///< unless the old ones have a RunWeights::mismatch below this.
  int newton_steps = 0;       ///< Steps towards the least Rice code, and away from least squares.
  bool exact_rice = false;    ///< Counts the bits of each Rice parameter, where it would estimate.
  uint32_t block_starts = 1;  ///< Variable blocks may start at this fraction of their size.
  int min_partition_order = 0;
  int max_precision = 15;  ///< Bits of a predictor's coefficient.
  /// Gives every frame at least a bit for each sample, so that silence keeps a connection open.
  bool limits_min_bitrate = false;
};

struct SeekPlan {
  std::vector<uint64_t> samples;  ///< The frames that hold these get seek points.
  size_t placeholders = 0;
};

struct Settings {
  Effort effort;
  uint32_t block_size = 4096;  ///< The largest, if they are variable.
  bool variable_blocks = false;
  /// Fixed blocks may be smaller if the audio's start calls for it, and the header can be
  /// rewritten.
  bool adapts_block_size = false;
  bool insists_on_block_size = false;  ///< Even where it delays a live recording.
  bool verify = false;                 ///< Decodes each frame again before it is written.
  bool md5 = true;
  /// States the length that an input pipe claims, and fails if an output pipe then gets another.
  bool trusts_claimed_length = false;
  bool stores_plain_envelope = false;  ///< Even one that a fresh WAV header would equal.
  /// Without this, chunks in flac's layout get just the blocks that flac gives them.
  bool adds_chunk_checksums = true;
  /// By default, a point for every 10 seconds and for each index of the cue sheet.
  std::optional<SeekPlan> seek_plan{};
  /// By default, what a FLAC input had; otherwise 0.1% of the audio, up to 8 KiB.
  std::optional<uint32_t> padding{};
  bool is_ogg = false;
  /// By default it is a hash of the stream's start, so that the same audio gets the same number,
  /// and streams of different audio can be chained.
  std::optional<uint32_t> ogg_serial{};
};

inline constexpr int kMaxLevel = 8;

/// These stay within the streamable subset.
Settings settings_for(int level, const AudioFormat& format);

/// The most samples that one stage holds back in a live recording: a third of a second, as the
/// reader, the block being filled and an Ogg packet may each hold as many.
uint32_t live_samples(const AudioFormat& format);

/// With blocks of no more than `live_samples`.
Settings for_live_input(Settings settings, const AudioFormat& format);

/// What about the format FLAC cannot hold, as in "floating-point samples".
std::optional<const char*> beyond_flac(const AudioFormat& format);

/// Throws unless a valid stream can be written with these.
void validate(const Settings& settings, const AudioFormat& format);

}  // namespace mochi::flac
