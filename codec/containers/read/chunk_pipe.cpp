// A chunked file in a pipe. It is read up to the size that its header claims and, if the audio does
// not end there, on to its end, always holding back what might be the tail.
#include <algorithm>
#include <utility>

#include "containers/read/chunk_reader.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"
#include "containers/tags/tags.h"

namespace mochi::containers {
namespace {

class ChunkPipe final : public ChunkReader {
 public:
  ChunkPipe(Input& input, Head head, const ReadOptions& options, StreamContext& context)
      : ChunkReader(input, std::move(head), options, context) {
    const bool is_sized = !options.ignore_sizes && !is_placeholder(head_.audio_bytes, dialect());
    if (is_sized) description_.claimed_frames = head_.audio_bytes / frame_bytes_;
    follows_claim_ = is_sized || (!options.ignore_sizes && head_.audio_bytes == 0);
    Guesses made_again_at_the_end;
    if (options.import_tags) {
      description_.metadata = import_tags(envelope_, head_, {}, made_again_at_the_end);
    }
  }

  Pcm read(size_t wanted_frames) override {
    return from_stored(next(wanted_frames), description_.format, envelope_.layout);
  }

  void seek(uint64_t frame) override {
    if (frame < next_frame_) throw Error(ErrorKind::kUsage, "cannot seek backwards in a pipe");
    const size_t piece = frames_per_piece(description_.format);
    while (next_frame_ < frame && !description_.frames) {
      next(std::min<uint64_t>(frame - next_frame_, piece));
    }
  }

 private:
  Pcm next(size_t wanted) {
    if (description_.frames) return {};
    wanted = frames_per_read(wanted, frame_bytes_);
    return follows_claim_ ? next_as_claimed(wanted) : next_before_tail(wanted);
  }

  Pcm next_as_claimed(size_t wanted) {
    const uint64_t left = head_.audio_bytes / frame_bytes_ - next_frame_;
    if (Pcm stored = take(std::min<uint64_t>(wanted, left)); !stored.empty()) return stored;
    const size_t partial = head_.audio_bytes % frame_bytes_;
    if (left == 0 && ends_as_claimed(input_, partial, head_.audio_bytes, dialect())) {
      return finish(partial);
    }
    follows_claim_ = false;
    return next_before_tail(wanted);
  }

  Pcm next_before_tail(size_t wanted) {
    const uint64_t ahead = audio_ahead(wanted * frame_bytes_);
    if (ahead < frame_bytes_) return finish(ahead);
    return take(std::min<uint64_t>(wanted, ahead / frame_bytes_));
  }

  /// How many of the coming bytes are surely audio: at least `wanted`, unless the end is near.
  uint64_t audio_ahead(size_t wanted) {
    if (!audio_end_) {
      const size_t held_back = options_.ignore_sizes ? 0 : kTailWindow;
      const ByteView ahead = input_.peek(wanted + held_back);
      if (ahead.size() == wanted + held_back) return wanted;
      const size_t tail = measure_tail(ahead.last(std::min(ahead.size(), held_back)), dialect());
      audio_end_ = input_.position() + ahead.size() - tail;
    }
    return *audio_end_ - input_.position();
  }

  Pcm finish(size_t partial) {
    const uint64_t audio_bytes = next_frame_ * frame_bytes_ + partial;
    read_tail(audio_bytes, partial);
    complete(audio_bytes);
    return {};
  }

  bool follows_claim_ = false;
  std::optional<uint64_t> audio_end_;  // Known once the end of the pipe is in sight.
};

}  // namespace

std::unique_ptr<AudioReader> open_chunk_pipe(Input& input, Head head, const ReadOptions& options,
                                             StreamContext& context) {
  return std::make_unique<ChunkPipe>(input, std::move(head), options, context);
}

}  // namespace mochi::containers
