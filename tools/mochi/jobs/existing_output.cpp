#include "jobs/existing_output.h"

#include <algorithm>

#include "api/formats/formats.h"
#include "base/memory.h"
#include "dense/dense.h"

namespace mochi::cli {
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

/// Whether a page that ends a stream ends the file too (RFC 3533, section 6). The last two bytes
/// are then a frame's CRC, which is hardly ever zero.
bool ends_as_ogg(Input& file) {
  constexpr size_t kHeaderBytes = 27;
  constexpr size_t kFlagsAt = 5;
  constexpr uint8_t kLastPage = 4;
  if (trailing_zeros(file) > 0) return false;
  const ByteView end = last_bytes(file, kPieceBytes);
  const size_t start = as_text(end).rfind("OggS");
  if (start == std::string_view::npos || end.size() - start < kHeaderBytes) return false;
  const ByteView page = end.subspan(start);
  const size_t segments = page[kHeaderBytes - 1];
  size_t size = kHeaderBytes + segments;
  if (page.size() < size) return false;
  for (const uint8_t length : page.subspan(kHeaderBytes, segments)) size += length;
  return size == page.size() && (page[kFlagsAt] & kLastPage) != 0;
}

Wholeness judge_compressed(Input& file, StreamContext& context) {
  if (!starts_compressed(file)) {
    return file.peek(1)[0] == 0 ? Wholeness::kBroken : Wholeness::kDoubtful;
  }
  if (dense::is_dense(file.peek(16))) {
    return dense::ends_as_dense(file) ? Wholeness::kWhole : Wholeness::kBroken;
  }
  // Ogg cannot seek, so what follows would decode all of it.
  if (starts_with(file.peek(4), "OggS") && ends_as_ogg(file)) return Wholeness::kWhole;
  file.seek(0);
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

/// The file that the product would be if `pcm` were all the audio.
Bytes miniature(const Product& product, Description description, ByteView pcm,
                StreamContext& context) {
  description.frames = description.claimed_frames = pcm.size() / description.format.frame_bytes();
  MemorySink sink;
  const std::unique_ptr<AudioWriter> writer = product.make_writer(sink, description, context);
  if (!pcm.empty()) writer->write(Pcm::copy_of(pcm));
  writer->finish(description);
  return std::move(sink.bytes);
}

/// An uncompressed file has no checksum and may well end in zeros. So miniatures of the product,
/// whatever its container, show how long it must be and how it must end.
Wholeness judge_uncompressed(Input& file, const Product& product, AudioReader& input,
                             StreamContext& context) {
  const Description description = input.description();
  if (!description.frames) return Wholeness::kDoubtful;
  const uint64_t frames = *description.frames;
  const size_t frame_bytes = description.format.frame_bytes();
  const auto size_with = [&](uint64_t count) {
    return miniature(product, description, Bytes(count * frame_bytes), context).size();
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
  const Bytes expected = miniature(product, description, pcm, context);
  const size_t compared = std::min<uint64_t>(periods * period_bytes, expected.size());
  return std::ranges::equal(last_bytes(file, compared), ByteView(expected).last(compared))
             ? Wholeness::kWhole
             : Wholeness::kDoubtful;
}

}  // namespace

Wholeness judge_output(const fs::path& output, const Product& product, AudioReader* input,
                       StreamContext& context) {
  platform::InputFile source(output);
  Input file(source);
  if (is_compressed(product.container)) {
    return file.at_end() ? Wholeness::kBroken : judge_compressed(file, context);
  }
  return input ? judge_uncompressed(file, product, *input, context) : Wholeness::kDoubtful;
}

bool is_remnant_of(const fs::path& old, const fs::path& fresh) {
  platform::InputFile old_file(old);
  platform::InputFile fresh_file(fresh);
  Input remnant(old_file);
  Input whole(fresh_file);
  bool lacks_some = old_file.size() < fresh_file.size();
  while (!remnant.at_end()) {
    const ByteView have = remnant.peek(kPieceBytes);
    const ByteView want = whole.peek(have.size());
    for (size_t i = 0; i < have.size(); ++i) {
      if (i < want.size() && have[i] == want[i]) continue;
      if (have[i] != 0) return false;
      lacks_some |= i < want.size();
    }
    whole.skip(want.size());
    remnant.skip(have.size());
  }
  return lacks_some;
}

bool is_unfinished_copy(const fs::path& copy, const fs::path& original) {
  if (!platform::is_file(copy)) return false;
  platform::InputFile copy_file(copy);
  Input input(copy_file);
  if (copy_file.size() == platform::size_of(original) && trailing_zeros(input) == 0) return false;
  return is_remnant_of(copy, original);
}

}  // namespace mochi::cli
