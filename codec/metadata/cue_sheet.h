// The tracks of a disc image: from a cue sheet's text, and to and from FLAC's block.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "metadata/metadata.h"
#include "mochi/audio.h"

namespace mochi {

struct CueIndex {
  uint8_t number = 0;
  uint64_t offset = 0;  ///< In frames, from the start of its track.

  bool operator==(const CueIndex&) const = default;
};

struct CueTrack {
  uint8_t number = 0;
  uint64_t offset = 0;  ///< In frames, of its first index.
  std::string isrc{};
  bool is_audio = true;
  bool has_pre_emphasis = false;
  std::vector<CueIndex> indexes{};

  bool operator==(const CueTrack&) const = default;
};

struct CueSheet {
  std::string catalog;
  uint64_t lead_in = 0;
  bool is_cd = false;
  std::vector<CueTrack> tracks;  ///< The last is the lead-out, which has no indexes.

  bool operator==(const CueSheet&) const = default;
};

/// Whether a CD's rules apply to a cue sheet for this audio.
constexpr bool is_cd_audio(const AudioFormat& format) {
  return format.rate == 44100 && format.bits == 16 && format.channels <= 2;
}

/// Takes text in any encoding that `to_utf8` does. Throws kDamaged, naming the line.
CueSheet parse_cue_sheet(std::string_view text, uint32_t rate, uint64_t frames, bool is_cd);

Block write_cue_sheet(const CueSheet& sheet);
CueSheet read_cue_sheet(ByteView body);

}  // namespace mochi
