#include "flac_compat/options/range.h"

#include <algorithm>
#include <cstdlib>

#include "flac_compat/options/usage.h"
#include "metadata/cue_sheet.h"
#include "system/command_line.h"

namespace mochi::cli::flac_compat {
namespace {

std::optional<CueRange::Place> parse_place(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const size_t dot = text.find('.');
  refuse_if(dot == std::string_view::npos, "a cue point is TRACK.INDEX, such as 9.1");
  return CueRange::Place(parse_number(text.substr(0, dot), 0, UINT32_MAX, "the track"),
                         parse_number(text.substr(dot + 1), 0, UINT32_MAX, "the index"));
}

/// A place that the sheet lacks widens the span to the next one that it has.
Span span_of_cues(const CueRange& range, const Metadata& metadata) {
  Span span;
  const auto block = std::ranges::find(metadata.blocks, BlockType::kCueSheet, &Block::type);
  if (block == metadata.blocks.end()) return span;
  const CueSheet sheet = read_cue_sheet(block->body);
  for (const CueTrack& track : sheet.tracks) {
    for (const CueIndex& index : track.indexes) {
      const CueRange::Place place(track.number, index.number);
      if (range.from && place <= *range.from) span.first = track.offset + index.offset;
      if (range.to && place >= *range.to && !span.end) span.end = track.offset + index.offset;
    }
  }
  return span;
}

Span span_of_points(const Range& range, const Description& description) {
  const uint32_t rate = description.format.rate;
  const uint64_t first = range.skip ? range.skip->frames(rate) : 0;
  if (!range.until) return {first};
  const uint64_t count = range.until->frames(rate);
  if (range.until->sign() == 0) return {first, count};
  if (count == 0) return {first};  // To flac, +0 is the end just as -0 is.
  if (range.until->sign() == '+') return {first, first + count};
  const uint64_t length = description.expected_frames().value_or(0);
  refuse_if(length == 0, "--until counts from the end, but the length is unknown");
  return {first, length - std::min(count, length), /*counts_from_end=*/true};
}

}  // namespace

std::optional<double> parse_seconds(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789.") != std::string_view::npos) {
    return std::nullopt;
  }
  const std::string digits(text);
  char* end = nullptr;
  const double seconds = std::strtod(digits.c_str(), &end);  // The locale is always "C".
  return *end == '\0' && seconds < 1e9 ? std::optional(seconds) : std::nullopt;
}

Point::Point(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('-')) {
    sign_ = text.front();
    text.remove_prefix(1);
  }
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    samples_ = parse_number(text, 0, INT64_MAX, "a point that is not MM:SS.SS");
    return;
  }
  const uint64_t minutes = parse_number(text.substr(0, colon), 0, 10'000'000, "the minutes");
  const std::optional<double> seconds = parse_seconds(text.substr(colon + 1));
  if (!seconds) throw Error(ErrorKind::kUsage, "a time is MM:SS.SS, such as 1:30.5");
  seconds_ = 60 * static_cast<double>(minutes) + *seconds;
}

uint64_t Point::frames(uint32_t rate) const {
  return samples_ + static_cast<uint64_t>(seconds_ * rate);
}

CueRange::CueRange(std::string_view text) {
  const size_t dash = text.find('-');
  from = parse_place(text.substr(0, dash));
  if (dash != std::string_view::npos) to = parse_place(text.substr(dash + 1));
}

Span span_of(const Range& range, const Description& description) {
  Span span = range.cue ? span_of_cues(*range.cue, description.metadata)
                        : span_of_points(range, description);
  refuse_if(span.end && *span.end <= span.first,
            "the end that was asked for is not after the start");
  if (span.end == description.frames && !description.may_be_longer) span.end.reset();
  return span;
}

}  // namespace mochi::cli::flac_compat
