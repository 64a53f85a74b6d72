#include "flac_compat/options/coding.h"

#include <algorithm>

#include "flac_compat/options/range.h"
#include "flac_compat/options/usage.h"

namespace mochi::cli::flac_compat {
namespace {

/// We fit without windows and choose order and precision by calculation, so flac's searches have no
/// counterpart. Each buys one level of effort instead, and beyond the last, one more refit.
flac::Effort effort_of(const Coding& coding, const AudioFormat& format) {
  const int level =
      coding.level + coding.searches_models + coding.searches_precisions + coding.searches_windows;
  flac::Effort effort = flac::settings_for(std::min(level, flac::kMaxLevel), format).effort;
  effort.newton_steps += std::max(level - flac::kMaxLevel, 0);

  effort.limits_min_bitrate = coding.limits_min_bitrate;
  effort.max_order = coding.max_order.value_or(effort.max_order);
  effort.max_partition_order = coding.max_partition_order.value_or(effort.max_partition_order);
  effort.min_partition_order = std::min(coding.min_partition_order, effort.max_partition_order);
  if (coding.precision && !coding.searches_precisions) effort.max_precision = *coding.precision;
  // -m asks for a search, which is no reason to do less than the level does.
  if (coding.stereo == flac::StereoSearch::kFitLikely) {
    effort.stereo = std::max(effort.stereo, flac::StereoSearch::kFitLikely);
  } else {
    effort.stereo = coding.stereo.value_or(effort.stereo);
  }
  return effort;
}

uint32_t default_padding(const Description& description) {
  const uint64_t twenty_minutes = uint64_t{20} * 60 * description.format.rate;
  return description.expected_frames().value_or(0) >= twenty_minutes ? 65536 : 8192;
}

/// RFC 9639, section 7.
void require_subset(const flac::Settings& settings, const AudioFormat& format) {
  const auto limit = [](bool is_within, const std::string& what) {
    refuse_if(!is_within, what + " is outside FLAC's streamable subset; add --lax to allow it");
  };
  const bool is_high_rate = format.rate > 48000;
  limit(settings.block_size <= (is_high_rate ? 16384 : 4608), "this block size (-b)");
  limit(is_high_rate || settings.effort.max_order <= 12, "a predictor order (-l) above 12");
  limit(settings.effort.max_partition_order <= 8, "a partition order (-r) above 8");
  limit(format.rate <= 65535 || (format.rate % 10 == 0 && format.rate <= 655350), "this rate");
  limit(format.bits % 4 == 0 && format.bits != 4 && format.bits != 28, "this bit depth");
}

}  // namespace

flac::Settings settings_of(const Coding& coding, const Description& description) {
  const AudioFormat& format = description.format;
  if (const auto what = flac::beyond_flac(format)) {
    throw Error(ErrorKind::kUnsupported,
                std::string("FLAC cannot hold ") + *what + "; 'mochi encode' can, as .mochi");
  }
  flac::Settings settings = {effort_of(coding, format)};
  settings.block_size = coding.block_size.value_or(settings.block_size);
  settings.insists_on_block_size = coding.block_size.has_value();
  settings.verify = coding.verifies;
  settings.md5 = coding.has_md5;
  settings.padding = coding.padding.value_or(default_padding(description));
  if (!coding.is_lax) require_subset(settings, format);
  return settings;
}

}  // namespace mochi::cli::flac_compat
