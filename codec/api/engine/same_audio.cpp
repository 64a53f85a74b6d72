#include "api/engine/same_audio.h"

#include <algorithm>

#include "base/bytes.h"

namespace mochi {
namespace {

/// A reader's samples, in pieces whose size the caller chooses.
class SampleQueue {
 public:
  explicit SampleQueue(AudioReader& reader)
      : reader_(reader), format_(reader.description().format) {}

  const AudioFormat& format() const { return format_; }

  /// How many can be taken at once: 0 only at the end.
  size_t ready() {
    if (rest_.empty()) rest_ = reader_.read(frames_per_piece(format_));
    return rest_.size() / format_.sample_bytes();
  }
  Pcm take(size_t samples) { return rest_.take(samples * format_.sample_bytes()); }

 private:
  AudioReader& reader_;
  AudioFormat format_;
  Pcm rest_;
};

uint64_t left_aligned(const Pcm& pcm, size_t index, const AudioFormat& format) {
  const size_t size = format.sample_bytes();
  return codes::load_unsigned(&pcm.bytes()[index * size], size, ByteOrder::kLittle)
         << (64 - format.bits);
}

/// Takes `count` samples from each, and returns how many agree before the first that does not.
size_t agreeing_samples(SampleQueue& first, SampleQueue& second, size_t count) {
  const Pcm ours = first.take(count);
  const Pcm theirs = second.take(count);
  if (first.format().bits == second.format().bits &&
      as_text(ours.bytes()) == as_text(theirs.bytes())) {
    return count;
  }
  for (size_t i = 0; i < count; ++i) {
    if (left_aligned(ours, i, first.format()) != left_aligned(theirs, i, second.format())) return i;
  }
  return count;
}

}  // namespace

std::optional<std::string> audio_difference(AudioReader& original, AudioReader& copy) {
  SampleQueue expected(original);
  SampleQueue found(copy);
  const AudioFormat& was = expected.format();
  const AudioFormat& is = found.format();
  if (is.rate != was.rate) return "the rate is " + std::to_string(is.rate) + " Hz";
  if (is.channels != was.channels) return "the number of channels differs";
  if (is.type != was.type || (is.type != SampleType::kInteger && is.bits != was.bits)) {
    return "the type of sample differs";
  }

  uint64_t done = 0;
  while (const size_t count = std::min(expected.ready(), found.ready())) {
    const size_t agreeing = agreeing_samples(expected, found, count);
    done += agreeing;
    if (agreeing < count) return "a sample differs in frame " + std::to_string(done / was.channels);
  }
  if (expected.ready() == found.ready()) return std::nullopt;
  return found.ready() > 0 ? "the audio is longer" : "the audio is shorter";
}

}  // namespace mochi
