// Editing a cue sheet: its tracks, and the indexes of each.
#include <algorithm>
#include <span>
#include <utility>

#include "libflac/common/c_memory.h"
#include "libflac/metadata/edit.h"

namespace mochi::libflac {
namespace {

using Track = FLAC__StreamMetadata_CueSheet_Track;

auto tracks_of(FLAC__StreamMetadata* object) {
  return array_of(object->data.cue_sheet.tracks, object->data.cue_sheet.num_tracks);
}

auto indexes_of(FLAC__StreamMetadata* object, uint32_t place) {
  Track& track = tracks_of(object).items[place];
  return array_of(track.indices, track.num_indices);
}

/// Without `copy` the caller's indexes are taken over. Whatever the header says, libFLAC leaves the
/// struct itself to the caller, who often has it on the stack.
Track adopt(Track track, FLAC__bool copy) {
  if (copy) track.indices = copy_of(track.indices, track.num_indices);
  return track;
}

void erase_track(FLAC__StreamMetadata* object, uint32_t place) {
  std::free(tracks_of(object).items[place].indices);
  tracks_of(object).erase(place);
}

/// Where a track's index 1 lies on the disc. Only the first or the second index can be it.
uint64_t start_on_disc(const FLAC__StreamMetadata_CueSheet& sheet, const Track& track) {
  for (const auto& index : std::span(track.indices, std::min<size_t>(track.num_indices, 2))) {
    if (index.number == 1) return sheet.lead_in + track.offset + index.offset;
  }
  return 0;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi::libflac;

Track* FLAC__metadata_object_cuesheet_track_new() {
  return guard([] { return allocate<Track>(1); });
}

Track* FLAC__metadata_object_cuesheet_track_clone(const Track* object) {
  return guard([&] {
    Malloced<Track> track(allocate<Track>(1));
    *track = adopt(*object, true);
    return track.release();
  });
}

void FLAC__metadata_object_cuesheet_track_delete(Track* object) {
  std::free(object->indices);
  std::free(object);
}

FLAC__bool FLAC__metadata_object_cuesheet_track_resize_indices(FLAC__StreamMetadata* object,
                                                               uint32_t track_num,
                                                               uint32_t new_num_indices) {
  return edit(object, [&] { indexes_of(object, track_num).resize(new_num_indices); });
}

FLAC__bool FLAC__metadata_object_cuesheet_track_insert_index(
    FLAC__StreamMetadata* object, uint32_t track_num, uint32_t index_num,
    FLAC__StreamMetadata_CueSheet_Index index) {
  return edit(object, [&] { indexes_of(object, track_num).insert(index_num, index); });
}

FLAC__bool FLAC__metadata_object_cuesheet_track_insert_blank_index(FLAC__StreamMetadata* object,
                                                                   uint32_t track_num,
                                                                   uint32_t index_num) {
  return FLAC__metadata_object_cuesheet_track_insert_index(object, track_num, index_num, {});
}

FLAC__bool FLAC__metadata_object_cuesheet_track_delete_index(FLAC__StreamMetadata* object,
                                                             uint32_t track_num,
                                                             uint32_t index_num) {
  return edit(object, [&] { indexes_of(object, track_num).erase(index_num); });
}

FLAC__bool FLAC__metadata_object_cuesheet_resize_tracks(FLAC__StreamMetadata* object,
                                                        uint32_t new_num_tracks) {
  const auto tracks = tracks_of(object);
  return edit(object, [&] {
    while (tracks.count > new_num_tracks) erase_track(object, tracks.count - 1);
    tracks.resize(new_num_tracks);
  });
}

FLAC__bool FLAC__metadata_object_cuesheet_set_track(FLAC__StreamMetadata* object,
                                                    uint32_t track_num, Track* track,
                                                    FLAC__bool copy) {
  return edit(object, [&] {
    std::free(std::exchange(tracks_of(object).items[track_num], adopt(*track, copy)).indices);
  });
}

FLAC__bool FLAC__metadata_object_cuesheet_insert_track(FLAC__StreamMetadata* object,
                                                       uint32_t track_num, Track* track,
                                                       FLAC__bool copy) {
  return edit(object, [&] {
    const Track adopted = adopt(*track, copy);
    Malloced<void> copied(copy ? adopted.indices : nullptr);
    tracks_of(object).insert(track_num, adopted);
    static_cast<void>(copied.release());  // NOLINT(bugprone-unused-return-value): the sheet has it.
  });
}

FLAC__bool FLAC__metadata_object_cuesheet_insert_blank_track(FLAC__StreamMetadata* object,
                                                             uint32_t track_num) {
  return edit(object, [&] { tracks_of(object).insert(track_num, {}); });
}

FLAC__bool FLAC__metadata_object_cuesheet_delete_track(FLAC__StreamMetadata* object,
                                                       uint32_t track_num) {
  return edit(object, [&] { erase_track(object, track_num); });
}

FLAC__bool FLAC__metadata_object_cuesheet_is_legal(const FLAC__StreamMetadata* object,
                                                   FLAC__bool check_cd_da_subset,
                                                   const char** violation) {
  return FLAC__format_cuesheet_is_legal(&object->data.cue_sheet, check_cd_da_subset, violation);
}

/// CDDB's disc ID: a checksum of the tracks' starts, the playing time, and the number of tracks.
FLAC__uint32 FLAC__metadata_object_cuesheet_calculate_cddb_id(const FLAC__StreamMetadata* object) {
  const FLAC__StreamMetadata_CueSheet& sheet = object->data.cue_sheet;
  if (sheet.num_tracks < 2) return 0;
  const auto seconds = [](uint64_t samples) { return static_cast<uint32_t>(samples / 44100); };
  const std::span tracks(sheet.tracks, sheet.num_tracks - 1);  // Without the lead-out.
  uint32_t digit_sum = 0;
  for (const Track& track : tracks) {
    for (uint32_t rest = seconds(start_on_disc(sheet, track)); rest > 0; rest /= 10) {
      digit_sum += rest % 10;
    }
  }
  const uint32_t playing_time = seconds(sheet.lead_in + sheet.tracks[tracks.size()].offset) -
                                seconds(start_on_disc(sheet, tracks.front()));
  return (digit_sum % 255) << 24 | playing_time << 8 | static_cast<uint32_t>(tracks.size());
}
