#include "flac/decode/frame_finder.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

/// The most that STREAMINFO can state.
constexpr size_t kMaxFrameBytes = size_t{1} << 24;

}  // namespace

bool ends_stream(Input& input) { return is_end_or_tag(input.peek(kMaxHeaderBytes)); }

bool is_end_or_tag(ByteView next) {
  constexpr std::array<std::string_view, 4> kTags = {"TAG", "ID3", "APETAGEX", "LYRICSBEGIN"};
  return next.empty() ||
         std::ranges::any_of(kTags, [&](std::string_view tag) { return starts_with(next, tag); });
}

Frame FramePeeker::peek(Input& input, const AudioFormat& stream) {
  while (true) {
    const size_t held = std::min(input.buffered().size(), kMaxFrameBytes);
    Frame frame = parse(input.buffered().first(held), stream);
    const bool wants_more = frame.fault == FrameFault::kCutShort && held < kMaxFrameBytes;
    // A file never keeps its reader waiting, so it can be asked for all the frame at once.
    const size_t likely = input.size() && parser_ ? frame.header.plausible_frame_size() : 0;
    if (wants_more && input.peek(std::max(held + 1, likely)).size() > held) continue;
    is_waiting_ = wants_more && input.expects_more();
    if (!is_waiting_) parser_.reset();
    frame.offset = input.position();
    return frame;
  }
}

Frame FramePeeker::parse(ByteView bytes, const AudioFormat& stream) {
  if (!parser_) {
    FrameHeader header;
    const FrameFault fault = parse_frame_header(bytes, stream, header);
    if (fault != FrameFault::kNone) return {.fault = fault, .header = header, .size = header.size};
    parser_.emplace(header);
  }
  return parser_->parse(bytes);
}

std::optional<Frame> FrameSearch::next(Input& input, const AudioFormat& stream, uint64_t limit) {
  constexpr size_t kLookahead = size_t{16} << 10;
  constexpr int64_t kCreditPerByte = 8;
  constexpr int64_t kSamplesPerCredit = 8;  // A partition of no bits costs time, but no bytes.
  const auto advance = [&](size_t count) {
    credit_ += kCreditPerByte * static_cast<int64_t>(input.skip(count));
  };
  while (input.position() < limit && !input.at_end()) {
    const ByteView bytes = input.peek(kLookahead);
    const size_t at = kernels::active().checksum.find_sync(bytes);
    if (const size_t passed = std::min(at, bytes.size() - 1)) {  // The last may be half a code.
      advance(passed);
      continue;
    }
    const std::optional<FrameHeader> header = read_frame_header(bytes, stream);
    if (!header && input.waits_for(kMaxHeaderBytes)) break;
    if (header && credit_ > 0) {
      Frame frame = peeker_.peek(input, stream);
      if (frame.is_sound()) return frame;
      if (peeker_.is_waiting()) break;
      credit_ -= static_cast<int64_t>(frame.size) +
                 header->block_size * header->channels / kSamplesPerCredit;
    }
    advance(1);
  }
  return std::nullopt;
}

}  // namespace mochi::flac
