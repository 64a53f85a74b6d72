// The audio files that a cue sheet names.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "base/input.h"
#include "base/note.h"
#include "metadata/cue_listing.h"
#include "system/files.h"

namespace mochi::cli {

struct ImageFile {
  /// `type` is that of its FILE line.
  static ImageFile at(const fs::path& path, const std::string& type);

  fs::path path;  ///< Empty for one that holds only data, which is never opened.
  /// Set for the bare sectors of a CD.
  std::optional<ByteOrder> raw_order{};

  /// `input` must read `path`.
  std::unique_ptr<AudioReader> open(Input& input, StreamContext& context) const;
};

/// One for each file of the listing. Since the sheet was written, they may have been moved beside
/// it, converted, or renamed along with it. Throws if one is not to be found.
std::vector<ImageFile> find_image_files(const fs::path& sheet, const CueListing& listing,
                                        const NoteTaker& note);

/// NAME.cue or NAME.EXTENSION.cue, in any case.
std::optional<fs::path> find_sheet_beside(const fs::path& image);

/// The folder for the tracks of the sheet or image at `input`, if each album gets its own.
fs::path album_folder(const fs::path& input);

/// Takes "disc" from "disc.flac", and leaves "vol. 1".
fs::path without_audio_extension(const fs::path& path);

}  // namespace mochi::cli
