#include "containers/read/raw.h"

#include <algorithm>

#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

class RawReader final : public AudioReader {
 public:
  RawReader(Input& input, const AudioFormat& format, const SampleLayout& layout,
            const StreamContext& context)
      : input_(input),
        context_(context),
        layout_(layout),
        frame_bytes_(stored_frame_bytes(format, layout)),
        start_(input.position()) {
    description_.format = format;
    if (const std::optional<uint64_t> size = input.size()) set_end(*size);
  }

  Container container() const override { return Container::kRaw; }
  std::string container_name() const override { return "raw PCM"; }
  const Description& description() const override { return description_; }

  Pcm read(size_t wanted_frames) override {
    if (context_.is_live) wanted_frames = std::min(wanted_frames, live_frames(description_.format));
    const uint64_t position = input_.position();
    const uint64_t left = description_.frames.value_or(UINT64_MAX) - frame_at(position);
    const auto frames = std::min<uint64_t>(frames_per_read(wanted_frames, frame_bytes_), left);
    const Pcm stored = read_stored(input_, frames, frame_bytes_);
    if (stored.empty() && left > 0) reach_end();
    Pcm pcm = from_stored(stored, description_.format, layout_);
    return description_.format.bits == 8 * layout_.bytes ? pcm : checked(pcm, stored, position);
  }

  void seek(uint64_t frame) override {
    const uint64_t last = description_.frames.value_or(uint64_t{INT64_MAX} / frame_bytes_);
    input_.seek(start_ + std::min(frame, last) * frame_bytes_);
  }

 private:
  uint64_t frame_at(uint64_t position) const { return (position - start_) / frame_bytes_; }

  void set_end(uint64_t end) {
    if ((end - start_) % frame_bytes_ != 0) {
      throw Error(ErrorKind::kDamaged,
                  "the raw input ends within a sample; check its channel count and bit depth",
                  {.byte = end, .frame = frame_at(end)});
    }
    description_.claimed_frames = description_.frames = frame_at(end);
  }

  void reach_end() {
    if (description_.frames) {
      throw Error(ErrorKind::kIo, "the file shrank while it was being read; try again",
                  {.byte = input_.position()});
    }
    set_end(input_.position() + input_.peek(frame_bytes_).size());
  }

  /// Spare bits hold nothing only if the samples convert back to the same bytes.
  Pcm checked(const Pcm& pcm, const Pcm& stored, uint64_t position) const {
    const AudioFormat& format = description_.format;
    const SampleLayout through_word = {4, static_cast<uint8_t>(32 - format.bits)};
    const Pcm trimmed = from_stored(to_stored(pcm, format, through_word), format, through_word);
    const Pcm again = to_stored(trimmed, format, layout_);
    const ByteView bytes = stored.bytes();
    const auto wrong = std::mismatch(bytes.begin(), bytes.end(), again.bytes().begin()).first;
    if (wrong == bytes.end()) return pcm;
    position += wrong - bytes.begin();
    throw Error(ErrorKind::kDamaged,
                "a raw sample does not fit in " + std::to_string(format.bits) +
                    " bits; check the bit depth, the byte order and the sign",
                {.byte = position, .frame = frame_at(position)});
  }

  Input& input_;
  const StreamContext& context_;
  SampleLayout layout_;
  size_t frame_bytes_;
  uint64_t start_;
  Description description_;
};

}  // namespace

std::unique_ptr<AudioReader> open_raw_reader(Input& input, const AudioFormat& format,
                                             const SampleLayout& layout, StreamContext& context) {
  if (!is_valid_format(format) || !can_hold(layout, format)) {
    throw Error(ErrorKind::kUsage,
                "raw input needs a rate, 1 to 1024 channels, and integers of up to 32 bits, floats "
                "of 32 or 64 bits or 8-bit G.711 codes");
  }
  return std::make_unique<RawReader>(input, format, layout, context);
}

}  // namespace mochi::containers
