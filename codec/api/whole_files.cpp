#include "api/whole_files.h"

#include <algorithm>

#include "api/engine/metadata_edit.h"
#include "api/formats/formats.h"
#include "api/limited_reader.h"
#include "api/session.h"
#include "audio/edits.h"
#include "mochi/encoder.h"
#include "mochi/memory.h"
#include "recovery/protect.h"

namespace mochi {
namespace {

void transfer_all(AudioReader& reader, AudioWriter& writer) {
  while (transfer(reader, writer)) {
  }
}

}  // namespace

std::vector<uint8_t> encode(std::span<const uint8_t> pcm, const AudioFormat& format,
                            const EncodeOptions& options) {
  MemorySink sink;
  Encoder encoder(Session::context_for_one_call(options.threads, pcm.size()), sink, format, options,
                  pcm.size() / std::max<size_t>(format.frame_bytes(), 1));
  encoder.write(pcm);
  encoder.finish();
  return std::move(sink.bytes);
}

Audio decode(std::span<const uint8_t> file, const DecodeOptions& options) {
  MemorySource source(file);
  Decoder decoder(source, options);
  Audio audio = {decoder.format(), {}, {}};
  audio.pcm.resize(read_to_end(decoder, file.size(), [&](size_t size) {
    audio.pcm.resize(size);
    return audio.pcm.data();
  }));
  audio.tags = decoder.tags();
  return audio;
}

void compress(Source& file, Sink& sink, const EncodeOptions& options) {
  compress(Session::context_for_one_call(options.threads, file.size()), file, sink, options);
}

void compress(const Context& context, Source& file, Sink& sink, const EncodeOptions& options,
              std::span<const Picture> pictures) {
  const Metadata additions = checked_metadata(options.tags, pictures);
  Session session(context);
  const ScratchMemory::Scope scope = session.enter();
  Input input(file);
  auto original = open_audio(input, session.context, {.keeps_whole_bytes = true});
  const auto reader =
      edit(keep_envelope_true(limit_length(std::move(original), session.rules.most_decoded_bytes)),
           [&](Description& description) { overlay(description.metadata, additions); });
  transfer_all(*reader, *make_encoder(sink, reader->description(), options, session.context));
  note_what_is_not_kept(*reader, session.context);
  if (reader->description().has_recovery_data)
    session.context.note(NoteCode::kLostRecoveryData, recovery::kNotCarriedOverNote);
}

void restore(Source& file, Sink& sink, const DecodeOptions& options) {
  restore(Session::context_for_one_call(options.threads, file.size()), file, sink);
}

void restore(const Context& context, Source& file, Sink& sink) {
  Session session(context);
  const ScratchMemory::Scope scope = session.enter();
  Input input(file);
  const auto reader =
      limit_length(open_audio(input, session.context), session.rules.most_decoded_bytes);
  const Description& description = reader->description();
  transfer_all(*reader, *containers::make_writer(sink, description, original_target(description),
                                                 session.context));
  const auto& [tags, blocks] = description.metadata;
  const bool has_pictures = std::ranges::count(blocks, BlockType::kPicture, &Block::type) > 0;
  if (!description.envelope && (!tags.empty() || has_pictures)) {
    session.context.note(NoteCode::kLostMetadata,
                         "the restored file is plain WAV, without the tags and pictures");
  }
}

void copy_with_tags(Source& file, Sink& sink, const std::vector<std::string>& tags) {
  Session session(1);
  Input input(file);
  Metadata given = checked_metadata(tags, {});
  given.blocks = stored_metadata(input, session.context).blocks;
  copy_with_metadata(input, sink, given);
}

void copy_with_metadata(const Context& context, Source& file, Sink& sink,
                        const std::vector<std::string>& tags, std::span<const Picture> pictures) {
  const Metadata given = checked_metadata(tags, pictures);
  Session session(context, Session::Threads::kCallerAlone);
  Input input(file);
  Metadata metadata = stored_metadata(input, session.context);
  metadata.tags.clear();
  std::erase_if(metadata.blocks,
                [](const Block& block) { return block.type == BlockType::kPicture; });
  overlay(metadata, given);
  copy_with_metadata(input, sink, metadata);
}

}  // namespace mochi
