#include "libflac/encoder/options.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "libflac/common/object.h"
#include "metadata/picture.h"

namespace mochi::libflac {
namespace {

struct LibflacLevel {
  bool mid_side;
  bool loose_mid_side;
  uint8_t lpc_order;
  uint8_t partition_order;
};

/// As FLAC/stream_encoder.h lists them.
constexpr std::array<LibflacLevel, 9> kLibflacLevels = {{{false, false, 0, 3},
                                                         {true, true, 0, 3},
                                                         {true, false, 0, 3},
                                                         {false, false, 6, 4},
                                                         {true, true, 8, 4},
                                                         {true, false, 8, 5},
                                                         {true, false, 8, 6},
                                                         {true, false, 12, 6},
                                                         {true, false, 12, 6}}};

/// This level of ours packs as well as any of libFLAC's does within the same limits.
constexpr int kOwnLevel = 5;

/// The precision that libFLAC would choose, which a caller can ask for.
uint32_t usual_precision(uint32_t bits, uint32_t block_size) {
  const auto steps_passed = [&](std::initializer_list<uint32_t> sizes) {
    return static_cast<uint32_t>(
        std::ranges::count_if(sizes, [&](uint32_t size) { return block_size > size; }));
  };
  if (bits < 16) return std::max(FLAC__MIN_QLP_COEFF_PRECISION, 2 + bits / 2);
  return bits == 16 ? 7 + steps_passed({192, 384, 576, 1152, 2304, 4608})
                    : 13 + steps_passed({384, 1152});
}

bool is_streamable(const EncoderOptions& options) {
  const uint32_t bits = options.bits_per_sample;
  return FLAC__format_blocksize_is_subset(options.blocksize, options.sample_rate) &&
         FLAC__format_sample_rate_is_subset(options.sample_rate) && bits % 4 == 0 && bits != 4 &&
         bits != 28 &&
         options.max_residual_partition_order <= FLAC__SUBSET_MAX_RICE_PARTITION_ORDER &&
         (options.sample_rate > 48000 ||
          options.max_lpc_order <= FLAC__SUBSET_MAX_LPC_ORDER_48000HZ);
}

bool is_legal_block(const FLAC__StreamMetadata& block) {
  const auto& [table, sheet, picture] =
      std::tie(block.data.seek_table, block.data.cue_sheet, block.data.picture);
  switch (block.type) {
    case FLAC__METADATA_TYPE_STREAMINFO: return false;
    case FLAC__METADATA_TYPE_SEEKTABLE: return FLAC__format_seektable_is_legal(&table);
    case FLAC__METADATA_TYPE_CUESHEET:
      return FLAC__format_cuesheet_is_legal(&sheet, sheet.is_cd, nullptr);
    case FLAC__METADATA_TYPE_PICTURE:
      return FLAC__format_picture_is_legal(&picture, nullptr) &&
             (picture.type != FLAC__STREAM_METADATA_PICTURE_TYPE_FILE_ICON_STANDARD ||
              is_small_icon(text_of(picture.mime_type), picture.width, picture.height));
    default: return true;
  }
}

/// Whether a stream may have only one block that is like both.
bool are_rivals(const FLAC__StreamMetadata& one, const FLAC__StreamMetadata& other) {
  if (one.type != other.type) return false;
  if (one.type != FLAC__METADATA_TYPE_PICTURE) return true;
  return one.data.picture.type == other.data.picture.type;
}

bool must_be_alone(const FLAC__StreamMetadata& block) {
  return block.type == FLAC__METADATA_TYPE_SEEKTABLE ||
         block.type == FLAC__METADATA_TYPE_VORBIS_COMMENT ||
         (block.type == FLAC__METADATA_TYPE_PICTURE && is_icon_type(block.data.picture.type));
}

}  // namespace

void EncoderOptions::set_compression_level(uint32_t level) {
  const LibflacLevel& row = kLibflacLevels[std::min<size_t>(level, kLibflacLevels.size() - 1)];
  do_mid_side_stereo = row.mid_side;
  loose_mid_side_stereo = row.loose_mid_side;
  do_qlp_coeff_prec_search = do_exhaustive_model_search = false;
  max_lpc_order = row.lpc_order;
  qlp_coeff_precision = min_residual_partition_order = 0;
  max_residual_partition_order = row.partition_order;
}

FLAC__StreamEncoderInitStatus EncoderOptions::settle() {
  if (channels == 0 || channels > FLAC__MAX_CHANNELS) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_NUMBER_OF_CHANNELS;
  }
  if (channels != 2) do_mid_side_stereo = false;
  if (!do_mid_side_stereo) loose_mid_side_stereo = false;
  if (bits_per_sample < FLAC__MIN_BITS_PER_SAMPLE || bits_per_sample > FLAC__MAX_BITS_PER_SAMPLE) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_BITS_PER_SAMPLE;
  }
  if (!FLAC__format_sample_rate_is_valid(sample_rate)) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_SAMPLE_RATE;
  }
  if (blocksize == 0) blocksize = max_lpc_order == 0 ? 1152 : 4096;
  if (blocksize < FLAC__MIN_BLOCK_SIZE || blocksize > FLAC__MAX_BLOCK_SIZE) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_BLOCK_SIZE;
  }
  if (max_lpc_order > FLAC__MAX_LPC_ORDER) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_MAX_LPC_ORDER;
  }
  if (blocksize < max_lpc_order) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_BLOCK_SIZE_TOO_SMALL_FOR_LPC_ORDER;
  }
  is_precision_free = qlp_coeff_precision == 0;
  if (is_precision_free) qlp_coeff_precision = usual_precision(bits_per_sample, blocksize);
  if (qlp_coeff_precision < FLAC__MIN_QLP_COEFF_PRECISION ||
      qlp_coeff_precision > FLAC__MAX_QLP_COEFF_PRECISION) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_INVALID_QLP_COEFF_PRECISION;
  }
  if (streamable_subset && !is_streamable(*this)) {
    return FLAC__STREAM_ENCODER_INIT_STATUS_NOT_STREAMABLE;
  }
  max_residual_partition_order =
      std::min(max_residual_partition_order, FLAC__MAX_RICE_PARTITION_ORDER);
  min_residual_partition_order =
      std::min(min_residual_partition_order, max_residual_partition_order);
  return FLAC__STREAM_ENCODER_INIT_STATUS_OK;
}

bool EncoderOptions::settle_metadata(bool is_ogg) {
  const auto first_of = [&](FLAC__MetadataType type) {
    return std::ranges::find(metadata, type, &FLAC__StreamMetadata::type);
  };
  if (is_ogg) {
    const auto comment = first_of(FLAC__METADATA_TYPE_VORBIS_COMMENT);
    if (comment != metadata.end()) std::rotate(metadata.begin(), comment, comment + 1);
    const auto table = first_of(FLAC__METADATA_TYPE_SEEKTABLE);
    if (table != metadata.end() && is_version_14()) metadata.erase(table);
  }
  for (auto block = metadata.begin(); block != metadata.end(); ++block) {
    const auto is_rival = [&](const FLAC__StreamMetadata* other) {
      return are_rivals(**block, *other);
    };
    if (!is_legal_block(**block)) return false;
    if (must_be_alone(**block) && std::any_of(metadata.begin(), block, is_rival)) return false;
  }
  return true;
}

AudioFormat EncoderOptions::format() const {
  return {sample_rate, static_cast<uint16_t>(channels), static_cast<uint8_t>(bits_per_sample)};
}

flac::Effort EncoderOptions::effort() const {
  flac::Effort effort = flac::settings_for(kOwnLevel, format()).effort;
  effort.max_order = static_cast<int>(max_lpc_order);
  effort.min_partition_order = static_cast<int>(min_residual_partition_order);
  effort.max_partition_order = static_cast<int>(max_residual_partition_order);
  if (!is_precision_free && !do_qlp_coeff_prec_search) {
    effort.max_precision = static_cast<int>(qlp_coeff_precision);
  }
  if (!do_mid_side_stereo) effort.stereo = flac::StereoSearch::kNone;
  effort.limits_min_bitrate = limit_min_bitrate != 0;
  return effort;
}

}  // namespace mochi::libflac
