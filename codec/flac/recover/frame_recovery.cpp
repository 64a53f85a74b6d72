#include "flac/recover/frame_recovery.h"

#include <algorithm>

namespace mochi::flac {
namespace {

/// How far to look for the frames that explain an odd number.
constexpr uint64_t kLookAround = uint64_t{1} << 20;

/// A few bytes must not ask for days of silence. Any file may have six minutes at the rate of a CD,
constexpr uint64_t kFreeSilence = uint64_t{1} << 24;
/// and this many samples for each byte, which is more than frames of silence hold.
constexpr uint64_t kSilencePerByte = 1024;

}  // namespace

bool FrameRecovery::starts_again(const FrameHeader& header) {
  const uint64_t position = timeline_.position();
  const uint64_t place = header.number == 0 ? 0 : timeline_.place_of(header);
  if (place >= position) return false;
  // With no length to keep to, audio is worth more than the timing.
  if (stated_rest() == 0) return true;
  // A pipe cannot show how it ends. There, a short step back is a repeat.
  if (!input_.size()) return place < position / 2;
  if (!seeker_.ends_at_stated_length(timeline_)) return true;
  if (header.number != 0) return false;
  const std::optional<NextRun> next = peek_next_run();
  return !next || next->place < position;
}

std::optional<uint64_t> FrameRecovery::pass_damage(uint64_t from) {
  const uint64_t position = timeline_.position();
  while (const std::optional<Frame> frame = search_.next(input_, info_.format)) {
    const FrameHeader& header = frame->header;
    const bool has_format = header.has_format(info_.format);
    // A whole file of another format is no damage to pass over. The reader refuses it.
    if (!has_format && header.number == 0 && position > 0) return 0;
    const bool is_sound = has_format && FrameSamples().decode(*frame) == FrameFault::kNone;
    if (is_sound && !is_stray(header, from) && starts_again(header)) {
      return restart_with(header, from);
    }
    const uint64_t place = timeline_.place_of(header);
    if (!is_sound || place < position) {
      input_.skip(frame->size);
      continue;
    }
    // A run that jumps ahead is misplaced if the next one comes back into the gap.
    const std::optional<NextRun> next = place > position ? peek_next_run() : std::nullopt;
    if (next && next->place >= position && next->place < place) {
      input_.seek(next->offset);
      continue;
    }
    if (position == 0 && starts_excerpt(place)) {
      timeline_.start_with(header);
      return 0;
    }
    const bool is_within_length = stated_rest() == 0 || place <= info_.samples;
    return is_within_length ? grant_silence(place - position) : 0;
  }
  if (input_.expects_more()) return std::nullopt;
  return damaged_end(from).could_have_held(stated_rest()) ? grant_silence(stated_rest()) : 0;
}

/// After damage within the stated length, an early frame is a misplaced copy, and no new part,
/// unless the damage could have held the frames before it.
bool FrameRecovery::is_stray(const FrameHeader& header, uint64_t from) const {
  const DamagedEnd damage = damaged_end(from);
  return stated_rest() > 0 && damage.damaged_bytes > 0 &&
         !damage.could_have_held(timeline_.numbering().first_sample(header));
}

/// Whether the first sound frame, which its number puts at `place`, lies so near the header that
/// the frames before it cannot have been overwritten. They were cut away, and no silence is due.
bool FrameRecovery::starts_excerpt(uint64_t place) const {
  constexpr uint32_t kSmallestFrameBytes = 10;
  const uint64_t frames_before = place / std::max(info_.max_block_size, 1u);
  const uint64_t least_bytes = frames_before * std::max(info_.min_frame_size, kSmallestFrameBytes);
  return !follows_damage_ && input_.position() - start_ < least_bytes;
}

/// Where the numbers next break off, if that is near and the input can come back from there.
std::optional<FrameRecovery::NextRun> FrameRecovery::peek_next_run() {
  if (!input_.size()) return std::nullopt;
  const uint64_t start = input_.position();
  std::optional<NextRun> next;
  std::optional<FrameHeader> last;
  while (const std::optional<Frame> frame =
             search_.next(input_, info_.format, start + kLookAround)) {
    if (last && !timeline_.numbering().follows(*last, frame->header)) {
      next = {input_.position(), timeline_.place_of(frame->header)};
      break;
    }
    last = frame->header;
    input_.skip(frame->size);
  }
  input_.seek(start);
  return next;
}

/// Damage at a joint may have cost the end of one part and the start of the next.
uint64_t FrameRecovery::restart_with(const FrameHeader& header, uint64_t from) {
  const DamagedEnd damage = damaged_end(from);
  const uint64_t lost_start = timeline_.numbering().first_sample(header);
  uint64_t gap = 0;
  for (const uint64_t lost : {lost_start, lost_start + stated_rest()}) {
    if (damage.damaged_bytes > 0 && damage.could_have_held(lost)) gap = lost;
  }
  gap = grant_silence(gap);
  timeline_.restart_with(header, gap);
  return gap;
}

DamagedEnd FrameRecovery::damaged_end(uint64_t from) const {
  return {.frames_before = timeline_.position(),
          .bytes_before = from - start_,
          .damaged_bytes = input_.position() - from,
          .block_frames = info_.max_block_size};
}

/// How many more samples STREAMINFO promises.
uint64_t FrameRecovery::stated_rest() const {
  return info_.samples - std::min(info_.samples, timeline_.position());
}

/// Gives 0 for a gap that cannot be real.
uint64_t FrameRecovery::grant_silence(uint64_t samples) {
  const uint64_t allowance = kFreeSilence + kSilencePerByte * (input_.position() - start_);
  if (silence_granted_ + samples > allowance) return 0;
  silence_granted_ += samples;
  return samples;
}

}  // namespace mochi::flac
