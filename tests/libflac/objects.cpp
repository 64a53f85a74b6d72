#include "objects.h"

#include <cstdlib>
#include <cstring>

namespace mochi::test {
namespace {

/// Memory to pass with `copy`. If that is false and the call succeeds, the library has taken it.
struct Gift {
  Gift(Trial& trial, std::string_view text, bool has_zero)
      : size(static_cast<uint32_t>(text.size())),
        bytes(static_cast<FLAC__byte*>(std::calloc(size + (has_zero ? 1 : 0), 1))),
        copy(trial.one_in(2)) {
    std::memcpy(bytes, text.data(), size);
  }

  FLAC__StreamMetadata_VorbisComment_Entry entry() const { return {size, bytes}; }
  void settle(FLAC__bool has_succeeded) const {
    if (copy || !has_succeeded) std::free(bytes);
  }

  uint32_t size;
  FLAC__byte* bytes;
  FLAC__bool copy;
};

std::string random_text(Trial& trial) {
  return std::string(1 + trial.below(trial.one_in(4) ? 300 : 8), 'v') +
         trial.one_of({"", "", "", "=é", "\xFF"});
}

void change_seek_table(Trial& trial, FLAC__StreamMetadata* table) {
  const uint32_t count = table->data.seek_table.num_points;
  // Points of one sample are alike, as it is left open which of them a sort keeps.
  const uint32_t sample = trial.below(20);
  const FLAC__StreamMetadata_SeekPoint point = {sample + 100'000, sample * 9, sample * 2};
  FLAC__uint64 samples[] = {sample, 3};
  const uint32_t few = trial.below(4);
  const uint32_t total = trial.below(30);
  switch (trial.below(count > 0 ? 10 : 8)) {
    case 0: CALL(metadata_object_seektable_resize_points, table, few); break;
    case 1:
      CALL(metadata_object_seektable_insert_point, table, trial.below(count + 1), point);
      break;
    case 2: CALL(metadata_object_seektable_template_append_placeholders, table, few); break;
    case 3: CALL(metadata_object_seektable_template_append_point, table, sample); break;
    case 4: CALL(metadata_object_seektable_template_append_points, table, samples, few % 3); break;
    case 5: CALL(metadata_object_seektable_template_append_spaced_points, table, few, total); break;
    case 6:
      CALL(metadata_object_seektable_template_append_spaced_points_by_samples, table, few, total);
      break;
    case 7:
      if (trial.one_in(3)) CALL(format_seektable_sort, &table->data.seek_table);
      CALL(metadata_object_seektable_template_sort, table, trial.one_in(2));
      break;
    case 8: CALL(metadata_object_seektable_set_point, table, trial.below(count), point); break;
    default: CALL(metadata_object_seektable_delete_point, table, trial.below(count));
  }
  CALL(metadata_object_seektable_is_legal, table);
  CALL(format_seektable_is_legal, &table->data.seek_table);
}

void split_and_join_entry(Trial& trial, const char* name, const std::string& value) {
  FLAC__StreamMetadata_VorbisComment_Entry entry{};
  if (!CALL(metadata_object_vorbiscomment_entry_from_name_value_pair, &entry, name,
            value.c_str())) {
    return;
  }
  trial.see("entry", ByteView(entry.entry, entry.length + 1));
  CALL(metadata_object_vorbiscomment_entry_matches, entry, "TITLES", trial.below(7));
  char* parts[2] = {};
  CALL(metadata_object_vorbiscomment_entry_to_name_value_pair, entry, &parts[0], &parts[1]);
  trial.see("parts", parts[0], parts[1]);
  std::free(parts[0]);
  std::free(parts[1]);
  std::free(entry.entry);
}

void change_comment(Trial& trial, FLAC__StreamMetadata* comment) {
  const uint32_t count = comment->data.vorbis_comment.num_comments;
  const char* name = trial.one_of({"TITLE", "title", "TITLES", "A", "", "B~"});
  const std::string value = random_text(trial);
  const Gift gift(trial, name + ((trial.one_in(12) ? "" : "=") + value), false);
  const uint32_t place = trial.below(count + 1);
  FLAC__bool is_taken = false;
  switch (trial.below(place < count ? 12 : 10)) {
    case 0:
      is_taken =
          CALL(metadata_object_vorbiscomment_set_vendor_string, comment, gift.entry(), gift.copy);
      break;
    case 1:
      is_taken = CALL(metadata_object_vorbiscomment_insert_comment, comment, place, gift.entry(),
                      gift.copy);
      break;
    case 2:
    case 3:
      is_taken =
          CALL(metadata_object_vorbiscomment_append_comment, comment, gift.entry(), gift.copy);
      break;
    case 4:
      is_taken = CALL(metadata_object_vorbiscomment_replace_comment, comment, gift.entry(),
                      trial.one_in(2), gift.copy);
      break;
    case 5:
      CALL(metadata_object_vorbiscomment_resize_comments, comment, trial.below(count + 3));
      break;
    case 6: CALL(metadata_object_vorbiscomment_find_entry_from, comment, place, name); break;
    case 7: CALL(metadata_object_vorbiscomment_remove_entry_matching, comment, name); break;
    case 8: CALL(metadata_object_vorbiscomment_remove_entries_matching, comment, name); break;
    case 9: split_and_join_entry(trial, name, value); break;
    case 10:
      is_taken =
          CALL(metadata_object_vorbiscomment_set_comment, comment, place, gift.entry(), gift.copy);
      break;
    default: CALL(metadata_object_vorbiscomment_delete_comment, comment, place);
  }
  gift.settle(is_taken);
}

FLAC__StreamMetadata_CueSheet_Index random_index(Trial& trial) {
  return {trial.one_of<uint64_t>({0, 588, 88200, 7}), trial.one_of<uint8_t>({0, 1, 1, 1, 2})};
}

void put_track(Trial& trial, FLAC__StreamMetadata* sheet, uint32_t place) {
  FLAC__StreamMetadata_CueSheet_Track* made = CALL(metadata_object_cuesheet_track_new);
  made->offset = uint64_t{588} * trial.below(90'000) + (trial.one_in(9) ? 1 : 0);
  made->number = trial.one_of<uint8_t>({1, 2, 100, 170, 170, 170});
  made->type = trial.below(2);
  made->pre_emphasis = trial.below(2);
  std::memcpy(made->isrc, "ABCDE1234567", trial.below(13));
  made->num_indices = 1;
  made->indices =
      static_cast<FLAC__StreamMetadata_CueSheet_Index*>(std::malloc(sizeof *made->indices));
  made->indices[0] = random_index(trial);
  FLAC__StreamMetadata_CueSheet_Track* track = CALL(metadata_object_cuesheet_track_clone, made);
  CALL(metadata_object_cuesheet_track_delete, made);
  const bool copy = trial.one_in(2);
  if (place < sheet->data.cue_sheet.num_tracks && trial.one_in(2)) {
    CALL(metadata_object_cuesheet_set_track, sheet, place, track, copy);
  } else {
    CALL(metadata_object_cuesheet_insert_track, sheet, place, track, copy);
  }
  if (copy) std::free(track->indices);
  std::free(track);
}

void change_cue_sheet(Trial& trial, FLAC__StreamMetadata* sheet) {
  FLAC__StreamMetadata_CueSheet& fields = sheet->data.cue_sheet;
  fields.lead_in = trial.one_of<uint64_t>({0, 88201, 88200, 88200, 88200});
  fields.is_cd = trial.one_in(2);
  fields.media_catalog_number[0] = trial.one_of({'1', '\0'});
  const uint32_t place = trial.below(fields.num_tracks + 1);
  const bool is_track = place < fields.num_tracks;
  const uint32_t count = is_track ? fields.tracks[place].num_indices : 0;
  const uint32_t index = trial.below(count + 1);
  switch (trial.below(index < count ? 13 : is_track ? 12 : 8)) {
    case 0: CALL(metadata_object_cuesheet_resize_tracks, sheet, trial.below(4)); break;
    case 1: CALL(metadata_object_cuesheet_insert_blank_track, sheet, place); break;
    case 8: CALL(metadata_object_cuesheet_delete_track, sheet, place); break;
    case 9:
      CALL(metadata_object_cuesheet_track_resize_indices, sheet, place, trial.below(3));
      break;
    case 10:
      CALL(metadata_object_cuesheet_track_insert_index, sheet, place, index, random_index(trial));
      break;
    case 11: CALL(metadata_object_cuesheet_track_insert_blank_index, sheet, place, index); break;
    case 12: CALL(metadata_object_cuesheet_track_delete_index, sheet, place, index); break;
    default: put_track(trial, sheet, place);
  }
  const char* violation = nullptr;
  CALL(metadata_object_cuesheet_is_legal, sheet, fields.is_cd, &violation);
  trial.see("violation", violation);
  CALL(format_cuesheet_is_legal, &fields, !fields.is_cd, nullptr);
  CALL(metadata_object_cuesheet_calculate_cddb_id, sheet);
}

void change_picture(Trial& trial, FLAC__StreamMetadata* picture) {
  FLAC__StreamMetadata_Picture& fields = picture->data.picture;
  fields.type = static_cast<FLAC__StreamMetadata_Picture_Type>(trial.below(4));
  for (uint32_t* measure : {&fields.width, &fields.height, &fields.depth, &fields.colors}) {
    *measure = trial.below(4);
  }
  const Gift gift(trial, random_text(trial), true);
  switch (trial.below(3)) {
    case 0:
      gift.settle(CALL(metadata_object_picture_set_mime_type, picture,
                       reinterpret_cast<char*>(gift.bytes), gift.copy));
      break;
    case 1:
      gift.settle(CALL(metadata_object_picture_set_description, picture, gift.bytes, gift.copy));
      break;
    default:
      gift.settle(
          CALL(metadata_object_picture_set_data, picture, gift.bytes, gift.size, gift.copy));
  }
  const char* violation = nullptr;
  CALL(metadata_object_picture_is_legal, picture, &violation);
  trial.see("violation", violation);
  CALL(format_picture_is_legal, &fields, nullptr);
}

void change_application(Trial& trial, FLAC__StreamMetadata* application) {
  application->data.application.id[3] = trial.one_of<uint8_t>({'x', 'y'});
  if (trial.one_in(5)) {
    CALL(metadata_object_application_set_data, application, nullptr, 0, false);
    return;
  }
  const Gift gift(trial, random_text(trial), false);
  gift.settle(
      CALL(metadata_object_application_set_data, application, gift.bytes, gift.size, gift.copy));
}

}  // namespace

FLAC__StreamMetadata* random_object(Trial& trial) {
  const auto type = static_cast<FLAC__MetadataType>(trial.one_of({1, 1, 2, 3, 4, 5, 6, 7, 126}));
  FLAC__StreamMetadata* object = CALL(metadata_object_new, type);
  if (type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {  // The libraries' own vendors differ.
    FLAC__byte vendor[] = {'v'};
    CALL(metadata_object_vorbiscomment_set_vendor_string, object, {1, vendor}, true);
  }
  trial.see("new", object);
  for (uint32_t changes = trial.below(4); changes > 0; --changes) change_object(trial, object);
  return object;
}

void change_object(Trial& trial, FLAC__StreamMetadata* object) {
  switch (object->type) {
    case FLAC__METADATA_TYPE_STREAMINFO: object->data.stream_info.total_samples += 1; break;
    case FLAC__METADATA_TYPE_PADDING:
      object->length = trial.below(trial.one_in(3) ? 900 : 20);
      break;
    case FLAC__METADATA_TYPE_APPLICATION: change_application(trial, object); break;
    case FLAC__METADATA_TYPE_SEEKTABLE: change_seek_table(trial, object); break;
    case FLAC__METADATA_TYPE_VORBIS_COMMENT: change_comment(trial, object); break;
    case FLAC__METADATA_TYPE_CUESHEET: change_cue_sheet(trial, object); break;
    case FLAC__METADATA_TYPE_PICTURE: change_picture(trial, object); break;
    default:
      std::free(object->data.unknown.data);
      object->length = 1 + trial.below(12);
      object->data.unknown.data = static_cast<FLAC__byte*>(std::calloc(object->length, 1));
      object->data.unknown.data[0] = static_cast<FLAC__byte>(trial.below(2));
  }
  trial.see("changed", object);
}

}  // namespace mochi::test
