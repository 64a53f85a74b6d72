#include "split/track_tags.h"

#include <fmt/core.h>

#include <algorithm>

#include "metadata/text.h"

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

void fill_in(Metadata& metadata, std::string_view key, std::string_view from_key) {
  const std::optional<std::string_view> value = find_tag(metadata, from_key);
  if (value && !find_tag(metadata, key)) metadata.tags.push_back(fmt::format("{}={}", key, *value));
}

/// Leaves what is true of this track too.
Metadata inherited_tags(const CueListing& listing, const Cut& cut,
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
  if (!has_file_to_itself(listing, cut)) {
    for (const char* key : {"TITLE", "ISRC", "LYRICS", "MUSICBRAINZ_TRACKID"}) {
      remove_tags(metadata, key);
    }
  }
  for (const char* key :
       {"CUESHEET", "TOTALTRACKS", "REPLAYGAIN_TRACK_GAIN", "REPLAYGAIN_TRACK_PEAK"}) {
    remove_tags(metadata, key);
  }
  set_tags(metadata, own);
  return metadata;
}

}  // namespace

std::vector<std::string> track_tags(const CueListing& listing, const Cut& cut,
                                    const std::vector<std::string>& file) {
  Metadata metadata = inherited_tags(listing, cut, file);
  Metadata album = listing.album;
  // The sheet's is most often the ripper's name.
  if (find_tag(metadata, "COMMENT")) remove_tags(album, "COMMENT");
  set_tags(metadata, album.tags);
  if (cut.listed) set_tags(metadata, cut.listed->metadata.tags);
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
