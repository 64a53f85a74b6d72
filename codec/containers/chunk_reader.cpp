#include "containers/chunk_reader.h"

#include <algorithm>
#include <utility>

#include "containers/head.h"
#include "containers/samples.h"
#include "containers/spool.h"
#include "containers/tags.h"
#include "containers/tail.h"
#include "stream/limits.h"

namespace mochi::containers {
namespace {

/// FLAC has no narrower samples.
constexpr uint32_t kFewestValidBits = 4;

/// A file is measured when it is opened. A pipe is read up to the size that its header claims and,
/// if the audio does not end there, on to its end, always holding back what might be the tail.
class ChunkReader final : public AudioReader {
 public:
  ChunkReader(Input& input, uint64_t prefix, const Family& family, const ReadOptions& options,
              Context& context)
      : input_(&input),
        options_(options),
        context_(context),
        head_(survey_head(input, prefix, family, guesses_)),
        envelope_(description_.envelope.emplace()) {
    const Chunk* format = find_chunk(head_.chunks, dialect().format_id);
    if (!input.size() && !(format && head_.has_audio_chunk)) {
      input_ = &spooled_.emplace(input).input();
    }
    envelope_.container = family.container;
    envelope_.head = input_->read(head_.size);
    audio_start_ = input_->position();
    if (format) read_format(*format, envelope_.head, audio_start_ - envelope_.head.size());
    if (!head_.has_audio_chunk && stored_.frames != 0u) refuse_without("audio", dialect().audio_id);
    input_->size() ? open_file() : open_pipe();
  }

  Container container() const override { return head_.family.container; }
  std::string container_name() const override { return std::string(head_.family.name); }
  const Description& description() const override { return description_; }

  Pcm read(size_t wanted_frames) override {
    return from_stored(read_frames(wanted_frames), description_.format, envelope_.layout);
  }

  void seek(uint64_t frame) override {
    if (description_.frames && input_->size()) {
      next_frame_ = std::min(frame, *description_.frames);
      input_->seek(audio_start_ + next_frame_ * frame_bytes_);
      return;
    }
    if (frame < next_frame_) throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe");
    while (next_frame_ < frame) {
      const size_t piece = frames_per_piece(description_.format);
      if (read_frames(std::min<uint64_t>(frame - next_frame_, piece)).empty()) break;
    }
  }

 private:
  const Dialect& dialect() const { return head_.family.dialect; }

  [[noreturn]] void refuse_without(const std::string& what, std::string_view id) const {
    throw Error(ErrorKind::kDamaged,
                "the file has no " + what + " chunk ('" + std::string(id) +
                    "'): it is cut short or damaged; copy it again, or read it as raw PCM",
                {.byte = audio_start_});
  }

  /// `part` is the head or the tail, and starts at `origin` in the file.
  void read_format(const Chunk& chunk, ByteView part, uint64_t origin) {
    try {
      stored_ = head_.family.read_format(chunk.body(part), head_.family, guesses_);
    } catch (const Error& error) {
      throw Error(error.kind(), error.what(), {.byte = origin + chunk.start});
    }
    description_.format = stored_.format;
    envelope_.layout = stored_.layout;
    frame_bytes_ = stored_frame_bytes(stored_.format, stored_.layout);
    if (head_.audio_bytes == 0 && head_.has_audio_chunk) {
      head_.audio_bytes = stored_.frames.value_or(0) * frame_bytes_;
    }
  }

  void open_file() {
    const uint64_t audio_bytes = measure_file();
    input_->seek(audio_start_ + audio_bytes);
    read_tail(audio_bytes, 0);
    if (frame_bytes_ == 0) {
      const Chunk* format = find_chunk(tail_chunks_, dialect().format_id);
      if (!format) refuse_without("format", dialect().format_id);
      read_format(*format, envelope_.tail, audio_start_ + audio_bytes);
    }
    if (const size_t partial = audio_bytes % frame_bytes_; partial > 0) {
      input_->seek(audio_start_ + audio_bytes - partial);
      read_tail(audio_bytes, partial);
    }
    narrow_to_valid_bits(audio_bytes - audio_bytes % frame_bytes_);
    complete(audio_bytes);
    input_->seek(audio_start_);
  }

  uint64_t measure_file() {
    const uint64_t available = input_->size().value_or(0) - audio_start_;
    if (!head_.has_audio_chunk) return 0;
    if (options_.ignore_sizes) return available;
    if (head_.audio_bytes <= available) {
      // A size of 32 bits has wrapped around once for every 4 GiB that are left over.
      const uint64_t wraps = (available - head_.audio_bytes) >> 32;
      const uint64_t size = head_.audio_bytes + (wraps << 32);
      if (available == size) return size;
      input_->seek(audio_start_ + size);
      const bool may_fit = wraps == 0 || !is_placeholder(head_.audio_bytes, dialect());
      if (may_fit && ends_as_claimed(*input_, 0, size, dialect())) return size;
    }
    const uint64_t window = std::min<uint64_t>(available, kTailWindow);
    input_->seek(audio_start_ + available - window);
    return available - measure_tail(input_->peek(window), dialect());
  }

  void narrow_to_valid_bits(uint64_t audio_bytes) {
    const uint32_t bits = std::max(stored_.valid_bits, kFewestValidBits);
    if (bits == stored_.format.bits) return;
    const auto spare = static_cast<uint8_t>(stored_.format.bits - bits);
    input_->seek(audio_start_);
    if (low_bits_are_zero(*input_, audio_bytes, stored_.layout, spare)) {
      description_.format.bits = static_cast<uint8_t>(bits);
      envelope_.layout.shift = spare;
    } else {
      guesses_.push_back("the samples use more than the " + std::to_string(stored_.valid_bits) +
                         " bits that the header calls valid, so all " +
                         std::to_string(stored_.format.bits) + " were kept");
    }
  }

  void open_pipe() {
    if (!options_.ignore_sizes && !is_placeholder(head_.audio_bytes, dialect())) {
      description_.claimed_frames = head_.audio_bytes / frame_bytes_;
      trusts_claim_ = true;
    }
    Guesses repeated_at_the_end;
    read_tags(repeated_at_the_end);
  }

  Pcm read_frames(size_t wanted) {
    wanted = frames_per_read(wanted, frame_bytes_);
    if (!description_.frames) return read_from_pipe(wanted);
    const auto frames = std::min<uint64_t>(wanted, *description_.frames - next_frame_);
    if (frames == 0) return {};
    Pcm stored = take(frames);
    if (stored.size() < frames * frame_bytes_) {
      throw Error(ErrorKind::kIo, "the file shrank while it was being read; try again",
                  {.byte = input_->position(), .frame = next_frame_});
    }
    return stored;
  }

  Pcm read_from_pipe(size_t wanted) {
    if (trusts_claim_) {
      const uint64_t left = head_.audio_bytes / frame_bytes_ - next_frame_;
      if (Pcm stored = take(std::min<uint64_t>(wanted, left)); !stored.empty()) return stored;
      const size_t partial = head_.audio_bytes % frame_bytes_;
      if (left == 0 && ends_as_claimed(*input_, partial, head_.audio_bytes, dialect())) {
        return end_pipe(partial);
      }
      trusts_claim_ = false;
    }
    const bool may_be_empty = next_frame_ == 0 && head_.audio_bytes == 0 && !options_.ignore_sizes;
    if (may_be_empty && ends_as_claimed(*input_, 0, 0, dialect())) return end_pipe(0);

    const uint64_t audio_ahead = measure_pipe(wanted * frame_bytes_);
    if (audio_ahead < frame_bytes_) return end_pipe(audio_ahead);
    return take(std::min<uint64_t>(wanted, audio_ahead / frame_bytes_));
  }

  /// How many of the coming bytes are surely audio: at least `wanted`, unless the end is near.
  uint64_t measure_pipe(size_t wanted) {
    if (!audio_end_) {
      const size_t held_back = options_.ignore_sizes ? 0 : kTailWindow;
      const ByteView ahead = input_->peek(wanted + held_back);
      if (ahead.size() == wanted + held_back) return wanted;
      const size_t tail = measure_tail(ahead.last(std::min(ahead.size(), held_back)), dialect());
      audio_end_ = input_->position() + ahead.size() - tail;
    }
    return *audio_end_ - input_->position();
  }

  Pcm take(size_t frames) {
    Pcm stored = read_stored(*input_, frames, frame_bytes_);
    next_frame_ += stored.size() / frame_bytes_;
    return stored;
  }

  Pcm end_pipe(size_t partial) {
    const uint64_t audio_bytes = next_frame_ * frame_bytes_ + partial;
    read_tail(audio_bytes, partial);
    complete(audio_bytes);
    return {};
  }

  /// The tail starts with the `partial` bytes of an incomplete frame.
  void read_tail(uint64_t audio_bytes, size_t partial) {
    const uint64_t start = input_->position();
    const uint64_t room = kMaxMetadataBytes - std::min(kMaxMetadataBytes, envelope_.head.size());
    if (input_->size().value_or(start) - start > room) refuse_large_metadata(start);
    if (input_->size() == start) return;
    envelope_.tail = input_->read(room + 1);
    if (envelope_.tail.size() > room) refuse_large_metadata(start);
    tail_chunks_ =
        chunks_in_tail(envelope_.tail, partial, dialect().padding(audio_bytes), dialect());
  }

  void read_tags(Guesses& guesses) {
    if (options_.import_tags)
      description_.metadata = import_tags(envelope_, head_, tail_chunks_, guesses);
  }

  void complete(uint64_t audio_bytes) {
    description_.claimed_frames = description_.frames = audio_bytes / frame_bytes_;
    explain_length(audio_bytes);
    read_tags(guesses_);
    std::string line;
    for (const std::string& guess : guesses_) line += (line.empty() ? "" : "; ") + guess;
    if (!line.empty()) context_.note(line);
  }

  void explain_length(uint64_t audio_bytes) {
    const uint64_t frames = audio_bytes / frame_bytes_;
    const auto disagree = [&](uint64_t claimed) {
      guesses_.push_back("the header claims " + std::to_string(claimed) + " samples, but the " +
                         std::to_string(frames) + " that are there were taken");
    };
    if (options_.ignore_sizes) return;
    if (audio_bytes != head_.audio_bytes && is_placeholder(head_.audio_bytes, dialect())) {
      guesses_.emplace_back("the header gives no length, so the audio was taken to its end");
    } else if (frames != head_.audio_bytes / frame_bytes_) {
      disagree(head_.audio_bytes / frame_bytes_);
    } else if (stored_.frames && frames != *stored_.frames) {
      disagree(*stored_.frames);
    } else if (audio_bytes % frame_bytes_ != 0 && audio_bytes % dialect().alignment != 0) {
      guesses_.emplace_back("the incomplete last sample is kept, but not as audio");
    }
    if (find_chunk(tail_chunks_, dialect().audio_id) || find_chunk(tail_chunks_, "RIFF")) {
      guesses_.emplace_back(
          "only the first audio chunk was taken as audio; the rest is kept as is");
    }
  }

  Input* input_;
  std::optional<SpooledInput> spooled_;  // Stands in for a pipe whose format follows its audio.
  ReadOptions options_;
  Context& context_;
  Guesses guesses_;
  Head head_;
  std::vector<Chunk> tail_chunks_;
  StoredFormat stored_;
  Description description_;
  Envelope& envelope_;
  size_t frame_bytes_ = 0;  // As stored; 0 until the format is known.
  uint64_t audio_start_ = 0;
  uint64_t next_frame_ = 0;
  bool trusts_claim_ = false;
  std::optional<uint64_t> audio_end_;  // Of a pipe, once its end is in sight.
};

}  // namespace

std::unique_ptr<AudioReader> open_chunk_reader(Input& input, uint64_t prefix, const Family& family,
                                               const ReadOptions& options, Context& context) {
  return std::make_unique<ChunkReader>(input, prefix, family, options, context);
}

}  // namespace mochi::containers
