#include "split/track_tags.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <utility>

#include "metadata/text.h"
#include "metadata/unicode.h"

namespace mochi::cli {
namespace {

/// Leaves room for the number and the extension within the 255 bytes that a name may have.
constexpr size_t kLongestTitleBytes = 200;
/// foobar2000 keeps what a sheet has no command for as CUE_TRACK01_KEY.
constexpr std::string_view kTrackTagPrefix = "CUE_TRACK";

uint32_t last_audio_number(const CueListing& listing) {
  uint32_t last = 0;
  for (const CueListing::Track& track : listing.tracks) {
    if (track.is_audio()) last = track.number;
  }
  return last;
}

bool has_file_to_itself(const CueListing& listing, const Cut& cut) {
  return cut.listed && listing.files.size() > 1 &&
         std::ranges::count(listing.tracks, cut.listed->start.file,
                            [](const CueListing::Track& track) { return track.start.file; }) == 1;
}

/// Gives `key` the values of `from_key`, if it has none.
void fill_in(Metadata& metadata, std::string_view key, std::string_view from_key) {
  if (find_tag(metadata, key)) return;
  std::vector<std::string> copies;
  for (const std::string& tag : metadata.tags) {
    if (has_key(tag, from_key)) copies.push_back(std::string(key) + tag.substr(from_key.size()));
  }
  set_tags(metadata, copies);
}

bool has_part(std::string_view key, std::span<const std::string_view> parts) {
  return std::ranges::any_of(parts, [&](auto part) { return key.find(part) != key.npos; });
}

/// Whether a tag says what recording its file holds. Keys are as `squeezed_key` gives them.
bool names_the_recording(std::string_view key) {
  constexpr std::string_view kKeys[] = {"TITLE", "TITLESORT", "SORTTITLE", "TITLESORTORDER",
                                        "ISRC"};
  constexpr std::string_view kParts[] = {"LYRICS",   "TRACKID",     "RECORDINGID", "TRMID",
                                         "ACOUSTID", "FINGERPRINT", "MUSICIP"};
  return std::ranges::count(kKeys, key) > 0 || has_part(key, kParts);
}

/// Whether a tag holds only for exactly the audio of its file. Even a file of one track may lose or
/// gain a gap.
bool measures_the_file(std::string_view key) {
  constexpr std::string_view kKeys[] = {"CUESHEET", "TOTALTRACKS", "LENGTH",  "TLEN",
                                        "DURATION", "ITUNNORM",    "ITUNSMPB"};
  constexpr std::string_view kParts[] = {"TRACKGAIN", "TRACKPEAK", "TRACKRANGE"};
  return std::ranges::count(kKeys, key) > 0 || has_part(key, kParts);
}

void remove_tags_if(Metadata& metadata, bool (*is_unwanted)(std::string_view key)) {
  std::erase_if(metadata.tags, [&](std::string_view tag) {
    return is_unwanted(squeezed_key(take_until(tag, "=")));
  });
}

/// Whether a sheet's `value` is `whole`, or as much of it as a sheet holds: the year of a date, the
/// 1 of disc 1/2, or the first 80 characters.
bool is_cut_from(std::string_view key, std::string_view value, std::string_view whole) {
  if (!whole.starts_with(value)) return false;
  const std::string_view rest = whole.substr(value.size());
  const auto is_at_limit = [&](size_t size) {
    return size + (rest.starts_with(' ') ? 1 : 0) == 80;
  };
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  const bool has_fields = key.ends_with("DATE") || key == "DISCNUMBER";
  return rest.empty() || (has_fields && rest.find_first_of("-/. T") == 0) ||
         is_at_limit(value.size()) || is_at_limit(std::ranges::count_if(value, starts_character));
}

/// Whether the sheet's `value` is cut from one of a file's `values`, or lists some of several.
bool is_implied(std::string_view key, std::string_view value,
                const std::vector<std::string_view>& values) {
  std::vector<std::string> known;
  for (std::string_view one : values) {
    if (is_cut_from(key, value, one)) return true;
    while (!one.empty()) known.push_back(caseless(trimmed(take_until(one, ";"))));
  }
  if (known.size() < 2) return false;
  while (!value.empty()) {
    if (std::ranges::count(known, caseless(trimmed(take_until(value, ",;/")))) == 0) return false;
  }
  return true;
}

/// Sets a sheet's tags, but leaves the keys of which `metadata` already says as much or more.
void refine_tags(Metadata& metadata, Metadata sheet) {
  const ValuesByKey known = values_by_key(metadata.tags);
  const std::vector<std::string> stated = sheet.tags;
  for (const auto& [key, values] : values_by_key(stated)) {
    const auto found = known.find(key);
    if (found == known.end()) continue;
    const auto is_known = [&](std::string_view value) {
      return is_implied(found->first, value, found->second);
    };
    if (std::ranges::all_of(values, is_known)) remove_tags(sheet, key);
  }
  set_tags(metadata, sheet.tags);
}

/// Rippers repeat the album's performer, genre or year in every track.
bool is_said_of_every_track(const CueListing& listing, const std::string& tag) {
  return std::ranges::all_of(listing.tracks, [&](const CueListing::Track& track) {
    return !track.is_audio() || std::ranges::count(track.metadata.tags, tag) > 0;
  });
}

}  // namespace

std::vector<std::string> track_tags(const CueListing& listing, const Cut& cut,
                                    const std::vector<std::string>& file) {
  Metadata metadata;
  std::vector<std::string> own;
  const std::string own_prefix = fmt::format("{}{:02}_", kTrackTagPrefix, cut.number());
  for (const std::string& tag : file) {
    const std::string start = upper_case(std::string_view(tag).substr(0, own_prefix.size()));
    if (start == own_prefix) own.push_back(tag.substr(own_prefix.size()));
    if (!start.starts_with(kTrackTagPrefix)) metadata.tags.push_back(tag);
  }
  if (listing.files.size() == 1) fill_in(metadata, "ALBUM", "TITLE");

  Metadata album = listing.album;
  // The sheet's comment is most often the ripper's name.
  if (find_tag(metadata, "COMMENT")) remove_tags(album, "COMMENT");
  refine_tags(metadata, std::move(album));
  remove_tags_if(metadata, measures_the_file);
  const Metadata listed = cut.listed ? cut.listed->metadata : Metadata();
  if (!has_file_to_itself(listing, cut)) {
    remove_tags_if(metadata, names_the_recording);
    // A tag that the sheet gives only to some tracks replaces the image's. If the image lists
    // several artists, the one that the sheet names is the one who plays this track.
    for (const std::string& tag : listed.tags) {
      if (!is_said_of_every_track(listing, tag)) {
        remove_tags(metadata, tag.substr(0, tag.find('=')));
      }
    }
  }
  set_tags(metadata, own);
  refine_tags(metadata, listed);

  fill_in(metadata, "ARTIST", "ALBUMARTIST");
  set_tags(metadata, {fmt::format("TRACKNUMBER={}", cut.number()),
                      fmt::format("TRACKTOTAL={}", last_audio_number(listing))});
  return std::move(metadata.tags);
}

std::string track_name(const CueListing& listing, const Cut& cut,
                       const std::vector<std::string>& tags) {
  const Metadata metadata = {.tags = tags, .blocks = {}};
  std::string title = to_utf8(trimmed(find_tag(metadata, "TITLE").value_or("")));
  if (title.size() > kLongestTitleBytes) title.resize(kLongestTitleBytes);
  while (!is_utf8(title)) title.pop_back();
  for (char& letter : title) {
    const bool is_control = static_cast<uint8_t>(letter) < ' ' || letter == '\x7F';
    if (letter == '"') letter = '\'';
    if (is_control || std::string_view("<>:/\\|?*").find(letter) != std::string::npos) letter = '_';
  }
  title.erase(title.find_last_not_of(". ") + 1);
  // With the number first, no name is taken twice, hidden, or one that Windows reserves.
  const size_t digits = std::max<size_t>(std::to_string(last_audio_number(listing)).size(), 2);
  return fmt::format("{:0{}}{}{}", cut.number(), digits, title.empty() ? "" : " - ", title);
}

}  // namespace mochi::cli
