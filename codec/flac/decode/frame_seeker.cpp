#include "flac/decode/frame_seeker.h"

#include <algorithm>
#include <utility>

#include "flac/decode/plain_run.h"
#include "kernels/kernels.h"

namespace mochi::flac {
namespace {

/// Passing over this many frames costs about as much as one more probe.
constexpr uint64_t kNearFrames = 3;
/// How far to look for a header at once: a frame of CD audio takes about 10 kB.
constexpr size_t kStepBytes = size_t{16} << 10;
/// How far from the end the last frame may start, which allows for tags after it.
constexpr uint64_t kLongestTail = uint64_t{4} << 20;

}  // namespace

bool FrameSeeker::ends_at_stated_length(const Timeline& timeline) {
  const std::optional<FoundHeader>& last = last_header();
  return last && timeline.end_of(last->header) == info_.samples;
}

void FrameSeeker::jump_towards(uint64_t sample, ByteView seek_table, Timeline& timeline) {
  const bool is_near = sample - timeline.position() <= kNearFrames * info_.max_block_size;
  if (is_near || !can_rely_on_numbers(timeline)) return;
  const Landmark here = {input_.position(), timeline.position()};
  low_ = here;
  high_ = {last_header_->offset, timeline.place_of(last_header_->header)};
  if (high_.sample <= low_.sample || high_.offset <= low_.offset) return;

  sample = std::min(sample, high_.sample - 1);
  narrow_by_table(sample, seek_table, timeline);
  numbers_go_back_ = !narrow_by_probes(sample, timeline);
  if (numbers_go_back_) low_ = here;
  input_.seek(low_.offset);
  if (low_.offset != here.offset) timeline.jump_to(low_.sample);
}

/// Moves to the next header of the stream's format. With its CRC-8, chance makes one in gigabytes.
std::optional<FrameSeeker::FoundHeader> FrameSeeker::next_header(uint64_t limit) {
  while (input_.position() < limit && !input_.at_end()) {
    const ByteView bytes = input_.peek(kStepBytes);
    const auto header = read_frame_header(bytes, info_.format);
    if (header && header->has_format(info_.format)) return FoundHeader{input_.position(), *header};
    // The last byte may be half a sync code.
    const size_t at = 1 + kernels::active().checksum.find_sync(bytes.subspan(1));
    input_.skip(std::clamp<size_t>(bytes.size() - 1, 1, at));
  }
  return std::nullopt;
}

const std::optional<FrameSeeker::FoundHeader>& FrameSeeker::last_header() {
  if (std::exchange(has_read_end_, true) || !input_.size()) return last_header_;
  const uint64_t position = input_.position();
  const uint64_t size = std::max(*input_.size(), start_);
  uint64_t limit = size;
  for (uint64_t tail = kStepBytes; !last_header_ && tail <= kLongestTail; tail *= 2) {
    const uint64_t from = size - std::min(tail, size - start_);
    input_.seek(from);
    for (; const std::optional<FoundHeader> found = next_header(limit); input_.skip(1)) {
      last_header_ = found;
    }
    limit = from;
  }
  input_.seek(position);
  return last_header_;
}

/// Numbers that start again somewhere fall short of the stated length. If that is only the length
/// of the last part, the file gives itself away by having too many bytes for it, or to the probes.
bool FrameSeeker::can_rely_on_numbers(const Timeline& timeline) {
  if (numbers_go_back_ || timeline.has_restarted() || !last_header()) return false;
  if (info_.samples == 0) return true;
  const uint64_t most_frames = info_.samples / std::max(info_.min_block_size, 1u);
  const bool has_too_many_bytes =
      info_.max_frame_size != 0 &&
      last_header_->offset - start_ > most_frames * info_.max_frame_size;
  return ends_at_stated_length(timeline) && !has_too_many_bytes;
}

/// Tables are often stale, so a point counts only if its frame is there.
void FrameSeeker::narrow_by_table(uint64_t sample, ByteView seek_table, const Timeline& timeline) {
  constexpr size_t kPointBytes = 18;  // A sample, an offset and a block size.
  Landmark before = low_;
  Landmark after = high_;
  for (; seek_table.size() >= kPointBytes; seek_table = seek_table.subspan(kPointBytes)) {
    const Landmark point = {start_ + codes::load_unsigned(&seek_table[8], 8, ByteOrder::kBig),
                            codes::load_unsigned(seek_table.data(), 8, ByteOrder::kBig)};
    if (point.sample > before.sample && point.sample < after.sample &&
        point.offset > before.offset && point.offset < after.offset) {
      (point.sample <= sample ? before : after) = point;
    }
  }
  const auto adopt = [&](const Landmark& point, Landmark& bound) {
    if (point.offset == bound.offset) return;
    input_.seek(point.offset);
    const auto header = read_frame_header(input_.peek(kMaxHeaderBytes), info_.format);
    if (header && timeline.place_of(*header) == point.sample) bound = point;
  };
  adopt(before, low_);
  adopt(after, high_);
}

/// Interpolates, which takes two or three probes in music. Returns false if the numbers prove to
/// be out of order.
bool FrameSeeker::narrow_by_probes(uint64_t sample, const Timeline& timeline) {
  // After these, every other probe bisects, which bounds their number however uneven the audio is.
  constexpr int kTrustedGuesses = 3;
  const uint64_t block = std::max(info_.max_block_size, kMinBlockSize);
  for (int probes = 0; sample - low_.sample > kNearFrames * block; ++probes) {
    const uint64_t bytes = high_.offset - low_.offset;
    if (bytes <= kStepBytes) break;
    // A probe finds the frame after its offset, and too early is better than too late.
    const auto aim = static_cast<double>(sample - low_.sample - 2 * block);
    const double share = probes > kTrustedGuesses && probes % 2 == 0
                             ? 0.5
                             : aim / static_cast<double>(high_.sample - low_.sample);
    const auto guess = static_cast<uint64_t>(share * static_cast<double>(bytes));
    const uint64_t offset = low_.offset + std::clamp<uint64_t>(guess, 1, bytes - 1);
    const std::optional<Landmark> found = probe(offset, timeline);
    if (found && (found->sample <= low_.sample || found->sample >= high_.sample)) return false;
    if (found && found->sample <= sample) {
      low_ = *found;
    } else {
      high_ = {offset, found ? found->sample : high_.sample};
    }
  }
  return true;
}

/// The first plain frame from `offset` on that starts before the upper bound.
std::optional<FrameSeeker::Landmark> FrameSeeker::probe(uint64_t offset, Timeline timeline) {
  constexpr int kMostAttempts = 8;  // Each may scan megabytes, so a flood of headers is given up.
  timeline.jump_to(0);
  input_.seek(offset);
  for (int attempt = 0; attempt < kMostAttempts; ++attempt, input_.skip(1)) {
    const std::optional<FoundHeader> found = next_header(high_.offset);
    if (!found) break;
    if (!find_plain_run(input_, info_.format, timeline, 1).empty()) {
      return Landmark{found->offset, timeline.place_of(found->header)};
    }
  }
  return std::nullopt;
}

}  // namespace mochi::flac
