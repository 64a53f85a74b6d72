#include "metadata/cue_listing.h"

#include <algorithm>
#include <array>
#include <utility>

#include "metadata/text.h"

namespace mochi {
namespace {

constexpr uint64_t kLastListedTrack = 9999;
constexpr const char* kPreEmphasisTag = "PRE_EMPHASIS=1";

/// The tag that a command or a remark gives, before the first track and within one.
struct CueField {
  std::string_view word;
  std::string_view album_key = word;
  std::string_view track_key = album_key;
};

constexpr auto kCueFields = std::to_array<CueField>({
    {"TITLE", "ALBUM", "TITLE"},
    {"PERFORMER", "ALBUMARTIST", "ARTIST"},
    {"SONGWRITER", "COMPOSER"},
    {"CATALOG", "BARCODE"},
    {"YEAR", "DATE"},
    {"TOTALDISCS", "DISCTOTAL"},
    {"DATE"},
    {"GENRE"},
    {"COMMENT"},
    {"COMPOSER"},
    {"CONDUCTOR"},
    {"LABEL"},
    {"CATALOGNUMBER"},
    {"DISCID"},
    {"DISCNUMBER"},
    {"DISCTOTAL"},
    {"REPLAYGAIN_ALBUM_GAIN"},
    {"REPLAYGAIN_ALBUM_PEAK"},
    {"REPLAYGAIN_TRACK_GAIN"},
    {"REPLAYGAIN_TRACK_PEAK"},
});

/// Rippers do not escape the quotes within a title, so only the outer ones count. Word processors
/// curl them.
std::string unquoted(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> kQuotes[] = {
      {"\"", "\""}, {"\xE2\x80\x9C", "\xE2\x80\x9D"}};
  for (const auto& [opening, closing] : kQuotes) {
    if (!text.starts_with(opening)) continue;
    text.remove_prefix(opening.size());
    return std::string(trimmed(text.substr(0, text.rfind(closing))));
  }
  std::string words;
  while (!text.empty()) {  // A tab may stand for any of Unicode's spaces.
    const std::string_view part = take_until(text, "\t");
    if (!part.empty()) words.append(words.empty() ? "" : " ").append(part);
  }
  return words;
}

/// Rippers write zeros for a code that the disc does not have.
void set_cue_field(Metadata& metadata, std::string_view key, const std::string& value) {
  const bool is_code = key == "ISRC" || key == "BARCODE";
  if (value.find_first_not_of(is_code ? "0" : "") == std::string::npos) return;
  set_tags(metadata, {std::string(key) + '=' + value});
}

class ListingParser {
 public:
  explicit ListingParser(std::string text) : lines_(std::move(text)) {}

  CueListing parse() {
    while (lines_.next()) read_line();
    if (listing_.tracks.empty()) {
      throw Error(ErrorKind::kDamaged,
                  "the cue sheet has no TRACK; check that it is the right file");
    }
    require_start();
    return std::move(listing_);
  }

 private:
  void read_line() {
    const std::string command = upper_case(lines_.word());
    if (command == "FILE") return read_file();
    if (command == "TRACK") return read_track();
    if (command == "INDEX") return read_index();
    if (command == "FLAGS") return read_flags();
    if (command == "ISRC") return read_isrc();
    if (command != "REM") return read_field(command);
    // What is remarked in place of a command has been commented out.
    const std::string subject = upper_case(lines_.word());
    if (subject != "TITLE" && subject != "PERFORMER") read_field(subject);
  }

  void read_file() {
    constexpr std::string_view kTypes[] = {"WAVE", "WAV", "AIFF",   "FLAC",
                                           "APE",  "MP3", "BINARY", "MOTOROLA"};
    std::string_view name = lines_.rest();
    const size_t last_word = name.find_last_of(" \t\"") + 1;
    std::string type = upper_case(name.substr(last_word));
    if (last_word > 0 && std::ranges::count(kTypes, type) > 0) {
      name = trimmed(name.substr(0, last_word));
    }
    CueListing::File file = {unquoted(name), std::move(type)};
    // Some sheets repeat the image's name before each track.
    if (listing_.files.empty() || listing_.files.back().name != file.name) {
      listing_.files.push_back(std::move(file));
    }
  }

  void read_track() {
    require_start();
    const auto number =
        static_cast<uint32_t>(lines_.number(lines_.word(), "TRACK", 0, kLastListedTrack));
    if (!listing_.tracks.empty() && number <= listing_.tracks.back().number) {
      lines_.fail("TRACK numbers must go up; give each disc a sheet of its own");
    }
    const std::string type = upper_case(lines_.word());
    const bool is_data = type.starts_with("MODE") || type.starts_with("CD");
    if (!is_data && !type.empty() && type != "AUDIO") {
      lines_.fail("'" + printable(type.substr(0, 40)) + "' is no type of track; try AUDIO");
    }
    listing_.tracks.push_back({.number = number, .type = is_data ? type : "AUDIO"});
    last_index_.reset();
  }

  void read_index() {
    CueListing::Track& track = current_track();
    const uint64_t number = lines_.number(lines_.word(), "INDEX", 0, kLastListedTrack);
    if (last_index_ && number <= *last_index_) {
      lines_.fail("INDEX numbers must go up; is a TRACK line missing?");
    }
    last_index_ = number;
    if (listing_.files.empty()) listing_.files.emplace_back();
    const CueListing::Index index = {listing_.files.size() - 1, lines_.time(lines_.word()),
                                     lines_.line_number()};
    if (number == 0) track.gap = index;
    if (number == 1 || (number == 0 && !track.is_audio())) track.start = index;
  }

  void read_flags() {
    while (!lines_.at_line_end()) {
      if (upper_case(lines_.word()) == "PRE") set_tags(current_track().metadata, {kPreEmphasisTag});
    }
  }

  void read_isrc() {
    std::string isrc = upper_case(lines_.word());
    std::erase(isrc, '-');
    set_cue_field(current_track().metadata, "ISRC", isrc);
  }

  void read_field(const std::string& word) {
    const auto field = std::ranges::find(kCueFields, word, &CueField::word);
    if (field == kCueFields.end()) return;
    const bool is_of_album = listing_.tracks.empty() || word == "CATALOG";
    set_cue_field(is_of_album ? listing_.album : current_track().metadata,
                  is_of_album ? field->album_key : field->track_key, unquoted(lines_.rest()));
  }

  CueListing::Track& current_track() {
    if (listing_.tracks.empty()) lines_.fail("this line must come after a TRACK");
    return listing_.tracks.back();
  }

  void require_start() const {
    if (listing_.tracks.empty() || listing_.tracks.back().start.line_number > 0) return;
    lines_.fail("TRACK " + std::to_string(listing_.tracks.back().number) +
                " has no INDEX 01, which says where it starts");
  }

  CueLines lines_;
  CueListing listing_;
  std::optional<uint64_t> last_index_;  // Of the current track.
};

}  // namespace

CueListing parse_cue_listing(std::string text) { return ListingParser(std::move(text)).parse(); }

CueListing cue_listing_of(const CueSheet& block) {
  CueListing listing = {.album = {}, .files = {{}}, .tracks = {}};
  set_cue_field(listing.album, "BARCODE", to_utf8(block.catalog));
  for (const CueTrack& stored : block.tracks) {
    if (stored.indexes.empty()) continue;  // The lead-out.
    if (!listing.tracks.empty() && stored.number <= listing.tracks.back().number) {
      throw Error(ErrorKind::kDamaged, "the track numbers of the cue sheet do not go up");
    }
    CueListing::Track track = {.number = stored.number, .type = stored.is_audio ? "AUDIO" : "DATA"};
    for (const CueIndex& index : stored.indexes) {
      const uint64_t frames = stored.offset + std::min(index.offset, UINT64_MAX - stored.offset);
      track.start = {.time = {.frames = frames}};
      if (index.number > 0) break;
      track.gap = track.start;
    }
    set_cue_field(track.metadata, "ISRC", to_utf8(stored.isrc));
    if (stored.has_pre_emphasis) set_tags(track.metadata, {kPreEmphasisTag});
    listing.tracks.push_back(std::move(track));
  }
  if (listing.tracks.empty()) throw Error(ErrorKind::kDamaged, "the cue sheet has no tracks");
  return listing;
}

}  // namespace mochi
