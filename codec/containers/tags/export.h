// Tags and pictures as chunks for a fresh file.
#pragma once

#include <string>
#include <vector>

#include "containers/tags/text_chunks.h"
#include "metadata/metadata.h"

namespace mochi::containers {

struct ExportedTags {
  std::vector<TagChunk> chunks;
  /// Names all that importing the chunks would not give back, if there is any.
  std::string note;
};

/// `bext`, `LIST` and `id3 `, for RIFF and RF64.
ExportedTags export_wav_tags(const Metadata& metadata);
/// Text chunks and `ID3 `.
ExportedTags export_aiff_tags(const Metadata& metadata);
/// `info`.
ExportedTags export_caf_tags(const Metadata& metadata);
/// The annotation, as the body of one chunk.
ExportedTags export_au_tags(const Metadata& metadata);
/// Only the note, for a container that has no place for tags.
ExportedTags export_no_tags(const Metadata& metadata);

}  // namespace mochi::containers
