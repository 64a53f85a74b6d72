#include "flac_compat/options/seek_points.h"

#include <algorithm>

#include "flac_compat/options/range.h"
#include "system/command_line.h"

namespace mochi::cli::flac_compat {
namespace {

constexpr double kDefaultInterval = 10;
/// The most points from one option, so that a fine spacing or a false length cannot exhaust memory.
constexpr uint64_t kMostPoints = 32768;

void add_evenly(SeekPlan& plan, uint64_t count, uint64_t length) {
  count = std::min(count, kMostPoints);
  for (uint64_t i = 0; i < count; ++i) {
    plan.samples.push_back(length / count * i + length % count * i / count);
  }
}

void add_spaced(SeekPlan& plan, double interval, uint64_t length) {
  const uint64_t step = std::max(static_cast<uint64_t>(interval), length / kMostPoints + 1);
  for (uint64_t sample = 0; sample < length; sample += step) plan.samples.push_back(sample);
}

}  // namespace

void SeekPoints::add(std::string_view text) {
  is_default_ = false;
  const std::string_view number = text.substr(0, text.size() - 1);
  const std::optional<double> seconds = text.ends_with('s') ? parse_seconds(number) : std::nullopt;
  if (text == "-") {
    clear();
  } else if (text == "X") {
    ++fixed_.placeholders;
  } else if (text.ends_with('x')) {
    counts_.push_back(parse_number(number, 0, UINT32_MAX, "the count"));
  } else if (!seconds) {
    fixed_.samples.push_back(parse_number(text, 0, INT64_MAX, "a point that is not X, #x or #s"));
  } else if (*seconds > 0) {
    intervals_.push_back(*seconds);
  }
}

void SeekPoints::clear() {
  is_default_ = false;
  fixed_ = {};
  counts_.clear();
  intervals_.clear();
}

std::optional<SeekPlan> SeekPoints::plan(const Description& description,
                                         const CueSheet& cues) const {
  SeekPlan plan = fixed_;
  for (const CueTrack& track : cues.tracks) {
    for (const CueIndex& index : track.indexes) {
      if (follows_cues_) plan.samples.push_back(track.offset + index.offset);
    }
  }
  if (is_default_ && plan.samples.empty() && cues.tracks.empty()) return std::nullopt;

  const std::optional<uint64_t> length = description.expected_frames();
  if (!length) return counts_.empty() && intervals_.empty() ? std::optional(plan) : std::nullopt;
  const uint32_t rate = description.format.rate;
  if (is_default_) add_spaced(plan, kDefaultInterval * rate, *length);
  for (const double seconds : intervals_) add_spaced(plan, seconds * rate, *length);
  for (const uint64_t count : counts_) add_evenly(plan, count, *length);
  std::erase_if(plan.samples, [&](uint64_t sample) { return sample >= *length; });
  return plan;
}

}  // namespace mochi::cli::flac_compat
