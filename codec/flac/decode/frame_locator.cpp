#include "flac/decode/frame_locator.h"

#include <algorithm>

#include "flac/decode/plain_run.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

/// How far to look for a header at once: a frame of CD audio takes about 10 kB.
constexpr size_t kStepBytes = size_t{16} << 10;
/// How far from the end the last frame may start, which allows for tags after it.
constexpr uint64_t kLongestTail = uint64_t{4} << 20;

}  // namespace

std::optional<Extent> NativeLocator::extent() {
  const std::optional<uint64_t> size = input_.size();
  return size ? std::optional(Extent::between(start_, *size)) : std::nullopt;
}

std::optional<LocatedFrame> NativeLocator::first_from(uint64_t offset, uint64_t limit) {
  constexpr int kMostAttempts = 8;  // Each may scan megabytes, so a flood of headers is given up.
  input_.seek(offset);
  for (int attempts = 0; attempts < kMostAttempts && input_.position() < limit;) {
    const ByteView bytes = input_.peek(kStepBytes);
    const std::optional<LocatedFrame> found = next_header(bytes, 0);
    if (!found && bytes.size() < kStepBytes) break;
    input_.skip(found ? found->offset : kStepBytes - kMaxHeaderBytes);
    if (!found || input_.position() >= limit) continue;
    const ByteView frame = input_.peek(found->header.plausible_frame_size());
    if (const std::optional<FrameEnd> end = find_frame_end(frame, 0, found->header, format_)) {
      return LocatedFrame{input_.position(), found->header, end->offset};
    }
    input_.skip(1);
    ++attempts;
  }
  return std::nullopt;
}

std::optional<LocatedFrame> NativeLocator::last() {
  const std::optional<Extent> frames = extent();
  if (!frames) return std::nullopt;
  const uint64_t position = input_.position();
  input_.seek(start_);
  std::optional<LocatedFrame> last;
  for (uint64_t size = kStepBytes; !last && size <= kLongestTail; size *= 2) {
    const Bytes tail = input_.peek_end(size);
    for (auto found = next_header(tail, 0); found; found = next_header(tail, found->offset + 1)) {
      last = {frames->end() - tail.size() + found->offset, found->header};
    }
    if (tail.size() < size) break;
  }
  input_.seek(position);
  return last;
}

/// The next header of the stream's format, with its offset in `bytes`. Given its CRC-8, chance
/// makes one in gigabytes.
std::optional<LocatedFrame> NativeLocator::next_header(ByteView bytes, size_t from) const {
  for (size_t at = from; at < bytes.size(); ++at) {
    at += kernels::active().checksum.find_sync(bytes.subspan(at));
    const std::optional<FrameHeader> header = read_frame_header(bytes.subspan(at), format_);
    if (header && header->has_format(format_)) return LocatedFrame{at, *header};
  }
  return std::nullopt;
}

}  // namespace mochi::flac
