// The tracks of a disc image: from a cue sheet's text, and to and from FLAC's block.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "metadata/metadata.h"
#include "mochi/audio.h"
#include "mochi/metadata.h"

namespace mochi {

/// Whether a CD's rules apply to a cue sheet for this audio.
constexpr bool is_cd_audio(const AudioFormat& format) {
  return format.rate == 44100 && format.bits == 16 && format.channels <= 2;
}

/// Takes text in any encoding that `decode_text_file` does. Throws kDamaged, naming the line.
CueSheet parse_cue_sheet(std::string_view text, uint32_t rate, uint64_t frames, bool is_cd,
                         const std::string& charset = {});

Block write_cue_sheet(const CueSheet& sheet);
CueSheet read_cue_sheet(ByteView body);

}  // namespace mochi
