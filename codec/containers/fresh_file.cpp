#include "containers/fresh_file.h"

#include <string>
#include <utility>
#include <vector>

#include "containers/envelope/envelope_writer.h"
#include "containers/families/aiff.h"
#include "containers/families/au.h"
#include "containers/families/caf.h"
#include "containers/families/wav.h"
#include "containers/families/wave64.h"
#include "containers/sndfile_bridge.h"
#include "containers/tags/export.h"

namespace mochi::containers {
namespace {

bool is_wav(Container container) {
  return container == Container::kWav || container == Container::kRf64;
}
bool is_aiff(Container container) {
  return container == Container::kAiff || container == Container::kAifc;
}

bool asks_for_sowt(const Target& target) {
  return target.container == Container::kAifc && target.layout &&
         target.layout->order == ByteOrder::kLittle;
}

Bytes join_chunks(const std::vector<TagChunk>& chunks, const Dialect& dialect) {
  Bytes bytes;
  for (const TagChunk& chunk : chunks) {
    if (dialect.has_chunks) {
      append_chunk(bytes, chunk.id, chunk.body, dialect);
    } else {
      append(bytes, chunk.body);
    }
  }
  return bytes;
}

/// The tags and pictures as they lie in the container's header.
Bytes stored_tags(const Metadata& metadata, Container container, StreamContext& context) {
  const auto stored = [&](const ExportedTags& tags, const Dialect& dialect) {
    if (!tags.note.empty()) context.note(NoteCode::kLostMetadata, tags.note);
    return join_chunks(tags.chunks, dialect);
  };
  if (is_wav(container)) return stored(export_wav_tags(metadata), kRiff);
  if (is_aiff(container)) return stored(export_aiff_tags(metadata), kIff);
  if (container == Container::kCaf) return stored(export_caf_tags(metadata), kCaff);
  if (container == Container::kAu) return stored(export_au_tags(metadata), kSunAu);
  return stored(export_no_tags(metadata), kRiff);
}

void note_format_troubles(const AudioFormat& format, const Target& target, StreamContext& context) {
  if (format.channel_mask &&
      (target.container == Container::kAu || target.container == Container::kSndfile)) {
    context.note(NoteCode::kLostMetadata,
                 "the speaker positions are not written to this container; WAV keeps them");
  }
  if (asks_for_sowt(target) && format.type == SampleType::kInteger && format.sample_bytes() != 2) {
    context.note(NoteCode::kAdvice,
                 "many programs take AIFF-C of type 'sowt' for 16 bits, and will misread these " +
                     std::to_string(format.bits) + "; plain AIFF is safe");
  }
}

/// Passes everything on, and says so if the end of a pipe brings tags that the header lacks.
class LateTagWatcher final : public AudioWriter {
 public:
  LateTagWatcher(std::unique_ptr<AudioWriter> next, const Metadata& written, StreamContext& context)
      : next_(std::move(next)),
        tags_(written.tags),
        blocks_(written.blocks.size()),
        context_(context) {}

  size_t preferred_frames() const override { return next_->preferred_frames(); }
  void write(Pcm pcm) override { next_->write(std::move(pcm)); }

  void finish(const Description& whole) override {
    next_->finish(whole);
    if (whole.metadata.tags != tags_ || whole.metadata.blocks.size() != blocks_) {
      context_.note(NoteCode::kLostMetadata,
                    "tags that followed the audio in the pipe came too late for the header");
    }
  }

 private:
  std::unique_ptr<AudioWriter> next_;
  std::vector<std::string> tags_;
  size_t blocks_;
  StreamContext& context_;
};

/// With `may_outgrow_wav`, a WAV header has room to become RF64.
FreshEnvelope fresh_envelope_for(const AudioFormat& format, const Target& target,
                                 const SharedBytes& tags, bool may_outgrow_wav) {
  using Frames = std::optional<uint64_t>;
  if (is_wav(target.container)) {
    WavStyle style = {.is_legacy = target.is_legacy, .is_bw64 = target.is_bw64, .tag_chunks = tags};
    if (may_outgrow_wav && !target.is_legacy) style.ds64 = Ds64::kReserved;
    if (target.container == Container::kRf64) style.ds64 = Ds64::kAlways;
    return [=](Frames frames) { return fresh_wav(format, frames, style); };
  }
  if (is_aiff(target.container)) {
    const AiffStyle style = {.is_aifc = target.container == Container::kAifc,
                             .order = asks_for_sowt(target) ? ByteOrder::kLittle : ByteOrder::kBig,
                             .tag_chunks = tags};
    return [=](Frames frames) { return fresh_aiff(format, frames, style); };
  }
  switch (target.container) {
    case Container::kWave64: return [=](Frames frames) { return fresh_wave64(format, frames); };
    case Container::kCaf: return [=](Frames frames) { return fresh_caf(format, frames, tags); };
    case Container::kAu: return [=](Frames frames) { return fresh_au(format, frames, tags); };
    default: throw Error(ErrorKind::kUsage, "the target is not an uncompressed container");
  }
}

}  // namespace

std::unique_ptr<AudioWriter> make_fresh_file_writer(Sink& sink, const Description& description,
                                                    const Target& target, StreamContext& context) {
  const AudioFormat& format = description.format;
  note_format_troubles(format, target, context);
  const SharedBytes tags =
      target.writes_tags ? stored_tags(description.metadata, target.container, context) : Bytes();
  const bool may_outgrow_wav = !description.frames && sink.can_rewrite();
  std::unique_ptr<AudioWriter> writer =
      target.container == Container::kSndfile
          ? make_sndfile_writer(sink, format, target.sndfile_type)
          : make_fresh_writer(sink, description,
                              fresh_envelope_for(format, target, tags, may_outgrow_wav));
  if (!target.writes_tags) return writer;
  return std::make_unique<LateTagWatcher>(std::move(writer), description.metadata, context);
}

}  // namespace mochi::containers
