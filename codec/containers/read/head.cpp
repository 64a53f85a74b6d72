#include "containers/read/head.h"

#include <algorithm>

#include "base/limits.h"
#include "containers/families/aiff.h"
#include "containers/families/au.h"
#include "containers/families/caf.h"
#include "containers/families/wav.h"
#include "containers/tags/tags.h"

namespace mochi::containers {
namespace {

/// The bytes from the start of the head on.
struct Lookahead {
  ChunkWalker::Peek peek;
  std::optional<uint64_t> size;  ///< Unknown in a pipe.
};

/// Whether an intact header at `offset` announces a chunk that is within the file but too large.
bool is_oversized_chunk(const Lookahead& input, uint64_t offset, const Dialect& dialect) {
  const auto chunk = chunk_at(input.peek(offset + dialect.header_bytes()), offset, dialect);
  return chunk && chunk->id != dialect.audio_id && chunk->end() > kMaxMetadataBytes &&
         chunk->end() <= input.size.value_or(0) && is_well_known(chunk->id, dialect);
}

void locate_in_sound_chunk(Head& head, const Lookahead& input) {
  const ByteView fields = slice(input.peek(head.size + kSoundFieldBytes), head.size);
  uint64_t gap = fields.size();
  if (fields.size() == kSoundFieldBytes) {
    const uint64_t offset = codes::load_unsigned(fields.data(), 4, kIff.order);
    const uint64_t start = head.size + gap + offset;
    if (start <= kMaxMetadataBytes && input.peek(start).size() == start) {
      gap += offset;
    } else {
      head.guesses.emplace_back("the offset of the audio lies outside the file and was ignored");
    }
  }
  head.size += gap;
  head.audio_bytes -= std::min(head.audio_bytes, gap);
}

void locate_audio(Head& head, const Chunk& audio, const Lookahead& input) {
  head.has_audio_chunk = true;
  head.size = head.audio_chunk_start = audio.start;
  head.audio_bytes = audio.size;
  if (audio.id == kIff.audio_id) {
    locate_in_sound_chunk(head, input);
  } else if (head.family.container == Container::kCaf) {
    const ByteView bytes = input.peek(head.size + kEditCountBytes);
    head.is_open_ended = codes::load_unsigned(&bytes[head.size - 8], 8, kCaff.order) == UINT64_MAX;
    head.audio_bytes -= std::min<uint64_t>(head.audio_bytes, kEditCountBytes);
    head.size = bytes.size();
  } else if (const Chunk* sizes = find_chunk(head.chunks, "ds64")) {
    const std::optional<uint64_t> size = read_rf64_size(sizes->body(input.peek(sizes->end())));
    if (size && (audio.size == UINT32_MAX || audio.size == 0)) {
      head.audio_bytes = std::min(*size, uint64_t{1} << 62);
    }
  }
}

/// AU's header and its note are listed as if they were chunks.
Head survey_au_head(const Lookahead& input, uint64_t prefix, const Family& family) {
  const ByteView header = slice(input.peek(prefix + kAuHeaderBytes), prefix);
  if (header.size() < kAuHeaderBytes) {
    throw Error(ErrorKind::kDamaged, "the file ends within its header; copy it again",
                {.byte = prefix + header.size()});
  }
  const uint64_t offset = codes::load_unsigned(&header[4], 4, family.dialect.order);
  Head head = {.family = family,
               .has_audio_chunk = true,
               .size = prefix + offset,
               .audio_bytes = codes::load_unsigned(&header[8], 4, family.dialect.order)};
  head.is_open_ended = head.audio_bytes == kUnknownAuSize;
  if (head.size > kMaxMetadataBytes && head.size <= input.size.value_or(0)) {
    refuse_large_metadata(prefix);
  }
  const uint64_t note_start = prefix + kAuHeaderBytes;
  if (head.size < note_start || head.size > kMaxMetadataBytes ||
      input.peek(head.size).size() < head.size) {
    head.guesses.emplace_back("the offset of the audio is impossible and was ignored");
    head.size = note_start;
  }
  head.chunks = {{std::string(family.dialect.format_id), prefix, kAuHeaderBytes},
                 {std::string(kAuAnnotationId), note_start, head.size - note_start}};
  return head;
}

Head survey(const Lookahead& input, uint64_t prefix, const Family& family) {
  const Dialect& dialect = family.dialect;
  if (!dialect.has_chunks) return survey_au_head(input, prefix, family);
  const uint64_t available = input.size.value_or(UINT64_MAX);
  Head head = {family};
  head.size = prefix + dialect.form_bytes();
  if (prefix > 0 && !starts_with(input.peek(prefix), "ID3")) {
    head.guesses.push_back("the " + std::to_string(prefix) +
                           " bytes before the header were taken for junk");
  }
  ChunkWalker walker(dialect, ChunkWalker::Part::kHead, input.peek,
                     std::min<uint64_t>(available, kMaxMetadataBytes), head.size);
  while (!head.has_audio_chunk) {
    if (is_oversized_chunk(input, head.size, dialect)) refuse_large_metadata(head.size);
    const std::optional<Chunk> chunk = walker.next();
    if (!chunk) break;
    if (chunk->id == dialect.audio_id) {
      locate_audio(head, *chunk, input);
    } else {
      head.chunks.push_back(*chunk);
      head.size = chunk->end() + dialect.padding(chunk->size);
    }
  }
  if (!head.has_audio_chunk && input.peek(kMaxMetadataBytes).size() == kMaxMetadataBytes) {
    refuse_large_metadata(head.size);
  }
  if (const std::optional<uint64_t> slip = walker.first_slip()) {
    head.guesses.push_back("no chunk starts at byte " + std::to_string(*slip) +
                           ", so the next one was found by its name");
  }
  return head;
}

}  // namespace

Head survey_head(Input& input, uint64_t prefix, const Family& family) {
  Lookahead ahead = {[&](uint64_t count) { return input.peek(count); }, input.size()};
  if (ahead.size) *ahead.size -= input.position();
  return survey(ahead, prefix, family);
}

Head survey_head(ByteView bytes, uint64_t prefix, const Family& family) {
  return survey({[&](uint64_t count) { return slice(bytes, 0, count); }, bytes.size()}, prefix,
                family);
}

const Chunk* find_chunk(const std::vector<Chunk>& chunks, std::string_view id) {
  const auto found = std::find_if(chunks.begin(), chunks.end(),
                                  [&](const Chunk& chunk) { return chunk.id == id; });
  return found == chunks.end() ? nullptr : &*found;
}

void refuse_large_metadata(uint64_t position) {
  throw Error(ErrorKind::kUnsupported,
              "more than " + std::to_string(kMaxMetadataBytes >> 20) +
                  " MiB of the file is not audio; save it again without its large chunks",
              {.byte = position});
}

}  // namespace mochi::containers
