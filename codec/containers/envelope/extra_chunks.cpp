#include "containers/envelope/extra_chunks.h"

#include <algorithm>
#include <array>

#include "containers/read/head.h"
#include "containers/read/tail.h"
#include "containers/syntax/chunks.h"

namespace mochi::containers {
namespace {

bool is_extra(const Chunk& chunk, ByteView part, const Dialect& dialect) {
  static constexpr auto kStructural = std::to_array<std::string_view>(
      {"ds64", "fact", "FVER", "CHAN", "chan", "JUNK", "junk", "FLLR", "PAD ", "free"});
  if (chunk.id == dialect.format_id || std::ranges::count(kStructural, chunk.id) > 0) return false;
  // Every AU file has a note, which is mostly blank.
  return dialect.has_chunks ||
         as_text(chunk.body(part)).find_first_not_of('\0') != std::string::npos;
}

}  // namespace

std::vector<std::string> extra_chunk_ids(const Envelope& envelope) {
  // ID3 tags or junk may come before the header.
  size_t prefix = 0;
  const Family* family = family_of(envelope.head);
  while (!family || family->container != envelope.container) {
    if (++prefix >= envelope.head.size()) return {};
    family = family_of(slice(envelope.head, prefix));
  }
  const Head head = survey_head(envelope.head, prefix, *family);

  std::vector<std::string> ids;
  const auto add = [&](const std::vector<Chunk>& chunks, ByteView part) {
    for (const Chunk& chunk : chunks) {
      if (is_extra(chunk, part, family->dialect)) ids.push_back(chunk.id);
    }
  };
  add(head.chunks, envelope.head);
  const std::vector<Chunk> tail_chunks =
      chunks_in_tail(envelope.tail, 0, family->dialect.padding(head.audio_bytes), family->dialect);
  add(tail_chunks, envelope.tail);
  const BareParts bare = bare_parts_of(envelope.tail, tail_chunks, family->dialect);
  if (bare.has_id3 || starts_with(envelope.head, "ID3")) ids.emplace_back("ID3");
  if (bare.has_ape) ids.emplace_back("APE");
  return ids;
}

}  // namespace mochi::containers
