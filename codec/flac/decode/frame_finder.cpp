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

std::optional<Frame> FramePeeker::peek(Input& input, const AudioFormat& stream) {
  if (!parser_) {
    const auto header = read_frame_header(input.peek(kMaxHeaderBytes), stream);
    if (!header) {
      is_waiting_ = input.waits_for(kMaxHeaderBytes);
      fault_ = "a frame header is missing or damaged";
      bytes_parsed_ = 0;
      return std::nullopt;
    }
    parser_.emplace(*header);
    reach_ = header->plausible_frame_size();
  }
  for (;; reach_ = std::min(2 * reach_, kMaxFrameBytes)) {
    const ByteView bytes = input.peek(reach_);
    std::optional<Frame> frame = parser_->parse(bytes);
    const bool wants_more = !frame && parser_->ran_out() && bytes.size() < kMaxFrameBytes;
    if (wants_more && bytes.size() == reach_) continue;
    is_waiting_ = wants_more && input.expects_more();
    fault_ = parser_->fault();
    bytes_parsed_ = parser_->bytes_parsed();
    if (!is_waiting_) parser_.reset();
    return frame;
  }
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
      std::optional<Frame> frame = peeker_.peek(input, stream);
      if (frame || peeker_.is_waiting()) return frame;
      credit_ -= static_cast<int64_t>(peeker_.bytes_parsed()) +
                 header->block_size * header->channels / kSamplesPerCredit;
    }
    advance(1);
  }
  return std::nullopt;
}

}  // namespace mochi::flac
