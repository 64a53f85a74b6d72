#include "flac_compat/foreign_chunks.h"

#include "containers/families/family.h"
#include "containers/read/tail.h"

namespace mochi::cli::flac_compat {
namespace {

using containers::Chunk;
using containers::Family;

std::vector<Chunk> chunks_in_head(const Envelope& envelope, const Family& family) {
  return containers::chunks_in_tail(envelope.head, family.dialect.form_bytes(), 0, family.dialect);
}

}  // namespace

std::string foreign_chunk_names(const Envelope& envelope) {
  constexpr size_t kLongestList = 80;
  const Family* family = containers::family_of(envelope.head);
  if (!family) return "";
  const containers::Dialect& dialect = family->dialect;
  std::string names;
  for (const Chunk& chunk : chunks_in_head(envelope, *family)) {
    if (chunk.id == dialect.format_id || chunk.id == dialect.audio_id || chunk.id == "ds64") {
      continue;
    }
    if (names.size() < kLongestList) names += (names.empty() ? "'" : ", '") + chunk.id + "'";
  }
  return names;
}

bool has_extensible_format(const Envelope& envelope) {
  const Family* family = containers::family_of(envelope.head);
  if (!family) return false;
  return std::ranges::any_of(chunks_in_head(envelope, *family), [&](const Chunk& chunk) {
    return chunk.id == "fmt " && starts_with(chunk.body(envelope.head), "\xFE\xFF");
  });
}

}  // namespace mochi::cli::flac_compat
