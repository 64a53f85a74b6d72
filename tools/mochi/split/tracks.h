// From a cue sheet or an image to all that is needed to write its tracks.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "split/cuts.h"
#include "split/image_file.h"

namespace mochi::cli {

struct Sheet {
  CueListing listing;
  std::vector<ImageFile> files;
};

/// `image` is set if the user named the audio file. A sheet for a single file then applies to it.
Sheet read_sheet_file(const fs::path& path, StreamContext& context, const fs::path& image = {});
/// The sheet in the image's tags, or else its cue sheet block with the titles of a sheet beside it.
std::optional<Sheet> embedded_sheet(const fs::path& image, const Description& description,
                                    StreamContext& context);

struct Track {
  std::string name;
  std::vector<std::string> tags;
  uint64_t pcm_bytes = 0;
  std::vector<Piece> pieces;  ///< At least one.
  std::shared_ptr<const std::vector<ImageFile>> files;

  const ImageFile& file_of(const Piece& piece) const { return (*files)[piece.file]; }
};

/// Reads each file through, which verifies its checksums and gives each piece its hash. A damaged
/// image fails here, since its tracks would get fresh checksums that hide the damage.
std::vector<Track> plan_tracks(const Sheet& sheet, StreamContext& context);

}  // namespace mochi::cli
