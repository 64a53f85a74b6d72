#include "containers/read/chunk_reader.h"

#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "containers/families/channel_layout.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"
#include "containers/tags/tags.h"

namespace mochi::containers {

std::unique_ptr<AudioReader> open_chunk_reader(Input& input, uint64_t prefix, const Family& family,
                                               const ReadOptions& options, StreamContext& context) {
  Head head = survey_head(input, prefix, family);
  if (input.size()) return open_chunk_file(input, nullptr, std::move(head), options, context);
  if (head.has_audio_chunk && find_chunk(head.chunks, family.dialect.format_id)) {
    return open_chunk_pipe(input, std::move(head), options, context);
  }
  // Without its format, which may yet follow it, the audio cannot be passed on.
  auto spool = std::make_unique<SpooledInput>(input);
  Input& file = spool->input();
  return open_chunk_file(file, std::move(spool), std::move(head), options, context);
}

ChunkReader::ChunkReader(Input& input, Head head, const ReadOptions& options,
                         StreamContext& context)
    : input_(input),
      context_(context),
      options_(options),
      head_(std::move(head)),
      envelope_(description_.envelope.emplace()) {
  const uint64_t origin = input.position();
  envelope_.container = head_.family.container;
  envelope_.head = input.read(head_.size);
  audio_start_ = input.position();
  if (const Chunk* format = find_chunk(head_.chunks, dialect().format_id)) {
    read_format(*format, envelope_.head, origin);
  }
  // An AIFF file with no samples may leave out its audio chunk.
  if (!head_.has_audio_chunk && stored_.frames != 0u) refuse_without("audio", dialect().audio_id);
}

void ChunkReader::refuse_without(const std::string& what, std::string_view id) const {
  throw Error(ErrorKind::kDamaged,
              "the file has no " + what + " chunk ('" + std::string(id) +
                  "'): it is cut short or damaged; copy it again, or read it as raw PCM",
              {.byte = audio_start_});
}

void ChunkReader::read_format(const Chunk& chunk, ByteView part, uint64_t origin) {
  try {
    stored_ = head_.family.read_format(chunk.body(part), head_.family, head_.guesses);
  } catch (const Error& error) {
    throw Error(error.kind(), error.what(), {.byte = origin + chunk.start});
  }
  description_.format = stored_.format;
  envelope_.layout = stored_.layout;
  frame_bytes_ = stored_frame_bytes(stored_.format, stored_.layout);
  if (head_.audio_bytes == 0) head_.audio_bytes = stored_.frames.value_or(0) * frame_bytes_;
}

void ChunkReader::read_speakers(const std::vector<Chunk>& chunks, ByteView part) {
  if (&dialect() != &kIff && &dialect() != &kCaff) return;
  if (const Chunk* layout = find_chunk(chunks, channel_layout_id(dialect()))) {
    AudioFormat& format = description_.format;
    format.channel_mask = read_channel_layout(layout->body(part), format.channels, head_.guesses);
  }
}

Pcm ChunkReader::take(size_t frames) {
  Pcm stored = read_stored(input_, frames, frame_bytes_);
  next_frame_ += stored.size() / frame_bytes_;
  return stored;
}

void ChunkReader::read_tail(uint64_t audio_bytes, size_t partial) {
  const uint64_t start = input_.position();
  const uint64_t room = kMaxMetadataBytes - std::min(kMaxMetadataBytes, envelope_.head.size());
  if (input_.size().value_or(start) - start > room) refuse_large_metadata(start);
  envelope_.tail = input_.read(room + 1);
  if (envelope_.tail.size() > room) refuse_large_metadata(start);
  tail_chunks_ = chunks_in_tail(envelope_.tail, partial, dialect().padding(audio_bytes), dialect());
}

void ChunkReader::complete(uint64_t audio_bytes) {
  description_.claimed_frames = description_.frames = audio_bytes / frame_bytes_;
  if (!options_.ignore_sizes) explain_length(audio_bytes);
  explain_tail();
  std::string line;
  for (const std::string& guess : head_.guesses) line += (line.empty() ? "" : "; ") + guess;
  if (!line.empty()) context_.note(NoteCode::kGuessedAudio, line);
  if (!options_.import_tags) return;
  ImportedTags found =
      import_tags(envelope_, dialect(), head_.chunks, tail_chunks_, context_.charset);
  description_.metadata = std::move(found.metadata);
  for (const Note& note : found.notes) context_.note(note.code, note.text);
}

void ChunkReader::explain_length(uint64_t audio_bytes) {
  const uint64_t frames = audio_bytes / frame_bytes_;
  const uint64_t sized = head_.is_open_ended ? frames : head_.audio_bytes / frame_bytes_;
  const uint64_t claimed = frames == sized ? stored_.frames.value_or(sized) : sized;
  // Some writers of Wave64 count their padding as audio.
  const bool is_padding = dialect().size_counts_header && dialect().padding(audio_bytes) == 0;
  if (!head_.is_open_ended && audio_bytes != head_.audio_bytes &&
      is_placeholder(head_.audio_bytes, dialect())) {
    head_.guesses.emplace_back("the header gives no length, so the audio was taken to its end");
  } else if (frames != claimed) {
    description_.is_cut_short = frames < sized;
    head_.guesses.push_back("the header claims " + std::to_string(claimed) + " samples, but the " +
                            std::to_string(frames) + " that are there were taken");
  } else if (audio_bytes % frame_bytes_ != 0 && !is_padding) {
    head_.guesses.emplace_back("the incomplete last sample was not taken as audio");
  }
}

void ChunkReader::explain_tail() {
  const ByteView tail = envelope_.tail;
  // Where files were joined end to end, the whole second file looks like one chunk.
  const auto holds_audio = [&](const Chunk& chunk) {
    return chunk.id == dialect().audio_id ||
           family_of(slice(tail, chunk.start - dialect().header_bytes())) != nullptr;
  };
  if (std::ranges::any_of(tail_chunks_, holds_audio)) {
    head_.guesses.emplace_back("only the first of several audio chunks was taken as audio");
    description_.tail_may_be_audio = true;
  } else if (const size_t stray = bare_parts_of(tail, tail_chunks_, dialect()).stray_bytes;
             stray >= frame_bytes_ + dialect().alignment) {
    head_.guesses.push_back("the " + std::to_string(stray) +
                            " bytes after the audio's stated end were not taken as audio");
    // A pipe fails if such bytes are dropped, which would be too much for a line of text or
    // filling.
    const auto is_text_or_zero = [](uint8_t byte) {
      return byte == 0 || byte == '\n' || byte == '\r' || (byte >= ' ' && byte <= '~');
    };
    description_.tail_may_be_audio = input_.size() || !std::ranges::all_of(tail, is_text_or_zero);
  }
}

}  // namespace mochi::containers
