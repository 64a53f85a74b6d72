// A chunked file that can seek: its length, its tail and its true depth are found at the start.
#include <algorithm>
#include <utility>

#include "containers/read/chunk_reader.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"

namespace mochi::containers {
namespace {

/// FLAC has no narrower samples.
constexpr uint32_t kFewestValidBits = 4;

class ChunkFile final : public ChunkReader {
 public:
  ChunkFile(Input& input, std::unique_ptr<SpooledInput> spool, Head head,
            const ReadOptions& options, StreamContext& context)
      : ChunkReader(input, std::move(head), options, context),
        spool_(std::move(spool)),
        available_(std::max(input.size().value_or(0), audio_start_) - audio_start_) {
    const uint64_t audio_bytes = measure_audio();
    if (frame_bytes_ == 0) read_late_format(audio_bytes);
    frames_ = audio_bytes / frame_bytes_;
    if (frames_ * frame_bytes_ < available_) {
      input_.seek(audio_start_ + frames_ * frame_bytes_);
      read_tail(audio_bytes, audio_bytes % frame_bytes_);
    }
    read_speakers(head_.chunks, envelope_.head);
    read_speakers(tail_chunks_, envelope_.tail);
    narrow_to_valid_bits();
    complete(audio_bytes);
    input_.seek(audio_start_);
  }

  Pcm read(size_t wanted_frames) override {
    const auto frames =
        std::min<uint64_t>(frames_per_read(wanted_frames, frame_bytes_), frames_ - next_frame_);
    if (frames == 0) return {};
    Pcm stored = take(frames);
    if (stored.size() < frames * frame_bytes_) {
      throw Error(ErrorKind::kIo, "the file shrank while it was being read; try again",
                  {.byte = input_.position(), .frame = next_frame_});
    }
    return from_stored(std::move(stored), description_.format, envelope_.layout);
  }

  void seek(uint64_t frame) override {
    next_frame_ = std::min(frame, frames_);
    input_.seek(audio_start_ + next_frame_ * frame_bytes_);
  }

 private:
  uint64_t measure_audio() {
    if (!head_.has_audio_chunk) return 0;
    if (options_.ignore_sizes || head_.audio_bytes == available_) return available_;
    if (head_.audio_bytes < available_) {
      // A size of 32 bits has wrapped around once for every 4 GiB that are left over.
      const uint64_t wraps = (available_ - head_.audio_bytes) >> 32;
      const uint64_t size = head_.audio_bytes + (wraps << 32);
      const bool is_meant = wraps == 0 || !is_placeholder(head_.audio_bytes, dialect());
      input_.seek(audio_start_ + size);
      if (is_meant && ends_as_claimed(input_, 0, size, dialect())) return size;
    }
    const uint64_t window = std::min<uint64_t>(available_, kTailWindow);
    input_.seek(audio_start_ + available_ - window);
    return available_ - measure_tail(input_.peek(window), dialect());
  }

  void read_late_format(uint64_t audio_bytes) {
    input_.seek(audio_start_ + audio_bytes);
    read_tail(audio_bytes, 0);
    const Chunk* format = find_chunk(tail_chunks_, dialect().format_id);
    if (!format) refuse_without("format", dialect().format_id);
    read_format(*format, envelope_.tail, audio_start_ + audio_bytes);
  }

  void narrow_to_valid_bits() {
    const uint32_t bits = options_.keeps_whole_bytes
                              ? (stored_.valid_bits + 7) / 8 * 8
                              : std::max(stored_.valid_bits, kFewestValidBits);
    if (bits == stored_.format.bits) return;
    const auto spare = static_cast<uint8_t>(stored_.format.bits - bits);
    input_.seek(audio_start_);
    if (low_bits_are_zero(input_, frames_ * frame_bytes_, stored_.layout, spare)) {
      description_.format.bits = static_cast<uint8_t>(bits);
      envelope_.layout.shift = spare;
    } else {
      head_.guesses.push_back("the samples use more than the " +
                              std::to_string(stored_.valid_bits) +
                              " bits that the header calls valid, so all " +
                              std::to_string(stored_.format.bits) + " were kept");
    }
  }

  std::unique_ptr<SpooledInput> spool_;
  uint64_t available_;  // From the start of the audio to the end of the file.
  uint64_t frames_ = 0;
};

}  // namespace

std::unique_ptr<AudioReader> open_chunk_file(Input& input, std::unique_ptr<SpooledInput> spool,
                                             Head head, const ReadOptions& options,
                                             StreamContext& context) {
  return std::make_unique<ChunkFile>(input, std::move(spool), std::move(head), options, context);
}

}  // namespace mochi::containers
