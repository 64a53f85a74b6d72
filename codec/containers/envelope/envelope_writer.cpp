#include "containers/envelope/envelope_writer.h"

#include <utility>

#include "containers/envelope/true_sizes.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

class SampleWriter : public AudioWriter {
 public:
  SampleWriter(Sink& sink, const AudioFormat& format, const Envelope& envelope)
      : sink_(sink), format_(format), layout_(envelope.layout) {
    put(envelope.head);
  }

  size_t preferred_frames() const override { return frames_per_piece(format_); }

  void write(Pcm pcm) override {
    frames_ += pcm.size() / format_.frame_bytes();
    put(to_stored(std::move(pcm), format_, layout_).bytes());
  }

 protected:
  void put(ByteView bytes) {
    if (!bytes.empty()) sink_.write(bytes);
  }

  Sink& sink_;
  AudioFormat format_;
  SampleLayout layout_;
  uint64_t frames_ = 0;
};

class RestoringWriter final : public SampleWriter {
 public:
  RestoringWriter(Sink& sink, const AudioFormat& format, const Envelope& envelope,
                  std::optional<uint64_t> stated_frames)
      : SampleWriter(sink, format, envelope), envelope_(envelope), stated_frames_(stated_frames) {}

  void finish(const Description& whole) override {
    if (whole.envelope && whole.envelope->container == envelope_.container) {
      envelope_.tail = whole.envelope->tail;
    }
    if (stated_frames_.value_or(frames_) != frames_) correct_sizes();
    put(envelope_.tail);
  }

 private:
  void correct_sizes() {
    const size_t head_bytes = envelope_.head.size();
    envelope_ = with_true_sizes(envelope_, format_, frames_);
    if (!sink_.can_rewrite() || envelope_.head.size() != head_bytes) {
      throw Error(ErrorKind::kDamaged,
                  "the audio does not have the length that the kept header states",
                  {.frame = frames_});
    }
    sink_.rewrite(0, envelope_.head);
  }

  Envelope envelope_;
  std::optional<uint64_t> stated_frames_;
};

class FreshWriter final : public SampleWriter {
 public:
  FreshWriter(Sink& sink, const Description& description, FreshEnvelope fresh)
      : SampleWriter(sink, description.format, fresh(description.frames)),
        fresh_(std::move(fresh)),
        announced_(description.frames) {}

  void finish(const Description& /*whole*/) override {
    // Behind placeholder sizes, a pad byte would pass for audio.
    if (!announced_ && !sink_.can_rewrite()) return;
    const Envelope envelope = fresh_(frames_);
    if (announced_ != frames_) correct_head(envelope.head);
    put(envelope.tail);
  }

 private:
  void correct_head(ByteView head) {
    if (!sink_.can_rewrite() || head.size() != fresh_(announced_).head.size()) {
      throw Error(ErrorKind::kDamaged, "the audio does not have the length that was announced",
                  {.frame = frames_});
    }
    sink_.rewrite(0, head);
  }

  FreshEnvelope fresh_;
  std::optional<uint64_t> announced_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_restoring_writer(Sink& sink, const AudioFormat& format,
                                                   const Envelope& envelope,
                                                   std::optional<uint64_t> stated_frames) {
  return std::make_unique<RestoringWriter>(sink, format, envelope, stated_frames);
}

std::unique_ptr<AudioWriter> make_fresh_writer(Sink& sink, const Description& description,
                                               FreshEnvelope fresh) {
  return std::make_unique<FreshWriter>(sink, description, std::move(fresh));
}

}  // namespace mochi::containers
