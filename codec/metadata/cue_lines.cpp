#include "metadata/cue_lines.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "metadata/text.h"

namespace mochi {
namespace {

/// Text pasted from web pages has no-break spaces, and joined files have byte-order marks inside.
/// Within quotes, they belong to the title or the name.
std::string with_plain_spaces(std::string text) {
  using namespace std::string_view_literals;
  bool is_quoted = false;
  for (size_t at = 0; at < text.size(); ++at) {
    is_quoted = text[at] == '"' ? !is_quoted : is_quoted && text[at] != '\r' && text[at] != '\n';
    if (text[at] == '\0' || text[at] == '\x1A') text[at] = ' ';
    for (const std::string_view space : {"\xC2\xA0"sv, "\xE3\x80\x80"sv, "\xEF\xBB\xBF"sv}) {
      if (!is_quoted && std::string_view(text).substr(at).starts_with(space)) {
        std::fill_n(&text[at], space.size(), '\t');
      }
    }
  }
  return text;
}

}  // namespace

Error cue_line_error(size_t line_number, const std::string& cause) {
  return {ErrorKind::kDamaged,
          "line " + std::to_string(line_number) + " of the cue sheet: " + cause};
}

CueLines::CueLines(std::string text) : text_(with_plain_spaces(std::move(text))) {}

bool CueLines::next() {
  if (unread_.empty()) return false;
  ++line_number_;
  const size_t end = unread_.find_first_of("\r\n");
  const bool is_crlf = end != std::string_view::npos && unread_.substr(end).starts_with("\r\n");
  line_ = take_until(unread_, "\r\n");
  if (is_crlf) unread_.remove_prefix(1);
  return true;
}

std::string_view CueLines::word() {
  line_.remove_prefix(std::min(line_.find_first_not_of(" \t"), line_.size()));
  if (!line_.starts_with('"')) return take_until(line_, " \t");
  line_.remove_prefix(1);
  return take_until(line_, "\"");
}

std::string_view CueLines::rest() { return trimmed(std::exchange(line_, {})); }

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
