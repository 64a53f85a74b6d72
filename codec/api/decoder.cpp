#include "mochi/decoder.h"

#include <algorithm>
#include <utility>

#include "api/formats/formats.h"
#include "api/limited_reader.h"
#include "api/push_adapter.h"
#include "api/session.h"
#include "audio/sample_conversion.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"

namespace mochi {

struct Decoder::State {
  State(const Context& context, Source& source) : session(context) {
    const ScratchMemory::Scope scope = session.enter();
    reader = limit_length(open_audio(input.emplace(source), session.context),
                          session.rules.most_decoded_bytes);
  }

  explicit State(const Context& context) : session(context, Session::Threads::kCallerAlone) {
    auto owned = std::make_unique<PushAdapter>(session.context);
    fed = owned.get();
    reader = limit_length(std::move(owned), session.rules.most_decoded_bytes);
  }

  const Description& description() const { return reader->description(); }

  /// Runs `action`. If it throws, the reader is left in an unknown state, so all later calls fail.
  template <class Action>
  void guarded(Action action) {
    const ScratchMemory::Scope scope = session.enter();
    if (std::exchange(failed, true)) throw Error(ErrorKind::kUsage, "the decoder has failed");
    action();
    failed = false;
  }

  /// Reads up to `frames` frames, calling `deliver(pcm, first frame, frames)` for each piece.
  template <class Deliver>
  size_t read(size_t frames, Deliver deliver) {
    // A smaller read from an uncompressed file would cost a system call for a few samples.
    constexpr size_t kFewestBytes = 4096;
    const AudioFormat format = description().format;
    if (frames == 0) return 0;
    size_t done = 0;
    guarded([&] {
      while (done < frames) {
        if (unread.empty()) {
          unread = reader->read(std::clamp(frames - done, kFewestBytes / format.frame_bytes() + 1,
                                           frames_per_piece(format)));
        }
        const size_t count = std::min(frames - done, unread.size() / format.frame_bytes());
        if (count == 0) break;
        deliver(unread.take(count * format.frame_bytes()).bytes(), done, count);
        done += count;
      }
      position += done;
      // A caller that asks for just the stated length must get the checks at the end too.
      if (done == frames && unread.empty() && position == description().frames) {
        unread = reader->read(1);
      }
    });
    return done;
  }

  /// How many whole frames fit in `size` units, of which one frame takes `per_frame`.
  static size_t frames_in(size_t size, size_t per_frame) {
    return per_frame == 0 ? 0 : size / per_frame;  // A stream that is fed may have no format yet.
  }

  Session session;
  std::optional<Input> input;
  std::unique_ptr<AudioReader> reader;
  PushAdapter* fed = nullptr;  // The reader within `reader`, for a PushDecoder.
  Pcm unread;
  uint64_t position = 0;
  bool failed = false;
  bool has_clipped = false;
};

Decoder::Decoder(Source& source, const DecodeOptions& options)
    : Decoder(Session::context_for_one_call(options.threads, source.size()), source) {}

Decoder::Decoder(const Context& context, Source& source)
    : Decoder(std::make_unique<State>(context, source)) {}

Decoder::Decoder(std::unique_ptr<State> state) : state_(std::move(state)) {}

Decoder::Decoder(Decoder&&) noexcept = default;

Decoder& Decoder::operator=(Decoder&& other) noexcept {
  Session::dispose(std::exchange(state_, std::exchange(other.state_, nullptr)));
  return *this;
}

Decoder::~Decoder() { Session::dispose(std::move(state_)); }

const AudioFormat& Decoder::format() const { return state_->description().format; }

std::optional<uint64_t> Decoder::frames() const {
  const Description& description = state_->description();
  return is_compressed(state_->reader->container()) ? description.expected_frames()
                                                    : description.frames;
}

const std::vector<std::string>& Decoder::tags() const {
  return state_->description().metadata.tags;
}

FileInfo Decoder::info() const {
  const Description& description = state_->description();
  FileInfo info;
  info.format = file_format_of(state_->reader->container());
  info.original_format = file_format_of(original_format(description).container);
  info.checksum = description.stored_checksum;
  for (const Block& block : description.metadata.blocks) {
    try {
      if (block.type == BlockType::kPicture) info.pictures.push_back(read_picture(block.body));
      if (block.type == BlockType::kCueSheet) info.cue_sheet = read_cue_sheet(block.body);
    } catch (const Error& error) {  // The audio can be read, so the rest is still of use.
      state_->session.context.note(NoteCode::kLostMetadata,
                                   std::string(error.what()) + ", and was passed over");
    }
  }
  return info;
}

size_t Decoder::read(std::span<uint8_t> pcm) {
  const size_t frame_bytes = format().frame_bytes();
  return state_->read(State::frames_in(pcm.size(), frame_bytes),
                      [&](ByteView piece, size_t first, size_t /*count*/) {
                        std::ranges::copy(piece, &pcm[first * frame_bytes]);
                      });
}

size_t Decoder::read(std::span<int32_t> samples) {
  if (format().type != SampleType::kInteger) {
    throw Error(ErrorKind::kUsage, "this audio is not integers; read it as bytes");
  }
  const size_t channels = format().channels;
  return state_->read(State::frames_in(samples.size(), channels),
                      [&](ByteView piece, size_t first, size_t count) {
                        const auto part = samples.subspan(first * channels, count * channels);
                        unpack_samples(piece, format(), {part.data(), count});
                        const int spare_bits = 32 - format().bits;
                        for (int32_t& sample : part) sample >>= spare_bits;
                      });
}

size_t Decoder::read_samples(const Samples& samples) {
  if (format().channels == 0) return 0;
  require_valid(samples);
  if (!state_->session.rules.allows_rounding && !holds_exactly(samples.data, format())) {
    throw Error(ErrorKind::kUnsupported,
                "this type cannot hold the audio exactly; take a wider one, or allow rounding");
  }
  return state_->read(samples.frames, [&](ByteView piece, size_t first, size_t count) {
    if (unpack_samples(piece, format(), slice_of(samples, format().channels, first, count)) &&
        !std::exchange(state_->has_clipped, true)) {
      state_->session.context.note(NoteCode::kLostAudio, "samples beyond full scale were clipped");
    }
  });
}

void Decoder::seek(uint64_t frame) {
  State& state = *state_;
  const size_t frame_bytes = format().frame_bytes();
  // The target may lie in `unread`. The reader has passed those frames, and a pipe cannot go back.
  const bool is_at_hand = state.fed == nullptr && frame >= state.position &&
                          frame - state.position <= state.unread.size() / frame_bytes;
  if (is_at_hand) {
    state.unread.take((frame - state.position) * frame_bytes);
  } else {
    state.guarded([&] {
      state.unread = {};
      state.reader->seek(frame);
    });
  }
  state.position = frame;
}

PushDecoder::PushDecoder(const Context& context) : Decoder(std::make_unique<State>(context)) {}

void PushDecoder::feed(std::span<const uint8_t> bytes) {
  state_->guarded([&] { state_->fed->feed(bytes); });
}

void PushDecoder::finish() {
  state_->guarded([&] { state_->fed->finish(); });
}

}  // namespace mochi
