#include "api/engine/transcode.h"

#include <algorithm>
#include <utility>

#include "api/engine/edit.h"
#include "api/engine/replay_gain.h"
#include "containers/envelope/envelope_blocks.h"
#include "containers/read/spool.h"
#include "recovery/protect.h"

namespace mochi {
namespace {

uint64_t coded_bytes_of(Input& file, const Codec& codec, const StreamContext& context) {
  StreamContext quiet = context.silenced();
  file.seek(0);
  return codec.coded_bytes(file, quiet);
}

/// The changes that make the header of `old` say what that of the new encoding, `fresh`, says.
HeaderEdit header_changes(const Description& old, const Description& fresh, bool sets_padding) {
  HeaderEdit changes;
  if (sets_padding && fresh.padding != old.padding) changes.padding = fresh.padding;
  changes.drops_kept_chunks =
      old.envelope && !fresh.envelope && !containers::has_plain_envelope(old);
  if (old.stored_checksum.empty() && fresh.stored_checksum.size() == sizeof(Md5Digest)) {
    std::ranges::copy(fresh.stored_checksum, changes.md5.emplace().begin());
  }
  return changes;
}

}  // namespace

Transcode::Transcode(Input& input, std::unique_ptr<AudioReader> reader, TranscodeRequest request,
                     StreamContext& context, TranscodeResult& result)
    : input_(input),
      reader_(std::move(reader)),
      request_(std::move(request)),
      context_(context),
      result_(result),
      announced_frames_(reader_->description().expected_frames()) {
  if (request_.measures_loudness) meter_ = make_loudness_meter(reader_->description().format);
}

Description Transcode::revised(Description description) const {
  request_.edit.apply(description.metadata);
  if (request_.drops_chunks) description.envelope.reset();
  return description;
}

void Transcode::start(Sink& sink, Destination destination) {
  sink_ = &sink;
  if (request_.copy) return;
  const Target& target = request_.target.value();
  compares_frames_ = destination == Destination::kInput && request_.keeps_smaller_frames &&
                     target.format->container == reader_->container();
  renews_recovery_data_ = destination != Destination::kStream && may_renew_recovery_data();
  writer_ = make_writer(sink, revised(reader_->description()), target, context_);
}

/// Renewing reads the old percentage from the input again, which a pipe does not allow.
bool Transcode::may_renew_recovery_data() const {
  return reader_->description().has_recovery_data && !request_.copy &&
         request_.target.value().format->is_editable && input_.size();
}

bool Transcode::step() {
  if (request_.copy) {
    result_.pcm_bytes = announced_frames_.value_or(0) * reader_->description().format.frame_bytes();
    request_.copy(input_, *sink_, context_);
    return false;
  }
  Pcm pcm = read();
  if (pcm.empty()) return false;
  result_.pcm_bytes += pcm.size();
  if (meter_) meter_->add(pcm);
  if (writer_) writer_->write(std::move(pcm));
  return true;
}

Pcm Transcode::read() {
  try {
    return reader_->read(writer_ ? writer_->preferred_frames()
                                 : frames_per_piece(reader_->description().format));
  } catch (const Error&) {
    if (context_.is_live && writer_ && sink_->can_rewrite()) finish_writer();
    throw;
  }
}

void Transcode::finish() {
  if (meter_) meter_->finish();
  result_.loudness = meter_;
  if (!writer_) return;
  finish_writer();
  if (!compares_frames_) note_losses();
}

void Transcode::finish_writer() {
  const bool is_compressed = request_.target.value().is_compressed();
  Description whole = revised(reader_->description());
  if (result_.loudness) set_tags(whole.metadata, track_gain_tags(*result_.loudness));
  // Damage changed the length. The kept header would claim the old one, and the kept tail would
  // then be taken for audio.
  if (is_compressed && result_.damaged_places > 0 && announced_frames_ && whole.frames &&
      whole.frames != announced_frames_) {
    whole.envelope.reset();
  }
  std::exchange(writer_, nullptr)->finish(whole);

  // Dropping a tail that may be audio is tolerable if the input file still has it, but not in a
  // pipe.
  const bool keeps_tail = is_compressed && whole.envelope && !result_.has(NoteCode::kLostOriginal);
  if (whole.tail_may_be_audio && !input_.size() && !keeps_tail) {
    throw Error(
        ErrorKind::kDamaged,
        "the pipe went on past the audio's stated end, and this output cannot keep the rest; "
        "read it from a file, or write .mochi",
        {.byte = input_.position()});
  }
}

void Transcode::note_losses() {
  const Description& input = reader_->description();
  const Target& target = request_.target.value();
  if (reader_->container() == Container::kSndfile && target.is_compressed() &&
      !request_.drops_chunks) {
    context_.note(
        NoteCode::kLostOriginal,
        "of " + reader_->container_name() +
            " only the samples and tags are kept, so decoding will not give an exact copy");
  }
  if (input.has_leftovers && (target.is_compressed() || target.tagging == Tagging::kAlways)) {
    context_.note(NoteCode::kLostMetadata, kLeftoversNote);
  }
  if (input.has_recovery_data && target.is_compressed() && !renews_recovery_data_) {
    context_.note(NoteCode::kLostRecoveryData, recovery::kNotCarriedOverNote);
  }
  const auto& [tags, blocks] = input.metadata;
  const bool has_pictures = std::ranges::count(blocks, BlockType::kPicture, &Block::type) > 0;
  if (request_.notes_unwritten_tags && !input.envelope && (!tags.empty() || has_pictures)) {
    context_.note(NoteCode::kLostMetadata,
                  "the restored file is plain WAV, without the tags and pictures");
  }
}

void Transcode::next_pass(Input& draft, const std::function<Sink&()>& start_again) {
  if (std::exchange(compares_frames_, false)) {
    keep_smaller_frames(draft, start_again);
    if (!has_old_frames_) note_losses();
  } else if (std::exchange(renews_recovery_data_, false)) {
    renew_recovery_data(draft, start_again);
  }
}

void Transcode::keep_smaller_frames(Input& draft, const std::function<Sink&()>& start_again) {
  const Target& target = request_.target.value();
  const Codec& codec = target.format->codec;
  if (coded_bytes_of(draft, codec, context_) < coded_bytes_of(input_, codec, context_)) return;

  StreamContext quiet = context_.silenced();
  draft.seek(0);
  const Description& old = reader_->description();
  const HeaderEdit changes =
      header_changes(old, open_audio(draft, quiet)->description(), target.padding.has_value());
  Metadata metadata = old.metadata;
  if (!request_.edit.apply(metadata) && !changes.padding && !changes.drops_kept_chunks &&
      !changes.md5) {
    has_old_frames_ = result_.keeps_input = true;
    renews_recovery_data_ = false;
    return;
  }
  // If the old header has faults, keep the new encoding rather than copy the faults along.
  if (!target.format->is_editable || result_.has(NoteCode::kIrregular) ||
      result_.has(NoteCode::kGuessedAudio)) {
    return;
  }
  Edit(input_, request_.edit, quiet).write(start_again(), changes);
  has_old_frames_ = true;
  renews_recovery_data_ &= changes.drops_kept_chunks || changes.md5;
}

void Transcode::renew_recovery_data(Input& draft, const std::function<Sink&()>& start_again) {
  const std::optional<recovery::Summary> old = recovery::summarize(input_);
  if (!old) return context_.note(NoteCode::kLostRecoveryData, recovery::kNotCarriedOverNote);
  recovery::protect_unchecked(draft, start_again(), old->layout.percent, context_);
}

void Transcode::run() {
  while (step()) {
  }
  finish();
}

void Transcode::run(Sink& sink) {
  std::optional<containers::Spool> spool;
  if (sink.can_rewrite() && may_renew_recovery_data()) spool.emplace();
  start(spool ? *spool : sink, spool ? Destination::kDraft : Destination::kStream);
  run();
  if (!spool) return;
  Input draft(*spool);
  bool is_written = false;
  next_pass(draft, [&]() -> Sink& {
    is_written = true;
    return sink;
  });
  if (!is_written) copy_rest(draft, sink);
}

void transfer(AudioReader& reader, AudioWriter& writer) {
  for (Pcm pcm; !(pcm = reader.read(writer.preferred_frames())).empty();) {
    writer.write(std::move(pcm));
  }
  writer.finish(reader.description());
}

}  // namespace mochi
