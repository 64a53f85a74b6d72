// A chunked file in a pipe. It is read up to the size that its header claims and, if the audio does
// not end there, on to its end, always holding back what might be the tail.
#include <algorithm>
#include <utility>

#include "containers/read/chunk_reader.h"
#include "containers/read/tail.h"
#include "containers/syntax/samples.h"
#include "containers/tags/id3.h"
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
    read_speakers(head_.chunks, envelope_.head);
    if (!options.import_tags) return;
    // The notes are given at the end, when the tags are read again with those of the tail.
    description_.metadata =
        import_tags(envelope_, dialect(), head_.chunks, {}, context.charset).metadata;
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
    if (context_.is_live) wanted = std::min(wanted, live_frames(description_.format));
    wanted = frames_per_read(wanted, frame_bytes_);
    return follows_claim_ ? next_as_claimed(wanted) : next_before_tail(wanted);
  }

  Pcm next_as_claimed(size_t wanted) {
    const uint64_t left = head_.audio_bytes / frame_bytes_ - next_frame_;
    if (Pcm stored = take(std::min<uint64_t>(wanted, left)); !stored.empty()) return stored;
    const size_t partial = head_.audio_bytes % frame_bytes_;
    // Looking for chunks in place of the audio of a live recording could mean a long wait.
    const bool goes_on = context_.is_live && input_.peek(live_window()).size() == live_window();
    if (left == 0 && !goes_on && ends_as_claimed(input_, partial, head_.audio_bytes, dialect())) {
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
      const size_t held_back = bytes_to_hold_back(wanted);
      const ByteView ahead = input_.peek(wanted + held_back);
      if (ahead.size() == wanted + held_back) return wanted;
      const size_t window = options_.ignore_sizes ? 0 : std::min(ahead.size(), kTailWindow);
      const size_t tail = measure_tail(ahead.last(window), dialect());
      audio_end_ = input_.position() + ahead.size() - tail;
    }
    return *audio_end_ - input_.position();
  }

  /// A live recording is passed on at once, unless a tail may start in the `wanted` bytes.
  size_t bytes_to_hold_back(size_t wanted) {
    if (options_.ignore_sizes) return 0;
    if (!context_.is_live) return kTailWindow;
    const ByteView ahead = input_.peek(wanted + live_window());
    const uint64_t passed = next_frame_ * frame_bytes_;
    for (size_t offset = 0; offset < std::min(wanted, ahead.size()); offset += frame_bytes_) {
      const size_t padding = dialect().padding(passed + offset);
      if (may_start_tail(ahead.subspan(offset), dialect()) ||
          (padding > 0 && may_start_tail(slice(ahead, offset + padding), dialect()))) {
        return kTailWindow;
      }
    }
    return live_window();
  }

  /// How far to look ahead in a live recording. It has room for an ID3v1 tag, which can be told
  /// from audio only by lying at the end of the file.
  size_t live_window() const {
    return std::max(live_frames(description_.format) * frame_bytes_, 2 * kId3v1Bytes);
  }

  Pcm finish(size_t partial) {
    const uint64_t audio_bytes = next_frame_ * frame_bytes_ + partial;
    read_tail(audio_bytes, partial);
    const AudioFormat announced = description_.format;
    read_speakers(tail_chunks_, envelope_.tail);
    if (std::exchange(description_.format, announced) != announced) {
      head_.guesses.emplace_back(
          "the speaker positions came after the audio in the pipe, and are only in the kept "
          "chunks");
    }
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
