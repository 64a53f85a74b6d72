#include "flac/decode/plain_run.h"

#include <algorithm>
#include <optional>

#include "base/limits.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

/// Samples of all channels. A batch is whole groups of 16 frames, unless that would be huge.
constexpr size_t kEnoughSamples = size_t{64} << 10;
constexpr size_t kTooManySamples = size_t{512} << 10;

bool is_full_batch(size_t frames, size_t samples) {
  return samples >= (frames % kernels::kLaneCount == 0 ? kEnoughSamples : kTooManySamples);
}

}  // namespace

std::optional<FrameEnd> find_frame_end(ByteView bytes, size_t start, const FrameHeader& header,
                                       const AudioFormat& format) {
  const kernels::ChecksumKernels& kernels = kernels::active().checksum;
  const size_t reach = start + header.plausible_frame_size();
  bytes = bytes.first(std::min(reach, bytes.size()));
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
    if (next && crc_holds_at(at)) return FrameEnd{at, next};
  }
  if (bytes.size() < reach && crc_holds_at(bytes.size())) {
    return FrameEnd{bytes.size(), std::nullopt};
  }
  return std::nullopt;
}

std::vector<FrameSpan> find_plain_run(Input& input, const AudioFormat& format,
                                      const Timeline& timeline, uint64_t wanted_samples) {
  std::optional<FrameHeader> header = read_frame_header(input.peek(kMaxHeaderBytes), format);
  if (!header || !timeline.is_settled() || !timeline.continues_with(*header)) return {};

  std::vector<FrameSpan> frames;
  size_t size = 0;
  size_t samples = 0;
  while (header && header->has_format(format) && samples < wanted_samples &&
         !is_full_batch(frames.size(), samples * format.channels)) {
    const ByteView bytes = input.peek(size + header->plausible_frame_size());
    const std::optional<FrameEnd> end = find_frame_end(bytes, size, *header, format);
    // The CRC holds across any number of frames, so looking further would prove nothing.
    if (!end || (end->next && !timeline.numbering().follows(*header, *end->next))) break;
    frames.push_back(
        {*header, static_cast<uint32_t>(size), static_cast<uint32_t>(end->offset - size)});
    samples += header->block_size;
    size = end->offset;
    header = end->next;
  }
  return frames;
}

}  // namespace mochi::flac
