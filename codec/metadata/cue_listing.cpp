#include "metadata/cue_listing.h"

#include <algorithm>
#include <array>
#include <set>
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
  /// Its spellings, without spaces or underscores, each between spaces. The proper ones are the
  /// first and the tag's own key.
  std::string_view words;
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

bool is_proper_spelling(const CueField& field, std::string_view spelling) {
  const std::string word = squeezed_key(spelling);
  return field.words.starts_with(' ' + word + ' ') || word == squeezed_key(field.album_key);
}

/// Tells a value from the rest of a sentence, as in "REM Disc 1 was ripped twice".
bool has_form_of(std::string_view key, std::string_view value) {
  const std::string digits = "0123456789";
  const bool has_digit = value.find_first_of(digits) != value.npos;
  const auto is_digits_and = [&](const char* others) {
    return has_digit && value.find_first_not_of(digits + others) == value.npos;
  };
  if (key.ends_with("DATE") || key == "BARCODE") return is_digits_and("-/. ");
  if (key == "DISCID") return is_digits_and("ABCDEFabcdef");
  if (key.starts_with("DISC")) return is_digits_and("/ of");
  return key != "CATALOGNUMBER" || has_digit;
}

/// Rippers write zeros for a code that the disc does not have.
bool is_blank_field(std::string_view key, std::string_view value) {
  return value.find_first_not_of(key == "ISRC" || key == "BARCODE" ? "0" : "") == value.npos;
}

void set_cue_field(Metadata& metadata, std::string_view key, const std::string& value,
                   Repeat repeat = Repeat::kReplaces) {
  constexpr size_t kMostValues = 1000;  // Of all keys. Each is compared with those before it.
  if (is_blank_field(key, value)) return;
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
    if (const CueField* field = find_cue_field(command)) {
      take_field(*field, lines_.text(), is_proper_spelling(*field, command));
    }
  }

  /// A remark's key may be two words, as in DISC NUMBER, and may end in a colon or an equals sign.
  void read_remark() {
    const std::string_view whole = lines_.rest();
    const auto name_in = [](std::string_view word) { return take_until(word, ":="); };
    const std::string_view word = lines_.word();
    const std::string_view first = name_in(word);
    const std::string_view second = name_in(first == word ? lines_.word() : "");
    const auto take = [&](const std::string& key, std::string_view last_word) {
      const CueField* field = last_word.empty() ? nullptr : find_cue_field(key);
      // TITLE or PERFORMER in a remark is a command that has been commented out.
      if (field == nullptr || field->track_key != field->album_key) return false;
      std::string_view& value = lines_.rest();
      value = trimmed(whole.substr(last_word.data() + last_word.size() - whole.data()));
      if (value.starts_with(':') || value.starts_with('=')) value.remove_prefix(1);
      // The proper place of a barcode is the CATALOG command.
      return take_field(
          *field, lines_.text(),
          key == last_word && is_proper_spelling(*field, key) && field->album_key != "BARCODE");
    };
    if (!take(std::string(first).append(second), second)) take(std::string(first), first);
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

  /// A spelling that is not the proper one yields to it, and may be the start of a sentence.
  /// Returns false if it is.
  bool take_field(const CueField& field, std::string value, bool is_proper) {
    if (!is_proper && !has_form_of(field.album_key, value)) return false;
    if (field.track_key == "ISRC") {
      value = upper_case(value);
      std::erase(value, '-');
    }
    const bool is_of_album = listing_.tracks.empty() || field.album_key == "BARCODE";
    Metadata& metadata = is_of_album ? listing_.album : current_track().metadata;
    const std::string_view key = is_of_album ? field.album_key : field.track_key;
    const std::pair place(is_of_album ? 0 : listing_.tracks.size(), key);
    if (is_blank_field(key, value) || (!is_proper && properly_spelled_.contains(place))) {
      return true;
    }
    if (is_proper && properly_spelled_.insert(place).second) remove_tags(metadata, key);
    set_cue_field(metadata, key, value, field.repeat);
    return true;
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
  std::optional<uint64_t> last_index_;                              // Of the current track.
  std::set<std::pair<size_t, std::string_view>> properly_spelled_;  // By track; 0 is the album.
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
