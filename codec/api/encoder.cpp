#include "mochi/encoder.h"

#include <algorithm>
#include <utility>

#include "api/engine/metadata_edit.h"
#include "api/formats/target.h"
#include "api/session.h"
#include "audio/sample_conversion.h"
#include "kernels/kernels.h"

namespace mochi {
namespace {

void expect(bool condition, const char* otherwise) {
  if (!condition) throw Error(ErrorKind::kUsage, otherwise);
}

}  // namespace

struct Encoder::State {
  explicit State(const Context& context) : session(context) {}

  /// Holds the writer during a call, so that one that fails or finishes leaves none.
  std::unique_ptr<AudioWriter> take_writer() {
    expect(writer != nullptr, "the encoder has finished or failed");
    return std::move(writer);
  }

  /// Writes `count` frames, calling `fill(pcm, first frame, frames)` for each piece.
  template <class Fill>
  void write(size_t count, Fill fill) {
    const ScratchMemory::Scope scope = session.enter();
    std::unique_ptr<AudioWriter> held = take_writer();
    for (size_t first = 0; first < count;) {
      const size_t piece = std::min(count - first, held->preferred_frames());
      Buffer<uint8_t> pcm(piece * description.format.frame_bytes());
      fill(pcm.data(), first, piece);
      held->write(Pcm(std::move(pcm)));
      first += piece;
    }
    frames += count;
    writer = std::move(held);
  }

  void account_for(const ConversionLoss& loss) {
    if ((loss.rounded || loss.clipped) && !session.rules.allows_rounding) {
      throw Error(ErrorKind::kUnsupported,
                  "the format cannot hold these samples exactly; choose a wider one, or allow "
                  "rounding");
    }
    if (loss.clipped && !std::exchange(has_clipped, true)) {
      session.context.note(NoteCode::kLostAudio, "samples beyond full scale were clipped");
    }
  }

  Session session;
  Description description;
  uint64_t frames = 0;
  bool has_clipped = false;
  std::unique_ptr<AudioWriter> writer;
};

Encoder::Encoder(Sink& sink, const AudioFormat& format, const EncodeOptions& options,
                 std::optional<uint64_t> frames)
    : Encoder(Session::context_for_one_call(options.threads), sink, format, options, frames) {}

Encoder::Encoder(const Context& context, Sink& sink, const AudioFormat& format,
                 const EncodeOptions& options, std::optional<uint64_t> frames,
                 std::span<const Picture> pictures)
    : state_(std::make_unique<State>(context)) {
  expect(
      is_valid_format(format),
      "audio needs a rate above 0, 1 to 1024 channels, and a depth that its sample type can have");
  const ScratchMemory::Scope scope = state_->session.enter();
  state_->description.format = format;
  state_->description.frames = frames;
  state_->description.metadata = checked_metadata(options.tags, pictures);
  state_->writer =
      make_writer(sink, state_->description, target_of(options), state_->session.context);
}

Encoder::Encoder(Encoder&&) noexcept = default;

Encoder& Encoder::operator=(Encoder&& other) noexcept {
  Session::dispose(std::exchange(state_, std::exchange(other.state_, nullptr)));
  return *this;
}

Encoder::~Encoder() { Session::dispose(std::move(state_)); }

void Encoder::write(std::span<const uint8_t> pcm) {
  const AudioFormat& format = state_->description.format;
  const size_t frame_bytes = format.frame_bytes();
  expect(pcm.size() % frame_bytes == 0, "the audio must be whole frames");
  expect(samples_fit(pcm, format), "a sample exceeds the bit depth");
  state_->write(pcm.size() / frame_bytes, [&](uint8_t* to, size_t first, size_t count) {
    std::copy_n(&pcm[first * frame_bytes], count * frame_bytes, to);
  });
}

void Encoder::write(std::span<const int32_t> samples) {
  const AudioFormat& format = state_->description.format;
  expect(format.type == SampleType::kInteger, "this audio is not integers; pass it as bytes");
  expect(samples.size() % format.channels == 0, "the audio must be whole frames");
  if (samples.empty()) return;
  const kernels::Extent extent = kernels::active().block.extent(samples);
  expect(std::max(~extent.lowest, extent.highest) >> (format.bits - 1) == 0,
         "a sample exceeds the bit depth");
  state_->write(samples.size() / format.channels, [&](uint8_t* to, size_t first, size_t count) {
    kernels::active().pcm.interleave(&samples[first * format.channels],
                                     {count * format.channels, 1, format.sample_bytes(), 0}, to);
  });
}

void Encoder::write_samples(const ConstSamples& samples) {
  const AudioFormat& format = state_->description.format;
  require_valid(samples);
  if (format.type == SampleType::kALaw || format.type == SampleType::kMuLaw) {
    throw Error(ErrorKind::kUnsupported, "samples are not turned into G.711; pass codes as bytes");
  }
  state_->write(samples.frames, [&](uint8_t* to, size_t first, size_t count) {
    state_->account_for(pack_samples(slice_of(samples, format.channels, first, count), format, to));
  });
}

void Encoder::finish() {
  const ScratchMemory::Scope scope = state_->session.enter();
  const std::unique_ptr<AudioWriter> writer = state_->take_writer();
  expect(state_->description.frames.value_or(state_->frames) == state_->frames,
         "the audio is not as long as was announced");
  state_->description.frames = state_->frames;
  writer->finish(state_->description);
}

}  // namespace mochi
