#include "compare/same_audio.h"

#include <algorithm>

#include "api/formats.h"
#include "api/session.h"
#include "system/console.h"

namespace mochi::cli::measure {
namespace {

/// A file's samples, in pieces whose size the caller chooses.
class SampleQueue {
 public:
  SampleQueue(const fs::path& path, StreamContext& context)
      : file_(path), reader_(open_audio(input_, context)), format_(reader_->description().format) {}

  const AudioFormat& format() const { return format_; }

  /// How many can be taken at once: 0 only at the end.
  size_t ready() {
    if (rest_.empty()) rest_ = reader_->read((size_t{256} << 10) / format_.frame_bytes());
    return rest_.size() / format_.sample_bytes();
  }
  Pcm take(size_t samples) { return rest_.take(samples * format_.sample_bytes()); }

 private:
  InputFile file_;
  Input input_{file_};
  std::unique_ptr<AudioReader> reader_;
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

std::optional<std::string> queue_difference(SampleQueue& original, SampleQueue& copy) {
  const AudioFormat& was = original.format();
  const AudioFormat& is = copy.format();
  if (is.rate != was.rate) return "the rate is " + std::to_string(is.rate) + " Hz";
  if (is.channels != was.channels) return "the number of channels differs";
  if (is.type != was.type || (is.type != SampleType::kInteger && is.bits != was.bits)) {
    return "the type of sample differs";
  }

  uint64_t done = 0;
  while (const size_t count = std::min(original.ready(), copy.ready())) {
    const size_t agreeing = agreeing_samples(original, copy, count);
    done += agreeing;
    if (agreeing < count) return "a sample differs at " + time_text(done / was.channels, was.rate);
  }
  if (original.ready() == copy.ready()) return std::nullopt;
  return copy.ready() > 0 ? "the audio is longer" : "the audio is shorter";
}

}  // namespace

std::optional<std::string> audio_difference(const fs::path& original, const fs::path& copy) {
  Session session(1);
  SampleQueue expected(original, session.context);
  try {
    SampleQueue found(copy, session.context);
    return queue_difference(expected, found);
  } catch (const Error& error) {
    return "what it decoded cannot be read: " + error_text(error);
  }
}

}  // namespace mochi::cli::measure
