#include "flac/decode/frame_finder.h"

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

/// The most that STREAMINFO can state.
constexpr size_t kMaxFrameBytes = size_t{1} << 24;
constexpr size_t kLookahead = size_t{64} << 10;
/// Samples of all channels. A batch is whole groups of 16 frames, unless that would be huge.
constexpr size_t kEnoughSamples = size_t{64} << 10;
constexpr size_t kTooManySamples = size_t{512} << 10;

/// What storing the samples as they are would take, and then some.
size_t plausible_size(const FrameHeader& header) {
  return size_t{header.block_size} * header.channels * (header.bits + 4) / 8 + 1024;
}

struct FrameEnd {
  size_t offset;
  std::optional<FrameHeader> next;  // None at the end of the input.
};

std::optional<FrameEnd> find_end(Input& input, size_t start, const FrameHeader& header,
                                 const AudioFormat& format, const Numbering& numbering) {
  const kernels::ChecksumKernels& kernels = kernels::active().checksum;
  const size_t reach = start + plausible_size(header);
  const ByteView bytes = input.peek(reach);
  uint16_t crc = 0;
  size_t checked = start;
  const auto crc_holds_at = [&](size_t end) {
    crc = kernels.crc16(crc, bytes.subspan(checked, end - checked));
    checked = end;
    return crc == 0 || !kVerifyChecksums;
  };
  for (size_t at = start + header.size; at < bytes.size(); ++at) {
    at += kernels.find_sync(bytes.subspan(at));
    const std::optional<FrameHeader> next = read_frame_header(bytes.subspan(at), format);
    if (next && numbering.follows(header, *next) && crc_holds_at(at)) return FrameEnd{at, next};
  }
  if (bytes.size() < reach && crc_holds_at(bytes.size())) {
    return FrameEnd{bytes.size(), std::nullopt};
  }
  return std::nullopt;
}

/// Adds the bytes and samples that it went through to `work`.
Frame parse_frame(Input& input, const FrameHeader& header, int64_t& work) {
  work += header.block_size * header.channels / 8;
  for (size_t reach = plausible_size(header);; reach *= 4) {
    const ByteView bytes = input.peek(std::min(reach, kMaxFrameBytes));
    codes::BitReader in(bytes);
    try {
      return read_frame(bytes, header, in);
    } catch (const Error&) {
      work += static_cast<int64_t>(in.bits_read() / 8);
      if (in.bits_left() > 0 || bytes.size() < reach) throw;
    }
  }
}

}  // namespace

DecodeBatch take_batch(Input& input, const AudioFormat& format, const Numbering& numbering,
                       const FrameHeader& before) {
  std::optional<FrameHeader> header = read_frame_header(input.peek(kMaxHeaderBytes), format);
  if (!header || !numbering.follows(before, *header)) return {};

  std::vector<FrameSpan> frames;
  size_t size = 0;
  size_t samples = 0;
  while (header && header->has_format(format) && samples < kTooManySamples &&
         (samples < kEnoughSamples || frames.size() % kernels::kLaneCount != 0)) {
    const std::optional<FrameEnd> end = find_end(input, size, *header, format, numbering);
    if (!end) break;
    frames.push_back(
        {*header, static_cast<uint32_t>(size), static_cast<uint32_t>(end->offset - size)});
    samples += size_t{header->block_size} * header->channels;
    size = end->offset;
    header = end->next;
  }
  DecodeBatch batch(input.peek(size), std::move(frames));
  input.skip(size);
  return batch;
}

bool ends_stream(Input& input) {
  constexpr std::array<std::string_view, 4> kTags = {"TAG", "ID3", "APETAGEX", "LYRICSBEGIN"};
  const ByteView next = input.peek(kMaxHeaderBytes);
  return next.empty() ||
         std::ranges::any_of(kTags, [&](std::string_view tag) { return starts_with(next, tag); });
}

Frame peek_frame(Input& input, const AudioFormat& stream) {
  const ByteView start = input.peek(kMaxHeaderBytes);
  const std::optional<FrameHeader> header = read_frame_header(start, stream);
  if (!header) throw Error(ErrorKind::kDamaged, "a frame header is missing or damaged");
  int64_t work = 0;
  return parse_frame(input, *header, work);
}

std::optional<Frame> FrameSearch::next(Input& input, const AudioFormat& stream, uint64_t limit) {
  constexpr int64_t kCreditPerByte = 8;
  constexpr int64_t kCostOfFailing = 512;  // An exception takes as long as parsing this many bytes.
  const auto advance = [&](size_t count) {
    credit_ += kCreditPerByte * static_cast<int64_t>(input.skip(count));
  };
  while (input.position() < limit && !input.at_end()) {
    const ByteView bytes = input.peek(kLookahead);
    if (const size_t at = kernels::active().checksum.find_sync(bytes); at > 0) {
      advance(at < bytes.size() ? at
                                : std::max<size_t>(at - 1, 1));  // The last may be half a code.
      continue;
    }
    if (const auto header = read_frame_header(bytes, stream); header && credit_ > 0) {
      int64_t work = kCostOfFailing;
      try {
        return parse_frame(input, *header, work);
      } catch (const Error& error) {
        if (error.kind() != ErrorKind::kDamaged) throw;
        credit_ -= work;
      }
    }
    advance(1);
  }
  return std::nullopt;
}

}  // namespace mochi::flac
