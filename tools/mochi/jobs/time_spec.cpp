#include "jobs/time_spec.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "audio/edits.h"
#include "system/command_line.h"
#include "system/console.h"

namespace mochi::cli {
namespace {

constexpr uint64_t kBillion = 1'000'000'000;

}  // namespace

TimeSpec::TimeSpec(const std::string& text) : text_(text) {
  std::string_view rest = text;
  if (rest.starts_with('+') || rest.starts_with('-')) {
    sign_ = rest.front();
    rest.remove_prefix(1);
  }
  is_time_ = rest.find_first_of(":.,s") != std::string_view::npos;
  if (rest.ends_with('s')) rest.remove_suffix(1);
  try {
    if (const size_t point = rest.find_first_of(".,"); point != std::string_view::npos) {
      std::string fraction(rest.substr(point + 1));
      if (fraction.find_first_not_of("0123456789") == std::string::npos) fraction.resize(9, '0');
      nanoseconds_ = parse_number(fraction, 0, kBillion - 1, "");
      rest = point == 0 ? "0" : rest.substr(0, point);
    }
    for (size_t colon = 0, fields = 0;
         (colon = rest.find(':')) != std::string_view::npos && fields < 2; ++fields) {
      whole_ = 60 * (whole_ + parse_number(rest.substr(0, colon), 0, 100'000, ""));
      rest.remove_prefix(colon + 1);
    }
    whole_ += parse_number(rest, 0, is_time_ ? kBillion : INT64_MAX, "");
  } catch (const Error&) {
    throw Error(
        ErrorKind::kUsage,
        fmt::format("'{}' is neither a number of samples nor a time such as 1:30.5 or 90s", text));
  }
}

uint64_t TimeSpec::frame(const Description& description, uint64_t skipped) const {
  const uint64_t rate = description.format.rate;
  const uint64_t count =
      is_time_ ? whole_ * rate + (nanoseconds_ * rate + kBillion / 2) / kBillion : whole_;
  if (sign_ != '-') return sign_ == '+' ? skipped + count : count;
  if (!description.frames) {
    throw Error(ErrorKind::kUsage,
                fmt::format("'{}' counts from the end, but the length is unknown", text_));
  }
  return *description.frames - std::min(count, *description.frames);
}

void warn_of_lost_time_reference(const Description& whole, bool writes_tags,
                                 StreamContext& context) {
  if (writes_tags && time_reference(whole.metadata)) return;
  // If tags were not imported, the time reference is only in the kept chunks.
  const auto has_bext = [](ByteView bytes) {
    return as_text(bytes).find("bext") != std::string::npos;
  };
  if (find_tag(whole.metadata, kTimeReferenceKey) ||
      (whole.envelope && (has_bext(whole.envelope->head) || has_bext(whole.envelope->tail)))) {
    context.note(NoteCode::kLostMetadata,
                 "the excerpt has no time reference, though the whole recording has one");
  }
}

std::unique_ptr<AudioReader> cut(std::unique_ptr<AudioReader> reader,
                                 const std::optional<TimeSpec>& skip,
                                 const std::optional<TimeSpec>& until) {
  if (!reader || (!skip && !until)) return reader;
  const Description& description = reader->description();
  const uint64_t first = skip ? skip->frame(description, 0) : 0;
  const std::optional<uint64_t> end =
      until ? std::optional(until->frame(description, first)) : std::nullopt;
  return cut(std::move(reader), first, end,
             (skip && skip->counts_from_end()) || (until && until->counts_from_end()));
}

std::unique_ptr<AudioReader> cut(std::unique_ptr<AudioReader> reader, uint64_t first,
                                 std::optional<uint64_t> end, bool counts_from_end) {
  const Description& description = reader->description();
  if (end && *end < first) throw Error(ErrorKind::kUsage, "--until lies before --skip");
  // Reading on to the end checks the whole stream.
  if (end == description.frames && !description.may_be_longer) end.reset();
  const bool is_in_doubt = counts_from_end && (description.may_be_longer || !description.frames);
  const uint64_t longest = is_in_doubt ? description.expected_frames().value_or(0) : UINT64_MAX;
  // This runs at the start, and again if the audio runs out. Only then is the length certain.
  const auto require_within = [=, has_run_out = false](Description& whole) mutable {
    if (whole.frames > longest) {
      throw Error(ErrorKind::kDamaged,
                  "the range was counted from the end, but the audio is longer than its header "
                  "states; count from the start");
    }
    const bool is_sure = std::exchange(has_run_out, true) || !whole.may_be_longer;
    if (!is_sure || !whole.frames || end.value_or(first) <= *whole.frames) return;
    throw Error(ErrorKind::kUsage,
                fmt::format("{} lies past the end, which is at {} (sample {})",
                            first > *whole.frames ? "--skip" : "--until",
                            time_text(*whole.frames, whole.format.rate), *whole.frames));
  };
  return excerpt(edit(std::move(reader), require_within), first, end, /*reads_to_end=*/is_in_doubt);
}

}  // namespace mochi::cli
