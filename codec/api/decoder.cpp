#include "mochi/decoder.h"

#include "api/formats.h"
#include "api/session.h"
#include "base/memory.h"
#include "kernels/kernels.h"

namespace mochi {

struct Decoder::State {
  State(Source& source, unsigned threads)
      : session(threads), input(source), reader(open_audio(input, session.context)) {}

  /// Up to `frames` frames, and none only at the end.
  Pcm take(size_t frames) {
    const AudioFormat format = reader->description().format;
    if (unread.empty()) guarded([&] { unread = reader->read(frames_per_piece(format)); });
    return unread.take(frames * format.frame_bytes());
  }

  template <class Action>
  void guarded(Action action) {
    if (std::exchange(failed, true)) throw Error(ErrorKind::kUsage, "the decoder has failed");
    action();
    failed = false;
  }

  Session session;
  Input input;
  std::unique_ptr<AudioReader> reader;
  Pcm unread;
  uint64_t position = 0;
  bool failed = false;
};

Decoder::Decoder(Source& source, const DecodeOptions& options)
    : state_(std::make_unique<State>(source, options.threads)) {}

Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

const AudioFormat& Decoder::format() const { return state_->reader->description().format; }

std::optional<uint64_t> Decoder::frames() const { return state_->reader->description().frames; }

const std::vector<std::string>& Decoder::tags() const {
  return state_->reader->description().metadata.tags;
}

size_t Decoder::read(std::span<uint8_t> pcm) {
  const size_t frame_bytes = format().frame_bytes();
  size_t done = 0;
  while (const size_t room = pcm.size() / frame_bytes - done) {
    const Pcm piece = state_->take(room);
    if (piece.empty()) break;
    std::ranges::copy(piece.bytes(), &pcm[done * frame_bytes]);
    done += piece.size() / frame_bytes;
  }
  state_->position += done;
  return done;
}

size_t Decoder::read(std::span<int32_t> samples) {
  const AudioFormat audio = format();
  if (audio.type != SampleType::kInteger) {
    throw Error(ErrorKind::kUsage, "this audio is not integers; read it as bytes");
  }
  const size_t size = audio.sample_bytes();
  Buffer<uint8_t> pcm(samples.size() * size);
  const size_t frames = read(std::span<uint8_t>(pcm));
  const size_t count = frames * audio.channels;
  Buffer<int32_t> wide(count);
  kernels::active().pcm.deinterleave(pcm.data(), {count, 1, size, 0}, wide.data());
  std::ranges::copy(wide, samples.begin());
  return frames;
}

void Decoder::seek(uint64_t frame) {
  State& state = *state_;
  const size_t frame_bytes = format().frame_bytes();
  // The reader is ahead by what is unread, and a pipe could not go back for it.
  if (frame >= state.position && frame - state.position <= state.unread.size() / frame_bytes) {
    state.unread.take((frame - state.position) * frame_bytes);
  } else {
    state.unread = {};
    state.guarded([&] { state.reader->seek(frame); });
  }
  state.position = frame;
}

Audio decode(std::span<const uint8_t> file, const DecodeOptions& options) {
  MemorySource source(file);
  Input input(source);
  Session session(options.threads);
  const auto reader = open_audio(input, session.context);
  Audio audio = {reader->description().format, {}, {}};
  for (Pcm pcm; !(pcm = reader->read(frames_per_piece(audio.format))).empty();) {
    audio.pcm.insert(audio.pcm.end(), pcm.bytes().begin(), pcm.bytes().end());
  }
  audio.tags = reader->description().metadata.tags;
  return audio;
}

void restore(Source& file, Sink& sink, const DecodeOptions& options) {
  Input input(file);
  Session session(options.threads);
  const auto reader = open_audio(input, session.context);
  const Description& description = reader->description();
  const auto writer =
      containers::make_writer(sink, description, original_target(description), session.context);
  while (transfer(*reader, *writer)) {
  }
}

}  // namespace mochi
