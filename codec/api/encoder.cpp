#include "mochi/encoder.h"

#include "api/formats.h"
#include "api/session.h"
#include "audio/edits.h"
#include "kernels/kernels.h"
#include "metadata/text.h"

#include "base/memory.h"

namespace mochi {
namespace {

void expect(bool condition, const char* otherwise) {
  if (!condition) throw Error(ErrorKind::kUsage, otherwise);
}

void check_format(const AudioFormat& format) {
  expect(
      is_valid_format(format),
      "audio needs a rate above 0, 1 to 1024 channels, and a depth that its sample type can have");
}

void check_tags(const std::vector<std::string>& tags) {
  for (const std::string& tag : tags) {
    const size_t equals = tag.find('=');
    expect(equals != std::string::npos && is_valid_key(tag.substr(0, equals)) && is_utf8(tag),
           "a tag must be KEY=value, with the key in ASCII and the value in UTF-8");
  }
}

}  // namespace

struct Encoder::State {
  explicit State(unsigned threads) : session(threads) {}

  /// Holds the writer during a call, so that one that fails or finishes leaves none.
  std::unique_ptr<AudioWriter> take_writer() {
    expect(writer != nullptr, "the encoder has finished or failed");
    return std::move(writer);
  }

  Session session;
  Description description;
  uint64_t frames = 0;
  std::unique_ptr<AudioWriter> writer;
};

Encoder::Encoder(Sink& sink, const AudioFormat& format, const EncodeOptions& options,
                 std::optional<uint64_t> frames)
    : state_(std::make_unique<State>(options.threads)) {
  check_format(format);
  check_tags(options.tags);
  state_->description.format = format;
  state_->description.frames = frames;
  state_->description.metadata.tags = options.tags;
  state_->writer = make_encoder(sink, state_->description, options, state_->session.context);
}

Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

void Encoder::write(std::span<const uint8_t> pcm) {
  const AudioFormat& format = state_->description.format;
  expect(pcm.size() % format.frame_bytes() == 0, "the audio must be whole frames");
  expect(samples_fit(pcm, format), "a sample exceeds the bit depth");
  std::unique_ptr<AudioWriter> writer = state_->take_writer();
  state_->frames += pcm.size() / format.frame_bytes();
  while (!pcm.empty()) {
    const size_t size = std::min(pcm.size(), writer->preferred_frames() * format.frame_bytes());
    writer->write(Pcm::copy_of(pcm.first(size)));
    pcm = pcm.subspan(size);
  }
  state_->writer = std::move(writer);
}

void Encoder::write(std::span<const int32_t> samples) {
  const AudioFormat& format = state_->description.format;
  expect(format.type == SampleType::kInteger, "this audio is not integers; pass it as bytes");
  if (samples.empty()) return;
  const kernels::Extent extent = kernels::active().block.extent(samples);
  expect(std::max(~extent.lowest, extent.highest) >> (format.bits - 1) == 0,
         "a sample exceeds the bit depth");
  Buffer<uint8_t> pcm(samples.size() * format.sample_bytes());
  kernels::active().pcm.interleave(samples.data(), {samples.size(), 1, format.sample_bytes(), 0},
                                   pcm.data());
  write(ByteView(pcm));
}

void Encoder::finish() {
  const std::unique_ptr<AudioWriter> writer = state_->take_writer();
  expect(state_->description.frames.value_or(state_->frames) == state_->frames,
         "the audio is not as long as was announced");
  state_->description.frames = state_->frames;
  writer->finish(state_->description);
}

std::vector<uint8_t> encode(std::span<const uint8_t> pcm, const AudioFormat& format,
                            const EncodeOptions& options) {
  check_format(format);
  MemorySink sink;
  Encoder encoder(sink, format, options, pcm.size() / format.frame_bytes());
  encoder.write(pcm);
  encoder.finish();
  return std::move(sink.bytes);
}

void compress(Source& file, Sink& sink, const EncodeOptions& options) {
  check_tags(options.tags);
  Session session(options.threads);
  session.context.joins_streams = false;  // Damage must not come out as a sound file.
  Input input(file);
  const auto reader = edit(open_audio(input, session.context), [&](Description& description) {
    set_tags(description.metadata, options.tags);
  });
  const auto writer = make_encoder(sink, reader->description(), options, session.context);
  while (transfer(*reader, *writer)) {
  }
}

void copy_with_tags(Source& file, Sink& sink, const std::vector<std::string>& tags) {
  check_tags(tags);
  Session session(1);
  Input input(file);
  Metadata metadata = stored_metadata(input, session.context);
  metadata.tags = tags;
  copy_with_metadata(input, sink, metadata);
}

}  // namespace mochi
