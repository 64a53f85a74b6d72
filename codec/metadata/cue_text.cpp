// Parses a cue sheet's text. Titles, performers and file names have no place in the block.
#include <algorithm>
#include <optional>

#include "metadata/charset.h"
#include "metadata/cue_sheet.h"
#include "metadata/text.h"

namespace mochi {
namespace {

constexpr uint64_t kSectorsASecond = 75;
constexpr uint64_t kFramesASector = 588;
constexpr uint64_t kCdLeadIn = 2 * kSectorsASecond * kFramesASector;
constexpr uint8_t kCdLeadOutTrack = 170;
constexpr uint8_t kOtherLeadOutTrack = 255;

bool is_made_of(std::string_view text, char first, char last) {
  return std::all_of(text.begin(), text.end(), [&](char c) { return c >= first && c <= last; });
}

/// Text pasted from web pages has no-break spaces, and joined files have byte-order marks inside.
std::string with_plain_spaces(std::string text) {
  for (const std::string_view space : {"\xC2\xA0", "\xE3\x80\x80", "\xEF\xBB\xBF", "\x1A"}) {
    for (size_t at = 0; (at = text.find(space, at)) != std::string::npos; at += space.size()) {
      std::fill_n(&text[at], space.size(), ' ');
    }
  }
  return text;
}

class CueParser {
 public:
  CueParser(uint32_t rate, uint64_t frames, bool is_cd)
      : rate_(rate), is_cd_(is_cd), last_number_(is_cd ? 99 : 254) {
    sheet_.lead_in = is_cd ? kCdLeadIn : 0;
    lead_out_ = {is_cd ? kCdLeadOutTrack : kOtherLeadOutTrack, frames};
  }

  CueSheet parse(std::string_view text) {
    while (!text.empty()) {
      ++line_number_;
      const size_t end = text.find_first_of("\r\n");
      const bool is_crlf = end != std::string_view::npos && text.substr(end).starts_with("\r\n");
      line_ = take_until(text, "\r\n");
      if (is_crlf) text.remove_prefix(1);
      read_line();
    }
    if (sheet_.tracks.empty()) {
      throw Error(ErrorKind::kDamaged,
                  "the cue sheet has no TRACK; check that it is the right file");
    }
    require_index();
    sheet_.is_cd = is_cd_ && lead_out_.offset % kFramesASector == 0 &&
                   lead_out_.number == kCdLeadOutTrack && sheet_.lead_in >= kCdLeadIn &&
                   sheet_.lead_in % kFramesASector == 0;
    sheet_.tracks.push_back(lead_out_);
    return std::move(sheet_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(ErrorKind::kDamaged,
                "line " + std::to_string(line_number_) + " of the cue sheet: " + cause);
  }

  /// The next word of the line, without quotes; empty at its end.
  std::string_view word() {
    line_.remove_prefix(std::min(line_.find_first_not_of(" \t"), line_.size()));
    if (!line_.starts_with('"')) return take_until(line_, " \t");
    line_.remove_prefix(1);
    return take_until(line_, "\"");
  }

  uint64_t number(std::string_view digits, const std::string& what, uint64_t least,
                  uint64_t most) const {
    const std::optional<uint64_t> value = whole_number(digits);
    if (!value || *value < least || *value > most) {
      fail(what + " must be a number from " + std::to_string(least) + " to " +
           std::to_string(most) + ", not '" + printable(digits.substr(0, 40)) + "'");
    }
    return *value;
  }

  void read_line() {
    const std::string command = upper_case(word());
    if (command == "CATALOG") read_catalog();
    if (command == "TRACK") read_track();
    if (command == "FLAGS") read_flags();
    if (command == "ISRC") read_isrc();
    if (command == "INDEX") read_index();
    if (command == "REM") read_remark();
  }

  void read_catalog() {
    const std::string_view catalog = word();
    if (is_cd_ && (catalog.size() != 13 || !is_made_of(catalog, '0', '9'))) {
      fail("a CD's CATALOG must have 13 digits; correct the line or remove it");
    }
    if (catalog.size() > 128 || !is_made_of(catalog, ' ', '~')) {
      fail("CATALOG must be at most 128 ASCII characters; correct the line or remove it");
    }
    sheet_.catalog = catalog;
  }

  void read_track() {
    require_index();
    const auto track = static_cast<uint8_t>(number(word(), "TRACK", 1, last_number_));
    if (is_cd_ && !sheet_.tracks.empty() && track != sheet_.tracks.back().number + 1) {
      fail("a CD's TRACK numbers must go up by one");
    }
    for (const CueTrack& earlier : sheet_.tracks) {
      if (earlier.number == track) fail("there is already a TRACK of this number");
    }
    const std::string type = upper_case(word());
    if (type.empty()) fail("TRACK needs a type after its number, such as AUDIO");
    sheet_.tracks.push_back({.number = track, .is_audio = type == "AUDIO"});
  }

  void read_flags() {
    CueTrack& track = current_track();
    while (!line_.empty()) track.has_pre_emphasis |= upper_case(word()) == "PRE";
  }

  void read_isrc() {
    std::string isrc = upper_case(word());
    std::erase(isrc, '-');
    if (isrc.size() != 12 || !is_made_of(isrc, '0', 'Z')) {
      fail("ISRC must have 12 letters and digits; correct the line or remove it");
    }
    current_track().isrc = isrc;
  }

  void read_index() {
    CueTrack& track = current_track();
    const auto index = static_cast<uint8_t>(number(word(), "INDEX", 0, last_number_));
    if (track.indexes.empty() ? index > 1 : index != track.indexes.back().number + 1) {
      fail("INDEX numbers must start at 0 or 1 and go up by one");
    }
    const uint64_t position = read_time(word());
    if (is_cd_ && !last_position_ && position != 0) fail("a CD's first INDEX must be at 00:00:00");
    // Rippers write a pregap of no length as INDEX 00 and INDEX 01 at one time.
    const bool may_coincide = !is_cd_ || (index == 1 && !track.indexes.empty());
    if (last_position_ && position < *last_position_ + (may_coincide ? 0 : 1)) {
      fail("INDEX times must increase; a sheet for several files does not fit one");
    }
    last_position_ = position;
    if (track.indexes.empty()) track.offset = position;
    track.indexes.push_back({index, position - track.offset});
  }

  /// MM:SS:FF, in sectors; beyond CDs also MM:SS.SS and a count of frames.
  uint64_t read_time(std::string_view time) const {
    const auto colons = std::count(time.begin(), time.end(), ':');
    if (is_cd_ && colons != 2) fail("a CD's INDEX time must have the form MM:SS:FF");
    if (colons == 0) return number(time, "an INDEX position", 0, INT64_MAX);
    const uint64_t minutes = number(take_until(time, ":"), "the minutes", 0, 9'999'999);
    const uint64_t seconds =
        number(take_until(time, colons == 1 ? "." : ":"), "the seconds", 0, 59);
    const uint64_t whole = (60 * minutes + seconds) * rate_;
    if (colons > 1) {
      return whole + number(time, "the sectors", 0, kSectorsASecond - 1) * rate_ / kSectorsASecond;
    }
    std::string nanoseconds(time);
    nanoseconds.resize(9, '0');
    return whole + number(nanoseconds, "the fraction", 0, 999'999'999) * rate_ / 1'000'000'000;
  }

  /// metaflac exports what the text has no command for as remarks.
  void read_remark() {
    const std::string subject = upper_case(word());
    if (subject == "FLAC__LEAD-IN") sheet_.lead_in = number(word(), "the lead-in", 0, INT64_MAX);
    if (subject == "FLAC__LEAD-OUT") {
      lead_out_.number = number(word(), "the lead-out's track", 1, kOtherLeadOutTrack);
      if (number(word(), "the lead-out", 0, INT64_MAX) != lead_out_.offset) {
        fail("the lead-out is not at the end of this audio; check that the two belong together");
      }
    }
  }

  CueTrack& current_track() {
    if (sheet_.tracks.empty()) fail("this line must come after a TRACK");
    return sheet_.tracks.back();
  }

  void require_index() const {
    if (sheet_.tracks.empty()) return;
    const CueTrack& track = sheet_.tracks.back();
    if (std::ranges::count(track.indexes, 1, &CueIndex::number) == 0) {
      fail("TRACK " + std::to_string(track.number) +
           " has no INDEX 01, which says where it starts");
    }
  }

  uint32_t rate_;
  bool is_cd_;
  uint64_t last_number_;  // Of a track or an index.
  CueSheet sheet_;
  CueTrack lead_out_;
  std::optional<uint64_t> last_position_;
  size_t line_number_ = 0;
  std::string_view line_;  // What is left of it.
};

}  // namespace

CueSheet parse_cue_sheet(std::string_view text, uint32_t rate, uint64_t frames, bool is_cd,
                         const std::string& charset) {
  // A guess at the code page is not worth a note: all that the block keeps is ASCII.
  return CueParser(rate, frames, is_cd)
      .parse(with_plain_spaces(decode_text_file(text, charset).text));
}

}  // namespace mochi
