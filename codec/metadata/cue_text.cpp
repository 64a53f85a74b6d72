// Parses a cue sheet's text. Titles, performers and file names have no place in the block.
#include <algorithm>
#include <optional>
#include <utility>

#include "metadata/charset.h"
#include "metadata/cue_lines.h"
#include "metadata/cue_sheet.h"
#include "metadata/text.h"

namespace mochi {
namespace {

constexpr uint64_t kCdLeadIn = 2 * kFramesASector * kSectorsASecond;
constexpr uint8_t kCdLeadOutTrack = 170;
constexpr uint8_t kOtherLeadOutTrack = 255;
constexpr std::string_view kDigitsAndCapitals = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

bool is_made_of(std::string_view text, char first, char last) {
  return std::all_of(text.begin(), text.end(), [&](char c) { return c >= first && c <= last; });
}

class CueParser {
 public:
  CueParser(std::string text, uint32_t rate, uint64_t frames, bool is_cd)
      : lines_(std::move(text)), rate_(rate), is_cd_(is_cd), last_number_(is_cd ? 99 : 254) {
    sheet_.lead_in = is_cd ? kCdLeadIn : 0;
    lead_out_ = {is_cd ? kCdLeadOutTrack : kOtherLeadOutTrack, frames};
  }

  CueSheet parse() {
    while (lines_.next()) read_line();
    if (sheet_.tracks.empty()) {
      throw Error(ErrorKind::kDamaged,
                  "the cue sheet has no TRACK; check that it is the right file");
    }
    require_index();
    sheet_.is_cd = is_cd_ && lead_out_.offset % kFramesASector == 0 &&
                   lead_out_.number == kCdLeadOutTrack && sheet_.lead_in >= kCdLeadIn &&
                   sheet_.lead_in % kFramesASector == 0;
    if (!sheet_.is_cd) lead_out_.number = kOtherLeadOutTrack;  // RFC 9639, section 8.7.
    sheet_.tracks.push_back(lead_out_);
    return std::move(sheet_);
  }

 private:
  void read_line() {
    const std::string command = upper_case(lines_.word());
    if (command == "CATALOG") read_catalog();
    if (command == "TRACK") read_track();
    if (command == "FLAGS") read_flags();
    if (command == "ISRC") read_isrc();
    if (command == "INDEX") read_index();
    if (command == "REM") read_remark();
  }

  void read_catalog() {
    const std::string_view catalog = lines_.word();
    if (is_cd_ && (catalog.size() != 13 || !is_made_of(catalog, '0', '9'))) {
      lines_.fail("a CD's CATALOG must have 13 digits; correct the line or remove it");
    }
    if (catalog.size() > 128 || !is_made_of(catalog, ' ', '~')) {
      lines_.fail("CATALOG must be at most 128 ASCII characters; correct the line or remove it");
    }
    sheet_.catalog = catalog;
  }

  void read_track() {
    require_index();
    const auto track = static_cast<uint8_t>(lines_.number(lines_.word(), "TRACK", 1, last_number_));
    if (is_cd_ && !sheet_.tracks.empty() && track != sheet_.tracks.back().number + 1) {
      lines_.fail("a CD's TRACK numbers must go up by one");
    }
    for (const CueTrack& earlier : sheet_.tracks) {
      if (earlier.number == track) lines_.fail("there is already a TRACK of this number");
    }
    const std::string type = upper_case(lines_.word());
    if (type.empty()) lines_.fail("TRACK needs a type after its number, such as AUDIO");
    sheet_.tracks.push_back({.number = track, .is_audio = type == "AUDIO"});
  }

  void read_flags() {
    CueTrack& track = current_track();
    while (!lines_.at_line_end()) track.has_pre_emphasis |= upper_case(lines_.word()) == "PRE";
  }

  void read_isrc() {
    std::string isrc = upper_case(lines_.word());
    std::erase(isrc, '-');
    if (isrc.size() != 12 || isrc.find_first_not_of(kDigitsAndCapitals) != std::string::npos) {
      lines_.fail("ISRC must have 12 letters and digits; correct the line or remove it");
    }
    current_track().isrc = isrc;
  }

  void read_index() {
    CueTrack& track = current_track();
    const auto index = static_cast<uint8_t>(lines_.number(lines_.word(), "INDEX", 0, last_number_));
    if (track.indexes.empty() ? index > 1 : index != track.indexes.back().number + 1) {
      lines_.fail("INDEX numbers must start at 0 or 1 and go up by one");
    }
    const uint64_t position = read_time(lines_.word());
    if (is_cd_ && !last_position_ && position != 0) {
      lines_.fail("a CD's first INDEX must be at 00:00:00");
    }
    // Rippers write a pregap of no length as INDEX 00 and INDEX 01 at one time.
    const bool may_coincide = !is_cd_ || (index == 1 && !track.indexes.empty());
    if (last_position_ && position < *last_position_ + (may_coincide ? 0 : 1)) {
      lines_.fail("INDEX times must increase; a sheet for several files does not fit one");
    }
    last_position_ = position;
    if (track.indexes.empty()) track.offset = position;
    track.indexes.push_back({index, position - track.offset});
  }

  uint64_t read_time(std::string_view time) const {
    if (is_cd_ && std::ranges::count(time, ':') != 2) {
      lines_.fail("a CD's INDEX time must have the form MM:SS:FF");
    }
    return lines_.time(time).frames_at(rate_);
  }

  /// metaflac exports the lead-in and lead-out as remarks, since cue sheets have no command for
  /// them.
  void read_remark() {
    const std::string subject = upper_case(lines_.word());
    if (subject == "FLAC__LEAD-IN") {
      sheet_.lead_in = lines_.number(lines_.word(), "the lead-in", 0, INT64_MAX);
    }
    if (subject == "FLAC__LEAD-OUT") {
      lead_out_.number =
          lines_.number(lines_.word(), "the lead-out's track", 1, kOtherLeadOutTrack);
      if (lines_.number(lines_.word(), "the lead-out", 0, INT64_MAX) != lead_out_.offset) {
        lines_.fail(
            "the lead-out is not at the end of this audio; check that the two belong together");
      }
    }
  }

  CueTrack& current_track() {
    if (sheet_.tracks.empty()) lines_.fail("this line must come after a TRACK");
    return sheet_.tracks.back();
  }

  void require_index() const {
    if (sheet_.tracks.empty()) return;
    const CueTrack& track = sheet_.tracks.back();
    if (std::ranges::count(track.indexes, 1, &CueIndex::number) == 0) {
      lines_.fail("TRACK " + std::to_string(track.number) +
                  " has no INDEX 01, which says where it starts");
    }
  }

  CueLines lines_;
  uint32_t rate_;
  bool is_cd_;
  uint64_t last_number_;  // The highest number that a track or an index may have.
  CueSheet sheet_;
  CueTrack lead_out_;
  std::optional<uint64_t> last_position_;
};

}  // namespace

CueSheet parse_cue_sheet(std::string_view text, uint32_t rate, uint64_t frames, bool is_cd,
                         const std::string& charset) {
  // A guess at the code page is not worth a note: all that the block keeps is ASCII.
  return CueParser(decode_text_file(text, charset).text, rate, frames, is_cd).parse();
}

}  // namespace mochi
