#include "flac/encode/settings.h"

#include <array>
#include <string>

#include "flac/syntax/frame_header.h"
#include "flac/syntax/residual.h"
#include "flac/syntax/subframe.h"
#include "metadata/metadata.h"

namespace mochi::flac {
namespace {

struct Level {
  Effort effort;
  int high_rate_order;  // Above 48 kHz, the streamable subset allows more than 12.
};

// clang-format off
constexpr std::array<Level, kMaxLevel + 1> kLevels = {{
    // order, partitions, stereo, run, its passes, tolerance, sample passes, exact Rice, starts
    {{ 0, 4, StereoSearch::kGuess,     256, 0, 0,     0, false, 1},  0},
    {{ 4, 4, StereoSearch::kGuess,     256, 0, 0,     0, false, 1},  4},
    {{ 6, 5, StereoSearch::kGuess,     256, 0, 0,     0, false, 1},  6},
    {{ 8, 5, StereoSearch::kGuess,     256, 0, 0,     0, false, 1},  8},
    {{12, 5, StereoSearch::kGuess,     256, 0, 0,     0, false, 1}, 12},
    {{12, 6, StereoSearch::kFitLikely, 128, 1, 0.15f, 0, false, 1}, 12},
    {{12, 8, StereoSearch::kFitLikely,  64, 2, 0.02f, 0, false, 2}, 20},
    {{12, 8, StereoSearch::kFitLikely,  32, 2, 0.02f, 1, true,  2}, 25},
    {{12, 8, StereoSearch::kTryAll,     32, 2, 0.02f, 3, true,  4}, 32},
}};
// clang-format on

}  // namespace

Settings settings_for(int level, const AudioFormat& format) {
  if (level < 0 || level > kMaxLevel) throw Error(ErrorKind::kUsage, "the level must be 0 to 8");
  Settings settings = {kLevels[level].effort};
  if (format.rate > 48000) settings.effort.max_order = kLevels[level].high_rate_order;
  // Deep audio gains most from refits, and beside its longer MD5 they cost least.
  if (format.bits > 16) settings.effort.tolerance /= 3;
  return settings;
}

std::optional<const char*> beyond_flac(const AudioFormat& format) {
  if (format.type == SampleType::kFloat) return "floating-point samples";
  if (format.type != SampleType::kInteger) return "A-law or mu-law samples";
  if (format.channels > kMaxFlacChannels) return "more than 8 channels";
  if (format.rate >= 1u << 20) return "a rate above 1048575 Hz";
  if (format.bits < 4) return "fewer than 4 bits a sample";
  return std::nullopt;
}

void validate(const Settings& settings, const AudioFormat& format) {
  if (const auto what = beyond_flac(format)) {
    throw Error(ErrorKind::kUnsupported,
                std::string("FLAC cannot hold ") + *what + "; use --format mochi");
  }
  const auto require = [](bool condition, const char* otherwise) {
    if (!condition) throw Error(ErrorKind::kUsage, otherwise);
  };
  const Effort& effort = settings.effort;
  require(settings.block_size >= kMinBlockSize && settings.block_size <= kMaxBlockSize,
          "the block size must be 16 to 65535");
  require(!settings.variable_blocks || settings.block_size % 512 == 0,
          "variable blocks need a block size that is a multiple of 512");
  require(effort.max_order >= 0 && effort.max_order <= kMaxOrder,
          "the predictor order must be 0 to 32");
  require(effort.min_partition_order >= 0 && effort.max_partition_order <= kMaxPartitionOrder &&
              effort.min_partition_order <= effort.max_partition_order,
          "the partition orders must be 0 to 15, the lower first");
  require(effort.max_precision >= 5 && effort.max_precision <= kMaxPrecision,
          "the precision must be 5 to 15");
  require(settings.padding.value_or(0) <= kMaxBlockBytes, "the padding must be under 16 MiB");
}

}  // namespace mochi::flac
