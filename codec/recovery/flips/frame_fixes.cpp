#include "recovery/flips/frame_fixes.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "flac/decode/frame_finder.h"
#include "kernels/kernels.h"
#include "recovery/code/patchwork.h"

namespace mochi::recovery {
namespace {

/// The work allowed for one file, in bytes of frames and of their audio: a few seconds.
constexpr int64_t kMostBytesTried = int64_t{512} << 20;

/// Chance puts something like a header into one frame in thousands, and hardly ever three.
constexpr int kMostEnds = 4;

/// Divides by x^8, modulo the CRC's x^16 + x^15 + x^2 + 1.
uint16_t one_byte_back(uint32_t remainder) {
  for (int bit = 0; bit < 8; ++bit) remainder = (remainder ^ (remainder & 1) * 0x18005) >> 1;
  return static_cast<uint16_t>(remainder);
}

/// A CRC is linear: that of a frame with an error e, n bytes before its end, is e x^(8n + 16).
std::vector<Fix> fixes_by_crc(ByteView frame, uint64_t offset) {
  std::vector<Fix> fixes;
  uint16_t error = one_byte_back(one_byte_back(kernels::active().checksum.crc16(0, frame)));
  for (size_t i = frame.size(); i-- > 0 && error != 0; error = one_byte_back(error)) {
    if (error <= UINT8_MAX) fixes.push_back({offset + i, static_cast<uint8_t>(error)});
  }
  return fixes;
}

bool starts_frame(ByteView bytes, const AudioFormat& format) {
  const std::optional<flac::FrameHeader> header = flac::read_frame_header(bytes, format);
  return header && header->has_format(format);
}

/// Whether a header starts here, or would but for one bit: the next frame may be damaged too.
bool may_start_frame(ByteView bytes, const AudioFormat& format) {
  if (bytes.size() < 2 || std::popcount((bytes[0] << 8 | bytes[1] | 1u) ^ 0xFFF9u) > 1) {
    return false;
  }
  if (starts_frame(bytes, format)) return true;
  std::array<uint8_t, flac::kMaxHeaderBytes> header{};
  std::copy_n(bytes.begin(), std::min(bytes.size(), header.size()), header.begin());
  for (size_t bit = 0; bit < 8 * header.size(); ++bit) {
    header[bit / 8] ^= 1 << bit % 8;
    if (starts_frame(header, format)) return true;
    header[bit / 8] ^= 1 << bit % 8;
  }
  return false;
}

size_t largest_frame_of(const flac::StreamInfo& info) {
  const flac::FrameHeader longest = {.block_size = info.max_block_size,
                                     .channels = static_cast<uint8_t>(info.format.channels),
                                     .bits = info.format.bits};
  return std::max<size_t>(longest.plausible_frame_size(), info.max_frame_size);
}

class SuspectSearch {
 public:
  SuspectSearch(Input& file, const flac::StreamInfo& info)
      : file_(file), format_(info.format), largest_frame_(largest_frame_of(info)) {}

  /// Follows the frames from `offset` to the sample `end`, and over at least one. It goes on over
  /// any that are damaged too: a reader takes those for a cut if they end the file.
  bool add_stretch(uint64_t offset, uint64_t sample, uint64_t end) {
    do {
      file_.seek(offset);
      if (const flac::Frame frame = flac::FramePeeker().peek(file_, format_); frame.is_sound()) {
        offset += frame.size;
        sample += frame.header.block_size;
        continue;
      }
      std::optional<SuspectFrame> suspect = suspect_at(offset);
      if (!suspect) return false;
      suspect->first_sample = sample;
      offset += suspect->bytes.size();
      sample += suspect->samples;
      suspects.push_back(std::move(*suspect));
    } while (sample < end || starts_damaged_frame(offset));
    return true;
  }

  std::vector<SuspectFrame> suspects;

 private:
  bool starts_damaged_frame(uint64_t offset) {
    if (!may_start_frame(peek_at(file_, offset, flac::kMaxHeaderBytes), format_)) return false;
    file_.seek(offset);
    return !flac::FramePeeker().peek(file_, format_).is_sound();
  }

  /// Nothing in a frame says how long it is, so it tries each place where it may end.
  std::optional<SuspectFrame> suspect_at(uint64_t offset) {
    const ByteView bytes = peek_at(file_, offset, largest_frame_ + flac::kMaxHeaderBytes);
    int ends_left = kMostEnds;
    for (size_t size = 1;
         size <= std::min(bytes.size(), largest_frame_) && ends_left > 0 && credit_ > 0;
         ++size, --credit_) {
      const ByteView next = bytes.subspan(size);
      if (!flac::is_end_or_tag(next) && !may_start_frame(next, format_)) continue;
      SuspectFrame suspect = {
          .offset = offset, .bytes = Bytes(bytes.data(), next.data()), .fixes = {}};
      --ends_left;
      for (const Fix fix : fixes_by_crc(suspect.bytes, offset)) consider(fix, suspect);
      if (!suspect.fixes.empty() && credit_ > 0) return suspect;
    }
    return std::nullopt;
  }

  void consider(Fix fix, SuspectFrame& suspect) {
    if (credit_ <= 0) return;
    const std::optional<Pcm> pcm = suspect.decode(fix, format_);
    credit_ -= static_cast<int64_t>(suspect.bytes.size() + (pcm ? pcm->size() : 0));
    if (!pcm) return;
    const auto samples = static_cast<uint32_t>(pcm->size() / format_.frame_bytes());
    // Two fixes of the header that both hold its CRC-8 are too unlikely to provide for.
    if (!suspect.fixes.empty() && samples != suspect.samples) return;
    suspect.samples = samples;
    suspect.fixes.push_back(fix);
  }

  Input& file_;
  const AudioFormat format_;
  const size_t largest_frame_;
  int64_t credit_ = kMostBytesTried;
};

}  // namespace

std::optional<Pcm> SuspectFrame::decode(Fix fix, const AudioFormat& format) const {
  Buffer<uint8_t> fixed{ByteView(bytes)};
  fixed[fix.offset - offset] ^= fix.mask;
  const std::optional<flac::FrameHeader> header = flac::read_frame_header(fixed, format);
  if (!header || !header->has_format(format)) return std::nullopt;
  const flac::Frame frame = flac::FrameParser(*header).parse(fixed);
  if (!frame.is_sound() || frame.size != fixed.size()) return std::nullopt;
  Buffer<uint8_t> pcm(header->block_size * format.frame_bytes());
  if (flac::decode_frame(frame, pcm.data()) != flac::FrameFault::kNone) return std::nullopt;
  return Pcm(std::move(pcm));
}

std::optional<std::vector<SuspectFrame>> find_suspects(Input& file, const flac::StreamInfo& info,
                                                       const std::vector<Damage>& damage) {
  SuspectSearch search(file, info);
  for (const Damage& place : damage) {
    const auto [byte, sample] = place.error.position();
    const bool is_in_frames = byte && sample && *byte < size_of_file(file);
    const bool is_new = search.suspects.empty() || byte > search.suspects.back().offset;
    if (is_in_frames && is_new &&
        !search.add_stretch(*byte, *sample, *sample + place.silenced_frames)) {
      return std::nullopt;
    }
  }
  return std::move(search.suspects);
}

}  // namespace mochi::recovery
