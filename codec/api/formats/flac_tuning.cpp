#include "api/formats/flac_tuning.h"

#include <algorithm>

namespace mochi {
namespace {

/// mochi fits predictors without windows and calculates their order and precision, so flac's
/// searches (-e, -p, -A) have no counterpart. Each raises the level by one instead, and beyond the
/// highest level adds one more refit.
flac::Effort effort_of(const FlacTuning& tuning, int asked_level, const AudioFormat& format) {
  const int level =
      asked_level + tuning.searches_models + tuning.searches_precisions + tuning.searches_windows;
  flac::Effort effort = flac::settings_for(std::min(level, flac::kMaxLevel), format).effort;
  effort.newton_steps += std::max(level - flac::kMaxLevel, 0);

  effort.limits_min_bitrate = tuning.limits_min_bitrate;
  effort.max_order = tuning.max_order.value_or(effort.max_order);
  effort.max_partition_order = tuning.max_partition_order.value_or(effort.max_partition_order);
  effort.min_partition_order = std::min(tuning.min_partition_order, effort.max_partition_order);
  if (tuning.precision && !tuning.searches_precisions) effort.max_precision = *tuning.precision;
  // -m asks for a search, which is no reason to do less than the level does.
  if (tuning.stereo == flac::StereoSearch::kFitLikely) {
    effort.stereo = std::max(effort.stereo, flac::StereoSearch::kFitLikely);
  } else {
    effort.stereo = tuning.stereo.value_or(effort.stereo);
  }
  return effort;
}

}  // namespace

flac::Settings FlacTuning::settings(int level, const AudioFormat& format) const {
  flac::Settings result = {effort_of(*this, level, format)};
  result.block_size = block_size.value_or(result.block_size);
  result.insists_on_block_size = block_size.has_value();
  result.md5 = has_md5;
  result.stores_plain_envelope = true;
  result.adds_chunk_checksums = adds_chunk_checksums;
  result.seek_plan = seek_plan;
  result.ogg_serial = ogg_serial;
  return result;
}

/// RFC 9639, section 7.
std::optional<std::string_view> FlacTuning::beyond_subset(int level,
                                                          const AudioFormat& format) const {
  const flac::Settings chosen = settings(level, format);
  const bool is_high_rate = format.rate > 48000;
  if (chosen.block_size > (is_high_rate ? 16384 : 4608)) return "this block size";
  if (!is_high_rate && chosen.effort.max_order > 12) return "a predictor order above 12";
  if (chosen.effort.max_partition_order > 8) return "a partition order above 8";
  if (format.rate > 65535 && (format.rate % 10 != 0 || format.rate > 655350)) return "this rate";
  if (format.bits % 4 != 0 || format.bits == 4 || format.bits == 28) return "this bit depth";
  return std::nullopt;
}

}  // namespace mochi
