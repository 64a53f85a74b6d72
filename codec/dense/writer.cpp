#include <algorithm>
#include <utility>

#include "base/pipeline.h"
#include "base/xxh3.h"
#include "containers/envelope/envelope_blocks.h"
#include "dense/chunk/levels.h"
#include "dense/dense.h"
#include "dense/file/side_records.h"

namespace mochi::dense {
namespace {

struct EncodeJob {
  void run() {
    const Pcm audio = std::exchange(pcm, {});
    const Buffer<uint8_t> body = encode_chunk(audio, info.format, *level);
    if (verify && !std::ranges::equal(decode_chunk(body, info).bytes(), audio.bytes())) {
      throw Error(ErrorKind::kDamaged,
                  "verification failed: a chunk does not decode to the input; check the memory, "
                  "and report this if it repeats",
                  {.frame = number * info.chunk_frames});
    }
    record = frame_record(RecordKind::kChunk, number, body);
  }

  StreamInfo info;
  const Level* level;
  bool verify;
  uint64_t number;
  Pcm pcm;
  Buffer<uint8_t> record{};
};

std::optional<Envelope> envelope_worth_storing(const Description& description) {
  return containers::has_plain_envelope(description) ? std::nullopt : description.envelope;
}

class DenseWriter final : public AudioWriter {
 public:
  DenseWriter(Sink& sink, const Description& description, const Level& level, bool verify,
              StreamContext& context)
      : level_(level),
        verify_(verify),
        info_{description.format, chunk_frames_for(level, description.format),
              description.may_be_longer ? std::nullopt : description.frames},
        file_(sink, info_),
        side_records_(file_),
        batcher_(info_.chunk_frames * info_.format.frame_bytes()),
        pipeline_(context.pool) {
    side_records_.update(description.metadata);
    side_records_.update(envelope_worth_storing(description));
  }

  size_t preferred_frames() const override { return info_.chunk_frames; }

  void write(Pcm pcm) override {
    batcher_.add(std::move(pcm), [this](Pcm chunk) { submit(std::move(chunk)); });
  }

  void finish(const Description& whole) override {
    if (Pcm rest = batcher_.take_rest(); !rest.empty()) submit(std::move(rest));
    while (!pipeline_.empty()) write_oldest();
    if (info_.frames.value_or(frames_) != frames_) {
      throw Error(ErrorKind::kUsage, "the audio does not have the length that was announced",
                  {.frame = frames_});
    }
    info_.frames = frames_;
    side_records_.update(whole.metadata);
    side_records_.update(side_records_.has_envelope() ? whole.envelope
                                                      : envelope_worth_storing(whole));
    file_.finish(info_, hash_.value());
  }

 private:
  void submit(Pcm chunk) {
    const size_t frame_bytes = info_.format.frame_bytes();
    if (chunk.size() % frame_bytes != 0) {
      throw Error(ErrorKind::kUsage, "the audio ends in part of a frame");
    }
    while (pipeline_.full()) write_oldest();
    const uint64_t number = frames_ / info_.chunk_frames;
    frames_ += chunk.size() / frame_bytes;
    hash_.add(chunk.bytes());
    const size_t bytes = chunk.size();
    pipeline_.push({info_, &level_, verify_, number, std::move(chunk)}, bytes);
  }

  void write_oldest() { file_.write_framed_chunk(pipeline_.pop().record); }

  const Level& level_;
  bool verify_;
  StreamInfo info_;
  FileWriter file_;
  SideRecordWriter side_records_;
  Batcher batcher_;
  Xxh3 hash_;  // Of all the Pcm: unlike the checksums of records, it also covers the coding.
  uint64_t frames_ = 0;
  Pipeline<EncodeJob> pipeline_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_writer(Sink& sink, const Description& description, int level,
                                         bool verify, StreamContext& context) {
  if (!is_valid_format(description.format)) {
    throw Error(ErrorKind::kUnsupported,
                ".mochi holds 1 to 1024 channels of integers of up to 32 bits, 32- or 64-bit "
                "floats or G.711 codes, at a rate above 0");
  }
  return std::make_unique<DenseWriter>(sink, description, find_level(level), verify, context);
}

}  // namespace mochi::dense
