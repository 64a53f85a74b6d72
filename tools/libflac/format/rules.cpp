// The functions of FLAC/format.h, which tell what the format allows as libFLAC judges it.
#include <algorithm>
#include <bit>
#include <span>

#include "libflac/common/object.h"

namespace mochi::libflac {
namespace {

constexpr uint64_t kSamplesPerCdSector = 588;
constexpr uint64_t kShortestCdLeadIn = 2 * 44100;
constexpr uint8_t kCdLeadOut = 170;

bool is_legal_name(std::string_view name) {
  return std::ranges::all_of(name, [](char c) { return c >= 0x20 && c <= 0x7D && c != '='; });
}

/// libFLAC takes UTF-8 as it was first defined, with up to six bytes to a character.
bool is_legal_text(ByteView text) {
  while (!text.empty()) {
    const size_t size = std::countl_one(text[0]);
    if (size == 1 || size > std::min<size_t>(6, text.size())) return false;
    uint32_t code = text[0] & (0x7F >> size);
    for (size_t i = 1; i < size; ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      code = code << 6 | (text[i] & 0x3F);
    }
    const bool is_overlong = size > 0 && code < (size == 2 ? 0x80 : 1u << (5 * size - 4));
    if (is_overlong || (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF) {
      return false;
    }
    text = text.subspan(std::max<size_t>(size, 1));
  }
  return true;
}

// Programs print these messages, and the first fault is the one that is told.

const char* fault_in(const FLAC__StreamMetadata_CueSheet_Track& track, bool is_lead_out,
                     bool is_cd) {
  if (track.number == 0) return "cue sheet may not have a track number 0";
  if (is_cd && track.number > 99 && track.number != kCdLeadOut) {
    return "CD-DA cue sheet track number must be 1-99 or 170";
  }
  if (is_cd && track.offset % kSamplesPerCdSector != 0) {
    return is_lead_out ? "CD-DA cue sheet lead-out offset must be evenly divisible by 588 samples"
                       : "CD-DA cue sheet track offset must be evenly divisible by 588 samples";
  }
  const std::span indexes(track.indices, track.num_indices);
  if (!is_lead_out && indexes.empty()) return "cue sheet track must have at least one index point";
  if (!is_lead_out && indexes[0].number > 1) {
    return "cue sheet track's first index number must be 0 or 1";
  }
  for (size_t i = 0; i < indexes.size(); ++i) {
    if (is_cd && indexes[i].offset % kSamplesPerCdSector != 0) {
      return "CD-DA cue sheet track index offset must be evenly divisible by 588 samples";
    }
    if (i > 0 && indexes[i].number != indexes[i - 1].number + 1) {
      return "cue sheet track index numbers must increase by 1";
    }
  }
  return nullptr;
}

const char* fault_in(const FLAC__StreamMetadata_CueSheet& sheet, bool is_cd) {
  if (is_cd && sheet.lead_in < kShortestCdLeadIn) {
    return "CD-DA cue sheet must have a lead-in length of at least 2 seconds";
  }
  if (is_cd && sheet.lead_in % kSamplesPerCdSector != 0) {
    return "CD-DA cue sheet lead-in length must be evenly divisible by 588 samples";
  }
  const std::span tracks(sheet.tracks, sheet.num_tracks);
  if (tracks.empty()) return "cue sheet must have at least one track (the lead-out)";
  if (is_cd && tracks.back().number != kCdLeadOut) {
    return "CD-DA cue sheet must have a lead-out track number 170 (0xAA)";
  }
  for (const auto& track : tracks) {
    if (const char* fault = fault_in(track, &track == &tracks.back(), is_cd)) return fault;
  }
  return nullptr;
}

const char* fault_in(const FLAC__StreamMetadata_Picture& picture) {
  if (!std::ranges::all_of(text_of(picture.mime_type),
                           [](char c) { return c >= 0x20 && c <= 0x7E; })) {
    return "MIME type string must contain only printable ASCII characters (0x20-0x7e)";
  }
  const bool is_utf8 = is_legal_text(as_bytes(text_of(picture.description)));
  return is_utf8 ? nullptr : "description string must be valid UTF-8";
}

bool passes(const char* fault, const char** violation) {
  if (fault != nullptr && violation != nullptr) *violation = fault;
  return fault == nullptr;
}

bool is_real(const FLAC__StreamMetadata_SeekPoint& point) {
  return point.sample_number != FLAC__STREAM_METADATA_SEEKPOINT_PLACEHOLDER;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi;
using namespace mochi::libflac;

FLAC__bool FLAC__format_sample_rate_is_valid(uint32_t sample_rate) {
  return sample_rate <= FLAC__MAX_SAMPLE_RATE && (sample_rate > 0 || is_version_14());
}

FLAC__bool FLAC__format_blocksize_is_subset(uint32_t blocksize, uint32_t sample_rate) {
  return blocksize <= (sample_rate <= 48000 ? FLAC__SUBSET_MAX_BLOCK_SIZE_48000HZ : 16384);
}

/// A frame header has 16 bits for the rate, in hertz or in tens of them.
FLAC__bool FLAC__format_sample_rate_is_subset(uint32_t sample_rate) {
  return FLAC__format_sample_rate_is_valid(sample_rate) &&
         (sample_rate <= UINT16_MAX || (sample_rate % 10 == 0 && sample_rate / 10 <= UINT16_MAX));
}

FLAC__bool FLAC__format_vorbiscomment_entry_name_is_legal(const char* name) {
  return is_legal_name(name);
}

FLAC__bool FLAC__format_vorbiscomment_entry_value_is_legal(const FLAC__byte* value,
                                                           uint32_t length) {
  return is_legal_text(length == UINT32_MAX ? as_bytes(text_of(value)) : ByteView(value, length));
}

FLAC__bool FLAC__format_vorbiscomment_entry_is_legal(const FLAC__byte* entry, uint32_t length) {
  const std::string_view text = as_text({entry, length});
  const size_t equals = text.find('=');
  return equals != std::string_view::npos && is_legal_name(text.substr(0, equals)) &&
         is_legal_text(as_bytes(text.substr(equals + 1)));
}

FLAC__bool FLAC__format_seektable_is_legal(const FLAC__StreamMetadata_SeekTable* seek_table) {
  const std::span points(seek_table->points, seek_table->num_points);
  const auto goes_back = [](const auto& one, const auto& next) {
    return is_real(next) && next.sample_number <= one.sample_number;
  };
  const bool fits = points.size() * FLAC__STREAM_METADATA_SEEKPOINT_LENGTH <= kMaxBlockBytes;
  return (fits || !is_version_14()) &&
         std::ranges::adjacent_find(points, goes_back) == points.end();
}

/// Its header promises the number of duplicates, but libFLAC returns the number of other points.
uint32_t FLAC__format_seektable_sort(FLAC__StreamMetadata_SeekTable* seek_table) {
  const std::span points(seek_table->points, seek_table->num_points);
  std::stable_sort(points.begin(), points.end(), [](const auto& one, const auto& other) {
    return one.sample_number < other.sample_number;
  });
  const auto end = std::unique(points.begin(), points.end(), [](const auto& one, const auto& next) {
    return is_real(next) && next.sample_number == one.sample_number;
  });
  std::fill(end, points.end(),
            FLAC__StreamMetadata_SeekPoint{FLAC__STREAM_METADATA_SEEKPOINT_PLACEHOLDER, 0, 0});
  return static_cast<uint32_t>(end - points.begin());
}

FLAC__bool FLAC__format_cuesheet_is_legal(const FLAC__StreamMetadata_CueSheet* cue_sheet,
                                          FLAC__bool check_cd_da_subset, const char** violation) {
  return passes(fault_in(*cue_sheet, check_cd_da_subset != 0), violation);
}

FLAC__bool FLAC__format_picture_is_legal(const FLAC__StreamMetadata_Picture* picture,
                                         const char** violation) {
  return passes(fault_in(*picture), violation);
}
