#include "containers/tags/tags.h"

#include <array>

#include "containers/tags/id3.h"
#include "containers/tags/tag_collector.h"

namespace mochi::containers {
namespace {

struct TextChunk {
  std::string_view id;
  std::string_view key;
};

/// Those of AIFF, and those within WAV's INFO list.
constexpr std::array<TextChunk, 28> kTextChunks = {{
    {"NAME", "TITLE"},       {"AUTH", "ARTIST"},      {"(c) ", "COPYRIGHT"},
    {"ANNO", "COMMENT"},     {"INAM", "TITLE"},       {"IART", "ARTIST"},
    {"IPRD", "ALBUM"},       {"ICRD", "DATE"},        {"IGNR", "GENRE"},
    {"ICMT", "COMMENT"},     {"ICOP", "COPYRIGHT"},   {"ISFT", "ENCODER"},
    {"ITRK", "TRACKNUMBER"}, {"IPRT", "TRACKNUMBER"}, {"IENG", "ENGINEER"},
    {"ITCH", "ENCODEDBY"},   {"IMUS", "COMPOSER"},    {"IWRI", "LYRICIST"},
    {"IKEY", "KEYWORDS"},    {"ISBJ", "SUBJECT"},     {"IMED", "MEDIA"},
    {"ILNG", "LANGUAGE"},    {"IARL", "LOCATION"},    {"IPUB", "LABEL"},
    {"IBPM", "BPM"},         {"ICNT", "COUNTRY"},     {"IFRM", "TRACKTOTAL"},
    {"ISRC", "SOURCE"},  // Not the recording code of the same name.
}};

void add_text_chunk(std::string_view id, ByteView body, TagCollector& tags) {
  for (const TextChunk& known : kTextChunks) {
    if (known.id == id) tags.add(known.key, as_text(body));
  }
}

void add_info_list(ByteView list, ByteOrder order, TagCollector& tags) {
  const Dialect& dialect = order == ByteOrder::kBig ? kRifx : kRiff;
  uint64_t offset = 4;
  while (const std::optional<Chunk> chunk = chunk_at(list, offset, dialect)) {
    add_text_chunk(chunk->id, chunk->body(list), tags);
    offset = chunk->end();
    // Some writers leave the pad byte out, and some leave the NUL out of the size.
    const bool is_padded = chunk->size % 2 != 0 && !starts_with(slice(list, offset), "I");
    if (is_padded) ++offset;
    while (offset < list.size() && list[offset] == 0) ++offset;
  }
}

/// Calls `visit(id, body)` for each chunk of the file but the audio.
template <class Visit>
void visit_chunks(const Envelope& envelope, const Head& head, const std::vector<Chunk>& tail_chunks,
                  Visit visit) {
  for (const Chunk& chunk : head.chunks) visit(chunk.id, chunk.body(envelope.head));
  for (const Chunk& chunk : tail_chunks) visit(chunk.id, chunk.body(envelope.tail));
}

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

}  // namespace

Metadata import_tags(const Envelope& envelope, const Head& head,
                     const std::vector<Chunk>& tail_chunks, Guesses& guesses) {
  TagCollector tags;
  const auto add_id3v2_source = [&](ByteView tag) {
    read_id3v2(tag, tags);
    tags.next_source();
  };
  visit_chunks(envelope, head, tail_chunks, [&](std::string_view id, ByteView body) {
    if (id == "id3 " || id == "ID3 ") add_id3v2_source(body);
  });
  add_id3v2_source(envelope.head);
  add_id3v2_source(find_appended_id3v2(envelope.tail, tail_chunks));

  const Dialect& dialect = head.family.dialect;
  visit_chunks(envelope, head, tail_chunks, [&](std::string_view id, ByteView body) {
    if ((id == "LIST" || id == "list") && starts_with(body, "INFO")) {
      add_info_list(body, dialect.order, tags);
    } else if (&dialect == &kIff) {
      add_text_chunk(id, body, tags);
    }
  });
  tags.next_source();
  read_id3v1(envelope.tail, tags);

  if (tags.has_passed_over()) {
    guesses.emplace_back(
        "some tags are too large or too odd to import, and are only in the kept chunks");
  }
  return tags.take();
}

}  // namespace mochi::containers
