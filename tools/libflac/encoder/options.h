// What a caller sets before it starts an encoder, and what that means for mochi's own.
#pragma once

#include <cstdint>
#include <vector>

#include "flac/encode/settings.h"
#include "libflac/common/interface.h"

namespace mochi::libflac {

/// The fields have libFLAC's names. A flag keeps the very number that it was set to.
struct EncoderOptions {
  FLAC__bool verify = false;
  FLAC__bool streamable_subset = true;
  FLAC__bool do_md5 = true;
  FLAC__bool limit_min_bitrate = false;
  uint32_t channels = 2;
  uint32_t bits_per_sample = 16;
  uint32_t sample_rate = 44100;
  uint32_t blocksize = 0;
  uint64_t total_samples_estimate = 0;
  uint32_t num_threads = 1;
  uint32_t ogg_serial_number = 0;
  std::vector<FLAC__StreamMetadata*> metadata;

  // These are set by a compression level.
  FLAC__bool do_mid_side_stereo = false;
  FLAC__bool loose_mid_side_stereo = false;
  FLAC__bool do_qlp_coeff_prec_search = false;
  FLAC__bool do_exhaustive_model_search = false;
  uint32_t max_lpc_order = 0;
  uint32_t qlp_coeff_precision = 0;
  uint32_t min_residual_partition_order = 0;
  uint32_t max_residual_partition_order = 0;

  /// Whether the caller left `qlp_coeff_precision` to the library, which makes it no limit.
  bool is_precision_free = false;

  void set_compression_level(uint32_t level);

  /// Fills in what was left to the library, and checks the options in libFLAC's order.
  FLAC__StreamEncoderInitStatus settle();
  /// Puts the blocks in the order in which they are written, and checks them.
  bool settle_metadata(bool is_ogg);

  // These two are for settled options.
  AudioFormat format() const;
  flac::Effort effort() const;
};

}  // namespace mochi::libflac
