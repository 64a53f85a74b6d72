#include "metadata/cue_lines.h"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "metadata/text.h"

namespace mochi {
namespace {

using Marks = std::span<const std::string_view>;

/// Text pasted from web pages has no-break spaces, and joined files have byte-order marks inside.
constexpr std::string_view kSpaces[] = {" ", "\t", "\u00A0", "\u202F", "\u3000", "\uFEFF"};
/// Word processors curl quotes, and each language pairs them its own way, so any of a kind may open
/// or close.
constexpr std::string_view kDoubleQuotes[] = {"\"", "“", "”", "„", "‟", "«", "»", "＂"};
constexpr std::string_view kSingleQuotes[] = {"'", "‘", "’", "‚", "‹", "›"};

/// The size of the mark that `text` starts with, or 0.
size_t mark_at_start(std::string_view text, Marks marks) {
  const auto found = std::ranges::find_if(marks, [&](auto mark) { return text.starts_with(mark); });
  return found == marks.end() ? 0 : found->size();
}

size_t mark_at_end(std::string_view text, Marks marks) {
  const auto found = std::ranges::find_if(marks, [&](auto mark) { return text.ends_with(mark); });
  return found == marks.end() ? 0 : found->size();
}

std::string_view before_first(std::string_view text, Marks marks) {
  size_t size = 0;
  while (size < text.size() && mark_at_start(text.substr(size), marks) == 0) ++size;
  return text.substr(0, size);
}

std::string_view after_last(std::string_view text, Marks marks) {
  size_t start = text.size();
  while (start > 0 && mark_at_end(text.substr(0, start), marks) == 0) --start;
  return text.substr(start);
}

std::string_view without_outer_spaces(std::string_view text) {
  while (const size_t size = mark_at_start(text, kSpaces)) text.remove_prefix(size);
  while (const size_t size = mark_at_end(text, kSpaces)) text.remove_suffix(size);
  return text;
}

/// Takes the next word off `text`: up to a space, or from one double quote to the next.
std::string_view take_word(std::string_view& text) {
  text = without_outer_spaces(text);
  const size_t opening = mark_at_start(text, kDoubleQuotes);
  const Marks ends = opening > 0 ? Marks(kDoubleQuotes) : Marks(kSpaces);
  const std::string_view word = before_first(text.substr(opening), ends);
  text.remove_prefix(opening + word.size());
  text.remove_prefix(mark_at_start(text, ends));
  return word;
}

/// Whether `inner`, the text between a quote at each end, is of the form `a" and "b`: then the
/// first quote has been closed, and the last opened, within it.
bool joins_two_quotations(std::string_view inner, Marks quotes) {
  const std::string_view first = before_first(inner, quotes);
  const std::string_view last = after_last(inner, quotes);
  if (first.empty() || last.empty() || first.size() == inner.size()) return false;
  std::string_view before_last = inner.substr(0, inner.size() - last.size());
  before_last.remove_suffix(mark_at_end(before_last, quotes));
  return !first.ends_with(' ') && !last.starts_with(' ') && before_last.ends_with(' ');
}

/// What lies between the outer quotes, if `text` is enclosed in a pair. Rippers do not escape the
/// quotes within a title.
std::optional<std::string_view> enclosed_in(std::string_view text) {
  for (const Marks quotes : {Marks(kDoubleQuotes), Marks(kSingleQuotes)}) {
    const size_t opening = mark_at_start(text, quotes);
    const size_t closing = mark_at_end(text.substr(opening), quotes);
    if (opening == 0 || closing == 0) continue;
    const std::string_view inner = text.substr(opening, text.size() - opening - closing);
    if (!joins_two_quotations(inner, quotes)) return without_outer_spaces(inner);
  }
  return std::nullopt;
}

/// A comment can be told from a title only after the closing quote.
std::string_view without_comment(std::string_view text) {
  const std::string_view tail = after_last(text, kDoubleQuotes);
  const std::string_view head = text.substr(0, text.size() - tail.size());
  const bool is_comment = trimmed(tail).starts_with(';') || trimmed(tail).starts_with("//");
  return is_comment && enclosed_in(head) ? head : text;
}

std::string unquoted(std::string_view text) {
  if (const std::optional<std::string_view> inner = enclosed_in(text)) return std::string(*inner);
  const std::string_view rest = text.substr(mark_at_start(text, kDoubleQuotes));
  const bool is_never_closed =
      rest.size() < text.size() && before_first(rest, kDoubleQuotes) == rest;
  std::string plain(is_never_closed ? without_outer_spaces(rest) : text);
  for (const std::string_view space : Marks(kSpaces).subspan(1)) {
    for (size_t at = 0; (at = plain.find(space, at)) != plain.npos; at += space.size()) {
      std::fill_n(&plain[at], space.size(), '\t');
    }
  }
  std::string words;
  for (std::string_view left = plain; !left.empty();) {
    const std::string_view part = take_until(left, "\t");
    if (!part.empty()) words.append(words.empty() ? "" : " ").append(part);
  }
  return words;
}

}  // namespace

Error cue_line_error(size_t line_number, const std::string& cause) {
  return {ErrorKind::kDamaged,
          "line " + std::to_string(line_number) + " of the cue sheet: " + cause};
}

CueLines::CueLines(std::string text) : text_(std::move(text)) {
  // Some tools pad a sheet with NULs, and DOS ended it with Ctrl-Z.
  std::ranges::replace_if(
      text_, [](char code) { return code == '\0' || code == '\x1A'; }, ' ');
}

bool CueLines::next() {
  if (unread_.empty()) return false;
  ++line_number_;
  const size_t end = unread_.find_first_of("\r\n");
  const bool is_crlf = end != std::string_view::npos && unread_.substr(end).starts_with("\r\n");
  line_ = take_until(unread_, "\r\n");
  if (is_crlf) unread_.remove_prefix(1);
  return true;
}

std::string_view CueLines::word() { return take_word(line_); }

std::string CueLines::text() {
  return unquoted(without_comment(without_outer_spaces(std::exchange(line_, {}))));
}

std::pair<std::string, std::string> CueLines::file_name_and_type() {
  constexpr std::string_view kTypes[] = {"WAVE", "WAV", "AIFF",   "FLAC",
                                         "APE",  "MP3", "BINARY", "MOTOROLA"};
  const std::string_view all = without_comment(without_outer_spaces(std::exchange(line_, {})));
  const std::string_view last_word = after_last(after_last(all, kSpaces), kDoubleQuotes);
  const std::string_view name = without_outer_spaces(all.substr(0, all.size() - last_word.size()));
  const std::string type = upper_case(last_word);
  // After a name in quotes, any word is a type, unless it is the end of a name such as “A” b.wav.
  const bool has_type = (!name.empty() && std::ranges::count(kTypes, type) > 0) ||
                        (enclosed_in(name) && type.find('.') == type.npos);
  return {unquoted(has_type ? name : all), has_type ? type : ""};
}

void CueLines::fail(const std::string& cause) const { throw cue_line_error(line_number_, cause); }

uint64_t CueLines::number(std::string_view digits, const std::string& what, uint64_t least,
                          uint64_t most) const {
  const std::optional<uint64_t> value = whole_number(digits);
  if (!value || *value < least || *value > most) {
    fail(what + " must be a number from " + std::to_string(least) + " to " + std::to_string(most) +
         ", not '" + printable(digits.substr(0, 40)) + "'");
  }
  return *value;
}

CueTime CueLines::time(std::string_view text) const {
  constexpr uint32_t kBillion = 1'000'000'000;
  const auto colons = std::ranges::count(text, ':');
  if (colons == 0) return {.frames = number(text, "an INDEX position", 0, INT64_MAX)};
  const uint64_t minutes = number(take_until(text, ":"), "the minutes", 0, 9'999'999);
  const uint64_t seconds = number(take_until(text, colons == 1 ? "." : ":"), "the seconds", 0, 59);
  CueTime time = {.seconds = 60 * minutes + seconds};
  if (colons > 1) {
    time.parts = number(text, "the sectors", 0, kSectorsASecond - 1);
    return time;
  }
  std::string nanoseconds(text);
  nanoseconds.resize(9, '0');
  time.parts = number(nanoseconds, "the fraction", 0, kBillion - 1);
  time.parts_a_second = kBillion;
  return time;
}

}  // namespace mochi
