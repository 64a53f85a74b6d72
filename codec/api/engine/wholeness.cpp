#include "api/engine/wholeness.h"

#include <algorithm>

#include "base/memory.h"

namespace mochi {
namespace {

constexpr size_t kPieceBytes = size_t{64} << 10;
/// Ninety seconds of CD audio. A longer silence is checked by making the output again.
constexpr uint64_t kLongestSilenceBytes = uint64_t{16} << 20;
/// Containers pad their audio to at most 8 bytes, so this many frames leave the padding as it is.
constexpr uint64_t kPaddingPeriod = 8;

ByteView last_bytes(Input& file, uint64_t count) {
  const uint64_t size = file.size().value_or(0);
  file.seek(size - std::min(size, count));
  return file.peek(count);
}

/// Counts no further than kLongestSilenceBytes.
uint64_t trailing_zeros(Input& file) {
  for (uint64_t count = 4096;; count *= 2) {
    const ByteView end = last_bytes(file, count);
    const auto zeros = static_cast<uint64_t>(
        std::find_if(end.rbegin(), end.rend(), [](uint8_t byte) { return byte != 0; }) -
        end.rbegin());
    if (zeros < count || count >= kLongestSilenceBytes) return zeros;
  }
}

Wholeness judge_compressed(Input& file, const Codec& codec, StreamContext& context) {
  if (file.at_end()) return Wholeness::kBroken;
  if (!codec.recognises(file)) {
    return file.peek(1)[0] == 0 ? Wholeness::kBroken : Wholeness::kDoubtful;
  }
  if (codec.has_end_mark) return codec.has_end_mark(file) ? Wholeness::kWhole : Wholeness::kBroken;
  try {
    const std::unique_ptr<AudioReader> reader = open_audio(file, context);
    const std::optional<uint64_t> frames = reader->description().frames;
    if (frames.value_or(0) > 0) reader->seek(frames.value_or(1) - 1);
    while (!reader->read(frames_per_piece(reader->description().format)).empty()) {
    }
    return frames ? Wholeness::kWhole : Wholeness::kDoubtful;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kIo) throw;
    return Wholeness::kBroken;
  }
}

/// The file that the output would be if `pcm` were all the audio.
Bytes miniature(const Target& target, Description description, ByteView pcm,
                StreamContext& context) {
  description.frames = description.claimed_frames = pcm.size() / description.format.frame_bytes();
  MemorySink sink;
  const std::unique_ptr<AudioWriter> writer = make_writer(sink, description, target, context);
  if (!pcm.empty()) writer->write(Pcm::copy_of(pcm));
  writer->finish(description);
  return std::move(sink.bytes);
}

/// An uncompressed file has no checksum and may well end in zeros. So this writes tiny files in the
/// same format, to learn how long the output must be and how it must end.
Wholeness judge_uncompressed(Input& file, const Transcode& transcode, AudioReader& input,
                             StreamContext& context) {
  const Target& target = transcode.request().target.value();
  const Description description = transcode.revised(input.description());
  if (!description.frames) return Wholeness::kDoubtful;
  const uint64_t frames = *description.frames;
  const size_t frame_bytes = description.format.frame_bytes();
  const auto size_with = [&](uint64_t count) {
    return miniature(target, description, Bytes(count * frame_bytes), context).size();
  };
  const uint64_t odd_frames = frames % kPaddingPeriod;
  const uint64_t least_size = size_with(odd_frames);
  const uint64_t period_bytes = size_with(odd_frames + kPaddingPeriod) - least_size;
  // It is longer than this if its header had to grow, as from WAV to RF64.
  if (file.size() < least_size + frames / kPaddingPeriod * period_bytes) {
    return Wholeness::kDoubtful;
  }

  const uint64_t zeros = trailing_zeros(file);
  if (zeros == 0) return Wholeness::kWhole;
  const uint64_t periods = zeros / std::max<uint64_t>(period_bytes, 1) + 1;
  if (zeros >= kLongestSilenceBytes || periods > frames / kPaddingPeriod) {
    return Wholeness::kDoubtful;
  }
  input.seek(frames - odd_frames - periods * kPaddingPeriod);
  Bytes pcm;
  for (Pcm piece; !(piece = input.read(frames_per_piece(description.format))).empty();) {
    append(pcm, piece.bytes());
  }
  const Bytes expected = miniature(target, description, pcm, context);
  const size_t compared = std::min<uint64_t>(periods * period_bytes, expected.size());
  return std::ranges::equal(last_bytes(file, compared), ByteView(expected).last(compared))
             ? Wholeness::kWhole
             : Wholeness::kDoubtful;
}

}  // namespace

Wholeness judge_output(Input& output, const Transcode& transcode, AudioReader* input,
                       StreamContext& context) {
  const Codec& codec = transcode.request().target.value().format->codec;
  if (codec.is_compressed) return judge_compressed(output, codec, context);
  return input ? judge_uncompressed(output, transcode, *input, context) : Wholeness::kDoubtful;
}

bool is_remnant_of(Input& old, Input& fresh) {
  old.seek(0);
  fresh.seek(0);
  bool lacks_some = old.size() < fresh.size();
  while (!old.at_end()) {
    const ByteView have = old.peek(kPieceBytes);
    const ByteView want = fresh.peek(have.size());
    for (size_t i = 0; i < have.size(); ++i) {
      if (i < want.size() && have[i] == want[i]) continue;
      if (have[i] != 0) return false;
      lacks_some |= i < want.size();
    }
    fresh.skip(want.size());
    old.skip(have.size());
  }
  return lacks_some;
}

bool is_unfinished_copy(Input& copy, Input& original) {
  if (copy.size() == original.size() && trailing_zeros(copy) == 0) return false;
  return is_remnant_of(copy, original);
}

}  // namespace mochi
