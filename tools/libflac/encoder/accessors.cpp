// The functions that set and get an encoder's options.
#include <algorithm>

#include "libflac/common/guard.h"
#include "libflac/encoder/encoder.h"

namespace mochi::libflac {
namespace {

/// Options can be changed only until the encoder is started.
template <class Change>
bool change_options(FLAC__StreamEncoder* encoder, Change change) {
  return !own(encoder).is_started() && succeeds([&] { change(own(encoder).options); });
}

bool accepts_options(const FLAC__StreamEncoder* encoder) { return !own(encoder).is_started(); }

}  // namespace
}  // namespace mochi::libflac

using mochi::libflac::accepts_options;
using mochi::libflac::change_options;
using mochi::libflac::EncoderOptions;

/// For an option that is stored as it is given, in the field of its name.
#define MOCHI_PLAIN_OPTION(Type, name)                                                      \
  FLAC__bool FLAC__stream_encoder_set_##name(FLAC__StreamEncoder* encoder, Type value) {    \
    return change_options(encoder, [&](EncoderOptions& options) { options.name = value; }); \
  }                                                                                         \
  Type FLAC__stream_encoder_get_##name(const FLAC__StreamEncoder* encoder) {                \
    return mochi::libflac::own(encoder).options.name;                                       \
  }

MOCHI_PLAIN_OPTION(FLAC__bool, verify)
MOCHI_PLAIN_OPTION(FLAC__bool, streamable_subset)
MOCHI_PLAIN_OPTION(FLAC__bool, do_md5)
MOCHI_PLAIN_OPTION(FLAC__bool, limit_min_bitrate)
MOCHI_PLAIN_OPTION(FLAC__bool, do_mid_side_stereo)
MOCHI_PLAIN_OPTION(FLAC__bool, loose_mid_side_stereo)
MOCHI_PLAIN_OPTION(FLAC__bool, do_qlp_coeff_prec_search)
MOCHI_PLAIN_OPTION(FLAC__bool, do_exhaustive_model_search)
MOCHI_PLAIN_OPTION(uint32_t, channels)
MOCHI_PLAIN_OPTION(uint32_t, bits_per_sample)
MOCHI_PLAIN_OPTION(uint32_t, sample_rate)
MOCHI_PLAIN_OPTION(uint32_t, blocksize)
MOCHI_PLAIN_OPTION(uint32_t, max_lpc_order)
MOCHI_PLAIN_OPTION(uint32_t, qlp_coeff_precision)
MOCHI_PLAIN_OPTION(uint32_t, min_residual_partition_order)
MOCHI_PLAIN_OPTION(uint32_t, max_residual_partition_order)

FLAC__bool FLAC__stream_encoder_set_compression_level(FLAC__StreamEncoder* encoder,
                                                      uint32_t value) {
  return change_options(encoder,
                        [&](EncoderOptions& options) { options.set_compression_level(value); });
}

FLAC__bool FLAC__stream_encoder_set_ogg_serial_number(FLAC__StreamEncoder* encoder,
                                                      long serial_number) {
  return change_options(encoder, [&](EncoderOptions& options) {
    options.ogg_serial_number = static_cast<uint32_t>(serial_number);
  });
}

FLAC__bool FLAC__stream_encoder_set_total_samples_estimate(FLAC__StreamEncoder* encoder,
                                                           FLAC__uint64 value) {
  constexpr uint64_t kLongest = (uint64_t{1} << 36) - 1;
  return change_options(encoder, [&](EncoderOptions& options) {
    options.total_samples_estimate = std::min<uint64_t>(value, kLongest);
  });
}

FLAC__uint64 FLAC__stream_encoder_get_total_samples_estimate(const FLAC__StreamEncoder* encoder) {
  return mochi::libflac::own(encoder).options.total_samples_estimate;
}

/// More blocks than Ogg can count are refused, and still kept for a native stream.
FLAC__bool FLAC__stream_encoder_set_metadata(FLAC__StreamEncoder* encoder,
                                             FLAC__StreamMetadata** metadata, uint32_t num_blocks) {
  if (metadata == nullptr) num_blocks = 0;
  const auto keep = [&](EncoderOptions& options) {
    options.metadata.assign(metadata, metadata + num_blocks);
  };
  return change_options(encoder, keep) && num_blocks <= UINT16_MAX;
}

uint32_t FLAC__stream_encoder_set_num_threads(FLAC__StreamEncoder* encoder, uint32_t value) {
  constexpr uint32_t kMostThreads = 64;  // The header says 128, but the library takes no more.
  if (!accepts_options(encoder)) return FLAC__STREAM_ENCODER_SET_NUM_THREADS_ALREADY_INITIALIZED;
  if (value > kMostThreads) return FLAC__STREAM_ENCODER_SET_NUM_THREADS_TOO_MANY_THREADS;
  mochi::libflac::own(encoder).options.num_threads = std::max(value, 1u);
  return FLAC__STREAM_ENCODER_SET_NUM_THREADS_OK;
}

uint32_t FLAC__stream_encoder_get_num_threads(const FLAC__StreamEncoder* encoder) {
  return mochi::libflac::own(encoder).options.num_threads;
}

// These two have no effect in libFLAC either.

FLAC__bool FLAC__stream_encoder_set_do_escape_coding(FLAC__StreamEncoder* encoder,
                                                     FLAC__bool /*value*/) {
  return accepts_options(encoder);
}
FLAC__bool FLAC__stream_encoder_get_do_escape_coding(const FLAC__StreamEncoder* /*encoder*/) {
  return false;
}

FLAC__bool FLAC__stream_encoder_set_rice_parameter_search_dist(FLAC__StreamEncoder* encoder,
                                                               uint32_t /*value*/) {
  return accepts_options(encoder);
}
uint32_t FLAC__stream_encoder_get_rice_parameter_search_dist(
    const FLAC__StreamEncoder* /*encoder*/) {
  return 0;
}

// These steer libFLAC's own search, and mochi's has nothing like them: it weighs samples by their
// residuals where libFLAC tries windows. The last four are switches for debugging libFLAC.

FLAC__bool FLAC__stream_encoder_set_apodization(FLAC__StreamEncoder* encoder,
                                                const char* /*specification*/) {
  return accepts_options(encoder);
}

FLAC__bool FLAC__stream_encoder_disable_instruction_set(FLAC__StreamEncoder* encoder,
                                                        FLAC__bool /*value*/) {
  return accepts_options(encoder);
}

FLAC__bool FLAC__stream_encoder_disable_constant_subframes(FLAC__StreamEncoder* encoder,
                                                           FLAC__bool /*value*/) {
  return accepts_options(encoder);
}

FLAC__bool FLAC__stream_encoder_disable_fixed_subframes(FLAC__StreamEncoder* encoder,
                                                        FLAC__bool /*value*/) {
  return accepts_options(encoder);
}

FLAC__bool FLAC__stream_encoder_disable_verbatim_subframes(FLAC__StreamEncoder* encoder,
                                                           FLAC__bool /*value*/) {
  return accepts_options(encoder);
}
