#include "flac/encode/settings.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string>

#include "flac/syntax/frame_header.h"
#include "flac/syntax/residual.h"
#include "flac/syntax/subframe.h"
#include "metadata/metadata.h"

namespace mochi::flac {
namespace {

/// Variable blocks need a largest size that can be halved into their smallest.
constexpr uint32_t kVariableBlockUnit = 512;
/// Up to this rate, the streamable subset allows an order of only 12.
constexpr uint32_t kHighestUsualRate = 48000;

/// Audio of over 16 bits gains more from short runs, and its lag sums cost more beside them.
constexpr uint32_t kLongestDeepRun = 128;

struct Level {
  Effort effort;
  int high_rate_order;
  /// Audio of over 16 bits gains most from refits, and beside its longer MD5 they cost least. The
  /// compiler divides, so that the host's rounding mode has no say.
  float deep_tolerance = effort.tolerance / 3;
};

// clang-format off
constexpr std::array<Level, kMaxLevel + 1> kLevels = {{
    {.effort = {.max_order =  0, .max_partition_order = 4, .run = 256}, .high_rate_order =  0},
    {.effort = {.max_order =  4, .max_partition_order = 4, .run = 256}, .high_rate_order =  4},
    {.effort = {.max_order =  6, .max_partition_order = 5, .run = 256}, .high_rate_order =  6},
    {.effort = {.max_order =  8, .max_partition_order = 5, .run = 256}, .high_rate_order =  8},
    {.effort = {.max_order = 12, .max_partition_order = 5, .run = 256}, .high_rate_order = 12},
    {.effort = {.max_order = 12, .max_partition_order = 6, .stereo = StereoSearch::kFitLikely,
                .run = 256, .run_passes = 1, .tolerance = 0.15f},
     .high_rate_order = 12},
    {.effort = {.max_order = 12, .max_partition_order = 8, .stereo = StereoSearch::kFitLikely,
                .run = 64, .run_passes = 2, .tolerance = 0.02f, .block_starts = 2},
     .high_rate_order = 20},
    {.effort = {.max_order = 12, .max_partition_order = 8, .stereo = StereoSearch::kFitLikely,
                .run = 32, .run_passes = 2, .tolerance = 0.02f, .newton_steps = 1,
                .exact_rice = true, .block_starts = 2},
     .high_rate_order = 25},
    {.effort = {.max_order = 12, .max_partition_order = 8, .stereo = StereoSearch::kTryAll,
                .run = 32, .run_passes = 2, .tolerance = 0.02f, .newton_steps = 2,
                .exact_rice = true, .block_starts = 4},
     .high_rate_order = 32},
}};
// clang-format on

}  // namespace

Settings settings_for(int level, const AudioFormat& format) {
  if (level < 0 || level > kMaxLevel) throw Error(ErrorKind::kUsage, "the level must be 0 to 8");
  const Level& row = kLevels[level];
  Settings settings = {.effort = row.effort};
  if (format.rate > kHighestUsualRate) settings.effort.max_order = row.high_rate_order;
  if (format.bits > 16) {
    settings.effort.tolerance = row.deep_tolerance;
    settings.effort.run = std::min(row.effort.run, kLongestDeepRun);
  }
  return settings;
}

uint32_t live_samples(const AudioFormat& format) {
  return std::max(format.rate / 3, kMinBlockSize);
}

Settings for_live_input(Settings settings, const AudioFormat& format) {
  if (settings.insists_on_block_size || settings.block_size <= live_samples(format)) {
    return settings;
  }
  settings.block_size = std::bit_floor(live_samples(format));
  settings.variable_blocks = settings.variable_blocks && settings.block_size >= kVariableBlockUnit;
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
    throw Error(ErrorKind::kUnsupported, std::string("FLAC cannot hold ") + *what);
  }
  const auto require = [](bool condition, const char* otherwise) {
    if (!condition) throw Error(ErrorKind::kUsage, otherwise);
  };
  const Effort& effort = settings.effort;
  require(settings.block_size >= kMinBlockSize && settings.block_size <= kMaxBlockSize,
          "the block size must be 16 to 65535");
  require(!settings.variable_blocks || settings.block_size % kVariableBlockUnit == 0,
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
