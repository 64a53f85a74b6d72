// The tags of a chunked file, as Vorbis comments and pictures.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "audio/envelope.h"
#include "containers/families/family.h"
#include "containers/tags/tag_collector.h"

namespace mochi::containers {

/// AU has no chunks, so its annotation is passed as one with this name.
inline constexpr std::string_view kAuAnnotationId = ".snd";

struct ChunkView {
  std::string_view id;
  ByteView body;
};

/// From the most trusted down: the time reference in `bext`, ID3v2, the container's own text, the
/// rest of `bext`, `iXML`.
void read_tag_chunks(const std::vector<ChunkView>& chunks, ByteOrder order, TagCollector& tags);

/// Reads the chunks, and the ID3 tags around them. `charset` is the user's choice of code page, if
/// there is one.
ImportedTags import_tags(const Envelope& envelope, const Dialect& dialect,
                         const std::vector<Chunk>& head_chunks,
                         const std::vector<Chunk>& tail_chunks, const std::string& charset);

}  // namespace mochi::containers
