#include "flac/decode/frame_seeker.h"

#include <algorithm>
#include <utility>

namespace mochi::flac {
namespace {

/// Passing over this many frames, or bytes, costs about as much as one more probe.
constexpr uint64_t kNearFrames = 3;
constexpr uint64_t kNearBytes = uint64_t{16} << 10;

bool lies_between(const Landmark& first, const Landmark& middle, const Landmark& last) {
  return first.sample < middle.sample && middle.sample < last.sample;
}

double bytes_per_sample(const Landmark& first, const Landmark& last) {
  return static_cast<double>(last.offset - first.offset) /
         static_cast<double>(last.sample - first.sample);
}

SampleSearch::Placer placer_of(const Timeline& timeline) {
  return [&timeline](const FrameHeader& header) { return timeline.place_of(header); };
}

}  // namespace

SampleSearch::SampleSearch(FrameLocator& locator, Placer place_of, uint32_t block_size,
                           uint64_t sample, const Landmark& low, const Landmark& high)
    : locator_(locator),
      place_of_(std::move(place_of)),
      block_size_(std::max(block_size, kMinBlockSize)),
      sample_(sample),
      low_(low),
      high_(high) {}

void SampleSearch::narrow_by_table(std::span<const SeekPoint> points) {
  const uint64_t start = locator_.extent().value_or(Extent()).offset;
  Landmark before = low_;
  Landmark after = high_;
  for (const SeekPoint& stated : points) {
    const Landmark point = {start + stated.offset, stated.sample};
    if (lies_between(before, point, after) && point.offset > before.offset &&
        point.offset < after.offset) {
      (point.sample <= sample_ ? before : after) = point;
    }
  }
  const auto adopt = [&](const Landmark& point, Landmark& bound) {
    if (point.offset == bound.offset) return;
    const std::optional<LocatedFrame> frame = locator_.first_from(point.offset, point.offset + 1);
    if (frame && place_of_(frame->header) == point.sample) bound = point;
  };
  adopt(after, high_);
  adopt(before, low_);
}

/// Interpolates, which takes two or three probes in music.
bool SampleSearch::narrow_by_probes() {
  // After these, every other probe bisects, which bounds their number however uneven the audio is.
  constexpr int kTrustedGuesses = 3;
  for (int probes = 0; sample_ - low_.sample > kNearFrames * block_size_; ++probes) {
    const Landmark low = low_;
    const Landmark high = high_;
    if (high.offset <= low.offset + kNearBytes) break;
    const uint64_t bytes = high.offset - low.offset;
    // A probe finds the frame after its offset, and too early is better than too late.
    const auto aim = static_cast<double>(sample_ - low.sample - 2 * block_size_);
    const double share = probes > kTrustedGuesses && probes % 2 == 0
                             ? 0.5
                             : aim / static_cast<double>(high.sample - low.sample);
    const auto guess = static_cast<uint64_t>(share * static_cast<double>(bytes));
    const uint64_t offset = low.offset + std::clamp<uint64_t>(guess, 1, bytes - 1);
    const std::optional<Landmark> found = probe(offset, high.offset);
    if (found && !lies_between(low, *found, high)) return false;
    if (!found || found->sample > sample_) high_.offset = offset;
  }
  return true;
}

/// Only reading every frame could rule a joint out. This cuts the span into pieces, each a quarter
/// of the one after it so that a small first part shows too, and examines those.
bool SampleSearch::finds_joint(const Landmark& first, Landmark last) {
  while (last.offset > first.offset) {
    const auto cut = probe(first.offset + (last.offset - first.offset) / 4 + 1, last.offset);
    if (!cut) break;
    if (!lies_between(first, *cut, last) || finds_joint_by_density(*cut, last)) return true;
    last = *cut;
  }
  return false;
}

/// A span with a joint holds more frames than its numbers tell, and so more bytes than the frames
/// in it explain. The denser half of it is the one with the joint, until numbers go back.
bool SampleSearch::finds_joint_by_density(Landmark first, Landmark last) {
  constexpr double kTolerance = 1.2;
  double explained = first.bytes_per_sample;
  while (bytes_per_sample(first, last) > kTolerance * explained) {
    const uint64_t offset = first.offset + (last.offset - first.offset) / 2 + 1;
    std::optional<Landmark> middle = probe(offset, last.offset);
    if (!middle) middle = probe(first.offset + 1, last.offset);
    if (!middle) break;
    if (!lies_between(first, *middle, last)) return true;
    const bool is_early = bytes_per_sample(first, *middle) > bytes_per_sample(*middle, last);
    (is_early ? last : first) = *middle;
    explained = middle->bytes_per_sample;
  }
  return false;
}

/// Whatever a probe is for, its landmark may also be nearer to the sample.
std::optional<Landmark> SampleSearch::probe(uint64_t offset, uint64_t limit) {
  const std::optional<LocatedFrame> frame = locator_.first_from(offset, limit);
  if (!frame) return std::nullopt;
  const Landmark found = {frame->offset, place_of_(frame->header),
                          static_cast<double>(frame->size) / frame->header.block_size};
  if (lies_between(low_, found, high_) && found.offset > low_.offset &&
      found.offset < high_.offset) {
    (found.sample <= sample_ ? low_ : high_) = found;
  }
  return found;
}

std::optional<uint64_t> FrameSeeker::length_by_numbers(const Timeline& timeline) {
  if (!locator_.here()) return std::nullopt;
  const std::optional<LocatedFrame>& last = last_frame();
  return last ? std::optional(timeline.end_of(last->header)) : std::nullopt;
}

bool FrameSeeker::is_one_run(const Timeline& timeline) {
  const std::optional<Extent> frames = locator_.extent();
  const std::optional<uint64_t> here = locator_.here();
  const std::optional<LocatedFrame>& last = last_frame();
  if (!frames || !here || !last) return false;
  const Landmark first = {frames->offset, 0};
  const Landmark end = {last->offset, timeline.place_of(last->header)};
  const bool has_joint =
      SampleSearch(locator_, placer_of(timeline), 0, 0, first, end).finds_joint(first, end);
  locator_.go_to(*here);
  numbers_ = has_joint ? Numbers::kGoBack : Numbers::kCountUp;
  return !has_joint;
}

void FrameSeeker::jump_towards(uint64_t sample, std::span<const SeekPoint> hints,
                               Timeline& timeline) {
  const bool is_near = sample - timeline.position() <= kNearFrames * info_.max_block_size;
  const std::optional<Extent> frames = locator_.extent();
  if (is_near || !frames || numbers_ == Numbers::kGoBack || timeline.has_restarted()) return;
  // Numbers that start again somewhere fall short of the stated length, unless that is the length
  // of the last part too.
  const std::optional<uint64_t> length = length_by_numbers(timeline);
  const bool falls_short = length && *length < info_.samples;
  const bool goes_on =
      length && info_.samples != 0 && *length > info_.samples + info_.max_block_size;
  const std::optional<LocatedFrame>& last = last_frame();
  if (!last || falls_short || goes_on) return;

  const std::optional<uint64_t> here = locator_.here();
  const Landmark first = {frames->offset, 0};
  const Landmark low = here ? Landmark{*here, timeline.position()} : first;
  const Landmark end = {last->offset, timeline.place_of(last->header)};
  if (end.sample <= low.sample || end.offset <= low.offset) return;
  SampleSearch search(locator_, placer_of(timeline), info_.max_block_size,
                      std::min(sample, end.sample - 1), low, end);
  search.narrow_by_table(hints);
  // The table describes the first part, so no other can lie before one of its points.
  if (numbers_ == Numbers::kUntested && search.high().offset == end.offset) {
    const Landmark from = search.low().offset == low.offset ? first : search.low();
    numbers_ = search.finds_joint(from, end) ? Numbers::kGoBack : Numbers::kCountUp;
  }
  if (numbers_ != Numbers::kGoBack && !search.narrow_by_probes()) numbers_ = Numbers::kGoBack;

  if (numbers_ != Numbers::kGoBack && search.low().sample > timeline.position()) {
    locator_.go_to(search.low().offset);
    timeline.jump_to(search.low().sample);
  } else if (here) {
    locator_.go_to(*here);
  }
}

const std::optional<LocatedFrame>& FrameSeeker::last_frame() {
  if (!std::exchange(has_read_end_, true)) last_frame_ = locator_.last();
  return last_frame_;
}

}  // namespace mochi::flac
