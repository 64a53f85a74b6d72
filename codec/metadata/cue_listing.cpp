#include "metadata/cue_listing.h"

#include <algorithm>
#include <array>
#include <utility>

#include "metadata/text.h"

namespace mochi {
namespace {

constexpr uint64_t kLastListedTrack = 9999;
constexpr const char* kPreEmphasisTag = "PRE_EMPHASIS=1";

/// What a second line with the same key does.
enum class Repeat : uint8_t {
  kReplaces,
  kAdds,
  /// For a number or a date: replaces the old value, unless that already starts with it.
  kRefines,
};

/// The tag that a command or a remark gives, before the first track and within one.
struct CueField {
  std::string_view words;  ///< Its spellings, without spaces or underscores, each between spaces.
  Repeat repeat;
  std::string_view album_key;
  std::string_view track_key = album_key;
};

constexpr auto kCueFields = std::to_array<CueField>({
    {" TITLE ", Repeat::kReplaces, "ALBUM", "TITLE"},
    {" PERFORMER ", Repeat::kAdds, "ALBUMARTIST", "ARTIST"},
    {" ALBUMARTIST ", Repeat::kAdds, "ALBUMARTIST"},
    {" SONGWRITER COMPOSER ", Repeat::kAdds, "COMPOSER"},
    {" LYRICIST ", Repeat::kAdds, "LYRICIST"},
    {" ARRANGER ", Repeat::kAdds, "ARRANGER"},
    {" CONDUCTOR ", Repeat::kAdds, "CONDUCTOR"},
    {" GENRE ", Repeat::kAdds, "GENRE"},
    {" COMMENT COMMENTS ", Repeat::kAdds, "COMMENT"},
    {" LABEL PUBLISHER ORGANIZATION ", Repeat::kAdds, "LABEL"},
    {" CATALOGNUMBER CATALOGUENUMBER CATALOGNO CATNO LABELNO ", Repeat::kAdds, "CATALOGNUMBER"},
    {" CATALOG BARCODE UPC EAN ", Repeat::kReplaces, "BARCODE"},
    {" ISRC ", Repeat::kReplaces, "ISRC"},
    {" DISCID CDDB CDDBID FREEDBID ", Repeat::kReplaces, "DISCID"},
    {" DATE YEAR RELEASEDATE ", Repeat::kRefines, "DATE"},
    {" ORIGINALDATE ORIGINALYEAR ", Repeat::kRefines, "ORIGINALDATE"},
    {" DISCNUMBER DISC DISCNO DISKNUMBER DISK ", Repeat::kRefines, "DISCNUMBER"},
    {" DISCTOTAL TOTALDISCS DISCS DISCCOUNT TOTALDISKS ", Repeat::kRefines, "DISCTOTAL"},
    {" REPLAYGAINALBUMGAIN ", Repeat::kReplaces, "REPLAYGAIN_ALBUM_GAIN"},
    {" REPLAYGAINALBUMPEAK ", Repeat::kReplaces, "REPLAYGAIN_ALBUM_PEAK"},
    {" REPLAYGAINTRACKGAIN ", Repeat::kReplaces, "REPLAYGAIN_TRACK_GAIN"},
    {" REPLAYGAINTRACKPEAK ", Repeat::kReplaces, "REPLAYGAIN_TRACK_PEAK"},
});

const CueField* find_cue_field(std::string_view spelling) {
  const std::string word = ' ' + squeezed_key(spelling) + ' ';
  const auto found = std::ranges::find_if(
      kCueFields, [&](const CueField& field) { return field.words.find(word) != word.npos; });
  return found == kCueFields.end() ? nullptr : &*found;
}

/// Rippers write zeros for a code that the disc does not have.
void set_cue_field(Metadata& metadata, std::string_view key, const std::string& value,
                   Repeat repeat = Repeat::kReplaces) {
  constexpr size_t kMostValues = 1000;  // Of all keys. Each is compared with those before it.
  const bool is_code = key == "ISRC" || key == "BARCODE";
  if (value.find_first_not_of(is_code ? "0" : "") == std::string::npos) return;
  const std::string tag = std::string(key) + '=' + value;
  if (repeat == Repeat::kRefines && says_all_of(metadata.tags, {tag})) return;
  if (repeat != Repeat::kAdds) return set_tags(metadata, {tag});
  if (metadata.tags.size() >= kMostValues) {
    throw Error(ErrorKind::kDamaged, "the cue sheet has over 1000 remarks on one track");
  }
  if (std::ranges::count(metadata.tags, tag) == 0) metadata.tags.push_back(tag);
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
    if (command == "REM") return read_remark();
    if (const CueField* field = find_cue_field(command)) read_field(*field);
  }

  /// A remark's key may be two words, as in DISC NUMBER, and may end in a colon or an equals sign.
  void read_remark() {
    const std::string_view whole = lines_.rest();
    const CueField* field = nullptr;
    std::string key;
    std::string_view value;
    for (int words = 0; words < 2; ++words) {
      const std::string_view word = lines_.word();
      const std::string_view name = word.substr(0, word.find_first_of(":="));
      if (name.empty()) break;
      key += name;
      if (const CueField* found = find_cue_field(key)) {
        field = found;
        value = trimmed(whole.substr(name.data() + name.size() - whole.data()));
      }
      if (name != word) break;
    }
    // TITLE or PERFORMER in a remark is a command that has been commented out.
    if (field == nullptr || field->track_key != field->album_key) return;
    if (value.starts_with(':') || value.starts_with('=')) value.remove_prefix(1);
    // "REM disc was scratched" is a sentence.
    if (field->album_key == "DISCNUMBER" && value.find_first_of("0123456789") > 2) return;
    lines_.rest() = value;
    read_field(*field);
  }

  void read_file() {
    auto [name, type] = lines_.file_name_and_type();
    CueListing::File file = {std::move(name), std::move(type)};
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

  void read_field(const CueField& field) {
    std::string value = lines_.text();
    if (field.track_key == "ISRC") {
      value = upper_case(value);
      std::erase(value, '-');
    }
    const bool is_of_album = listing_.tracks.empty() || field.album_key == "BARCODE";
    set_cue_field(is_of_album ? listing_.album : current_track().metadata,
                  is_of_album ? field.album_key : field.track_key, value, field.repeat);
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
