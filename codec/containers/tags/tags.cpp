#include "containers/tags/tags.h"

#include <utility>

#include "containers/tags/broadcast.h"
#include "containers/tags/id3.h"
#include "containers/tags/text_chunks.h"
#include "metadata/charset.h"

namespace mochi::containers {
namespace {

/// A bare tag follows the audio or a chunk, give or take some padding.
ByteView find_appended_id3v2(ByteView tail, const std::vector<Chunk>& chunks) {
  for (size_t i = 0; i <= chunks.size(); ++i) {
    const uint64_t start = i == 0 ? 0 : chunks[i - 1].end();
    const size_t found = as_text(slice(tail, start, kId3v2HeaderBytes)).find("ID3");
    if (found != std::string_view::npos && id3v2_size(slice(tail, start + found)) > 0) {
      return slice(tail, start + found);
    }
  }
  return {};
}

/// RIFF's `CSET` starts with the number of a code page, or 0 for none.
void read_character_set(ByteView body, ByteOrder order, TagCollector& tags) {
  const uint16_t number = body.size() < 2 ? 0 : codes::load_unsigned(body.data(), 2, order);
  if (number != 0) tags.declare_charset(charset_of_code_page(number));
}

void read_own_text(const ChunkView& chunk, ByteOrder order, TagCollector& tags) {
  const auto& [id, body] = chunk;
  if (id == "CSET") read_character_set(body, order, tags);
  if ((id == "LIST" || id == "list") && starts_with(body, "INFO")) {
    read_info_list(body, order, tags);
  }
  if (id == kAuAnnotationId) read_au_annotation(body, tags);
  if (order != ByteOrder::kBig) return;
  if (id == "info") read_caf_info(body, tags);
  read_aiff_text(id, body, tags);
}

}  // namespace

void read_tag_chunks(const std::vector<ChunkView>& chunks, ByteOrder order, TagCollector& tags) {
  const auto read_each = [&](std::string_view id, void (*read)(ByteView, TagCollector&)) {
    for (const ChunkView& chunk : chunks) {
      if (chunk.id != id) continue;
      read(chunk.body, tags);
      tags.next_source();
    }
  };
  // The time in `bext` ranks first: an editor that moves the audio updates it, but not a copy in
  // ID3.
  read_each("bext", read_bext_time);
  read_each("id3 ", read_id3v2);
  read_each("ID3 ", read_id3v2);
  for (const ChunkView& chunk : chunks) read_own_text(chunk, order, tags);
  tags.next_source();
  read_each("bext", read_bext);
  read_each("iXML", read_ixml);
}

ImportedTags import_tags(const Envelope& envelope, const Dialect& dialect,
                         const std::vector<Chunk>& head_chunks,
                         const std::vector<Chunk>& tail_chunks, const std::string& charset) {
  std::vector<ChunkView> chunks;
  chunks.reserve(head_chunks.size() + tail_chunks.size());
  for (const Chunk& chunk : head_chunks) chunks.push_back({chunk.id, chunk.body(envelope.head)});
  for (const Chunk& chunk : tail_chunks) chunks.push_back({chunk.id, chunk.body(envelope.tail)});
  chunks.push_back({"ID3 ", envelope.head});
  chunks.push_back({"ID3 ", find_appended_id3v2(envelope.tail, tail_chunks)});

  TagCollector tags(charset);
  read_tag_chunks(chunks, dialect.order, tags);
  read_id3v1(envelope.tail, tags);
  return tags.finish();
}

}  // namespace mochi::containers
