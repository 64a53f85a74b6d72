#include "flac_compat/foreign_chunks.h"

#include <algorithm>

#include "containers/envelope/extra_chunks.h"
#include "containers/families/family.h"
#include "containers/read/tail.h"
#include "flac/reader.h"

namespace mochi::cli::flac_compat {

std::string foreign_chunk_names(const Envelope& envelope) {
  constexpr size_t kLongestList = 80;
  std::string names;
  for (const std::string& id : containers::extra_chunk_ids(envelope)) {
    if (names.size() < kLongestList) names += (names.empty() ? "'" : ", '") + id + "'";
  }
  return names;
}

bool has_chunk_checksums(const AudioReader& reader) {
  const auto* flac_reader = dynamic_cast<const flac::Reader*>(&reader);
  return reader.description().envelope && (!flac_reader || flac_reader->has_chunk_checksums());
}

bool has_extensible_format(const Envelope& envelope) {
  const containers::Family* family = containers::family_of(envelope.head);
  if (!family) return false;
  const containers::Dialect& dialect = family->dialect;
  return std::ranges::any_of(
      containers::chunks_in_tail(envelope.head, dialect.form_bytes(), 0, dialect),
      [&](const containers::Chunk& chunk) {
        return chunk.id == "fmt " && starts_with(chunk.body(envelope.head), "\xFE\xFF");
      });
}

}  // namespace mochi::cli::flac_compat
