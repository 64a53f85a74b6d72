#include "containers/raw_writer.h"

#include <utility>

#include "audio/sample_conversion.h"
#include "containers/envelope/envelope_writer.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

/// Passes the audio on as floats or, for G.711, as the 16 bits that its codes stand for.
class WideningWriter final : public AudioWriter {
 public:
  WideningWriter(const AudioFormat& from, const AudioFormat& to, std::unique_ptr<AudioWriter> next)
      : from_(from), to_(to), next_(std::move(next)) {}

  static Samples::Data samples_at(void* bytes, const AudioFormat& format) {
    if (format.type == SampleType::kInteger) return static_cast<int16_t*>(bytes);
    if (format.bits == 32) return static_cast<float*>(bytes);
    return static_cast<double*>(bytes);
  }

  size_t preferred_frames() const override { return next_->preferred_frames(); }

  void write(Pcm pcm) override {
    const size_t frames = pcm.size() / from_.frame_bytes();
    Buffer<uint8_t> wide(frames * to_.frame_bytes());
    unpack_samples(pcm.bytes(), from_, {samples_at(wide.data(), to_), frames});
    next_->write(from_stored(Pcm(std::move(wide)), to_, native_layout(to_)));
  }

  void finish(const Description& whole) override { next_->finish(whole); }

 private:
  AudioFormat from_;
  AudioFormat to_;
  std::unique_ptr<AudioWriter> next_;
};

/// What the audio must become to be stored as `type` in `layout`.
AudioFormat widened(AudioFormat format, SampleType type, const SampleLayout& layout) {
  if (type == SampleType::kFloat) format.bits = static_cast<uint8_t>(8 * layout.bytes);
  if (type == SampleType::kInteger && format.type != type) format.bits = 16;
  format.type = type;
  return format;
}

bool widens_exactly(const AudioFormat& from, const AudioFormat& to) {
  const bool is_linear = to.type == SampleType::kInteger || to.type == SampleType::kFloat;
  return is_linear && has_valid_frames(to) &&
         holds_exactly(WideningWriter::samples_at(nullptr, to), from);
}

}  // namespace

std::unique_ptr<AudioWriter> make_raw_writer(Sink& sink, const AudioFormat& format,
                                             const Target& target) {
  SampleLayout layout = target.layout.value_or(pcm_layout(format));
  const AudioFormat stored = target.raw_type ? widened(format, *target.raw_type, layout) : format;
  if (target.raw_type && stored.bits <= 8 * layout.bytes) {
    layout.shift = static_cast<uint8_t>(8 * layout.bytes - stored.bits);
  }
  if (!can_hold(layout, stored) || (stored != format && !widens_exactly(format, stored))) {
    throw Error(ErrorKind::kUnsupported,
                "that raw type cannot hold this audio exactly; choose a wider one");
  }
  auto writer = make_restoring_writer(sink, stored, {Container::kRaw, layout, {}, {}});
  if (stored == format) return writer;
  return std::make_unique<WideningWriter>(format, stored, std::move(writer));
}

}  // namespace mochi::containers
