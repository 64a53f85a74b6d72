// A cue sheet as a list of tracks to cut out, with the titles and files that FLAC's block lacks.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "metadata/cue_lines.h"
#include "metadata/metadata.h"
#include "mochi/metadata.h"

namespace mochi {

struct CueListing {
  struct File {
    std::string name;  ///< Empty if the sheet names none.
    std::string type;  ///< In capitals, such as WAVE or BINARY.
  };

  struct Index {
    size_t file = 0;
    CueTime time;
    size_t line_number = 0;  ///< 0 if the sheet came from FLAC's block, and not from text.
  };

  struct Track {
    uint32_t number = 0;
    std::string type;  ///< In capitals, such as AUDIO or MODE1/2352.
    std::optional<Index> gap{};
    Index start{};
    /// What the sheet says of this track alone, as Vorbis comments.
    Metadata metadata{};

    bool is_audio() const { return type == "AUDIO"; }
  };

  Metadata album;
  std::vector<File> files;    ///< Never empty.
  std::vector<Track> tracks;  ///< Never empty, and the numbers rise.
};

/// Takes UTF-8. It tolerates any fault that leaves the track boundaries clear, and throws kDamaged
/// for the others.
CueListing parse_cue_listing(std::string text);
CueListing cue_listing_of(const CueSheet& block);

}  // namespace mochi
