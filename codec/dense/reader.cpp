#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "audio/fed_reader.h"
#include "audio/read_ahead.h"
#include "base/limits.h"
#include "base/pipeline.h"
#include "base/xxh3.h"
#include "dense/chunk/chunk.h"
#include "dense/dense.h"
#include "dense/file/chunk_feed.h"
#include "dense/file/file_walk.h"

namespace mochi::dense {
namespace {

/// The most that a push reader buffers before it opens. Later records still take effect.
constexpr uint64_t kLongestHeader = kMaxMetadataBytes;

struct PendingChunk {
  FedChunk fed;
  Pcm pcm{};
};

/// Chunks that follow each other in one stream.
struct DecodeJob {
  void run() {
    if (chunks.size() == 1 || !decode_together()) {
      for (PendingChunk& chunk : chunks) decode_alone(chunk);
    }
    for (PendingChunk& chunk : chunks) chunk.fed.body = {};
  }

  /// Fails if any is damaged.
  bool decode_together() {
    std::vector<ByteView> bodies;
    for (const PendingChunk& chunk : chunks) {
      if (chunk.fed.error) return false;
      bodies.emplace_back(chunk.fed.body);
    }
    try {
      std::vector<Pcm> audio = decode_chunks(bodies, info);
      for (size_t i = 0; i < chunks.size(); ++i) chunks[i].pcm = std::move(audio[i]);
      return true;
    } catch (const Error&) {
      return false;
    }
  }

  void decode_alone(PendingChunk& chunk) const {
    if (chunk.fed.error) return;
    try {
      chunk.pcm = decode_chunk(chunk.fed.body, info);
    } catch (const Error& error) {
      chunk.fed.error = located(error, chunk.fed.position);
    }
  }

  StreamInfo info;
  std::deque<PendingChunk> chunks;
};

class DenseReader final : public AudioReader {
 public:
  DenseReader(Input& input, StreamContext& context)
      : input_(input), context_(context), feed_(input, context), pipeline_(context.pool) {
    if (context.checks_whole_stream) hash_.emplace();
    if (context.is_live) read_ahead_.emplace(context.is_live);
    // Where damage is passed over, the stated length is no promise.
    Description& described = feed_.description();
    (context.on_damage ? described.claimed_frames : described.frames) = feed_.stated_frames();
  }

  Container container() const override { return Container::kMochi; }
  std::string container_name() const override { return "mochi"; }
  const Description& description() const override { return feed_.description(); }

  Pcm read(size_t wanted_frames) override {
    if (failure_) throw Error(*failure_);
    const uint64_t horizon =
        read_ahead_ ? read_ahead_->horizon(position_, wanted_frames) : UINT64_MAX;
    while (position_ >= end_of_current()) {
      if (decoded_.chunks.empty()) {
        fill_pipeline(horizon);
        if (pipeline_.empty()) {
          if (!input_.expects_more()) check_whole_stream();
          return {};
        }
        decoded_ = pipeline_.pop();
      }
      accept_next();
    }
    Pcm pcm = current_;
    pcm.take((position_ - std::min(position_, current_frame_)) * frame_bytes());
    position_ = end_of_current();
    return pcm;
  }

  void seek(uint64_t frame) override {
    if (frame == position_ && !failure_) return;
    if (!feed_.can_seek() && frame < position_) {
      throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe", {.frame = frame});
    }
    hash_.reset();
    position_ = frame;
    read_ahead_.emplace(context_.is_live).restart_at(frame);
    const bool at_hand = frame >= current_frame_ && frame < end_of_current() && !failure_;
    if (at_hand || !feed_.can_seek()) return;
    pipeline_.take_all();
    gathered_ = {};
    decoded_ = {};
    feed_.seek_near(frame);
    current_ = {};
    current_frame_ = fed_frames_ = 0;
    failure_.reset();
  }

 private:
  size_t frame_bytes() const { return feed_.info().format.frame_bytes(); }
  uint64_t end_of_current() const { return current_frame_ + current_.size() / frame_bytes(); }

  void fill_pipeline(uint64_t horizon) {
    while (is_idle() || (!pipeline_.full() && fed_frames_ < horizon)) {
      std::optional<FedChunk> chunk = feed_.next();
      if (!chunk) break;
      fed_frames_ = chunk->position.frame.value_or(0) + chunk->frames;
      // After a seek, chunks on the way need no decoding.
      if (fed_frames_ > position_ || chunk->error) gather(std::move(*chunk));
    }
    submit_gathered();
  }

  bool is_idle() const { return pipeline_.empty() && gathered_.chunks.empty(); }

  void gather(FedChunk chunk) {
    // A joined file may have chunks of another length.
    if (gathered_.info.chunk_frames != feed_.info().chunk_frames) submit_gathered();
    // The first chunk goes alone, so that a look at the start of a file decodes only that chunk.
    const size_t batch = chunk.position.frame == 0 ? 1 : chunks_per_batch(feed_.info());
    gathered_.info = feed_.info();
    gathered_.chunks.push_back({std::move(chunk)});
    if (gathered_.chunks.size() >= batch) submit_gathered();
  }

  void submit_gathered() {
    if (gathered_.chunks.empty()) return;
    size_t bytes = 0;
    for (const PendingChunk& chunk : gathered_.chunks) {
      bytes += chunk.fed.body.size() + chunk.fed.frames * frame_bytes();
    }
    pipeline_.push(std::exchange(gathered_, {}), bytes);
  }

  void accept_next() {
    auto [chunk, pcm] = std::move(decoded_.chunks.front());
    decoded_.chunks.pop_front();
    if (chunk.error) {
      report({*chunk.error, chunk.frames});
      if (chunk.frames == 0) return;
      hash_.reset();
      pcm = silence(decoded_.info.format, chunk.frames);
    }
    if (hash_) hash_->add(pcm.bytes());
    current_ = std::move(pcm);
    current_frame_ = chunk.position.frame.value_or(0);
  }

  void check_whole_stream() {
    Description& described = feed_.description();
    described.frames = fed_frames_;
    // The header of the original would promise audio that is not there.
    if (fed_frames_ != feed_.info().frames || feed_.is_joined()) described.envelope.reset();
    const std::optional<Xxh3> hash = std::exchange(hash_, std::nullopt);
    const std::optional<uint64_t> stated = feed_.audio_hash();
    if (hash && stated && !feed_.is_joined() && hash->value() != *stated && kVerifyChecksums) {
      report({Error(ErrorKind::kDamaged, "the audio does not match the hash in the end record")});
    }
  }

  void report(const Damage& damage) {
    if (feed_.passes_over(damage.error)) return context_.on_damage(damage);
    failure_ = damage.error;
    throw Error(damage.error);
  }

  Input& input_;
  StreamContext& context_;
  ChunkFeed feed_;
  std::optional<Xxh3> hash_;
  // Unset until a seek, unless the input is live. A track has so few long chunks that a slow start
  // would leave threads idle.
  std::optional<ReadAhead> read_ahead_;
  std::optional<Error> failure_;  // Repeated until a seek, so that no audio is silently left out.
  uint64_t position_ = 0;         // The next frame to give.
  uint64_t fed_frames_ = 0;
  Pcm current_;  // The last chunk decoded, which a nearby seek can use again.
  uint64_t current_frame_ = 0;
  DecodeJob gathered_;  // Chunks that are being collected for the next job.
  DecodeJob decoded_;   // The finished job whose chunks are being given out.
  Pipeline<DecodeJob> pipeline_;
};

/// Passes over the records before the first chunk, and says whether they are all in.
bool scout_header(Input& input) {
  if (input.position() == 0) {
    if (input.waits_for(kSignature.size())) return false;
    input.skip(kSignature.size());
  }
  for (;;) {
    const std::optional<RecordHeader> header = peek_record_header(input);
    if (header && (header->kind == RecordKind::kChunk || header->kind == RecordKind::kEnd)) break;
    if (waits_for_record(input)) return false;
    if (!header || input.position() > kLongestHeader) break;
    input.skip(header->record_size());
  }
  return true;
}

}  // namespace

bool is_dense(ByteView first_16_bytes) { return starts_with(first_16_bytes, kSignature); }

bool ends_as_dense(Input& input) {
  if (!input.size()) return false;
  const uint64_t position = input.position();
  const bool has_end = find_end(input).has_value();
  input.seek(position);
  return has_end;
}

std::unique_ptr<PushReader> make_push_reader(StreamContext& context) {
  return make_fed_reader(
      {scout_header, [&context](Input& in) { return open_reader(in, context); }});
}

std::unique_ptr<AudioReader> open_reader(Input& input, StreamContext& context) {
  return std::make_unique<DenseReader>(input, context);
}

}  // namespace mochi::dense
