// Making, copying and comparing objects, and editing those that hold only strings of bytes.
#include <algorithm>
#include <cstring>
#include <span>
#include <tuple>
#include <utility>

#include "libflac/common/c_memory.h"
#include "libflac/common/guard.h"
#include "libflac/common/object.h"
#include "libflac/metadata/stream.h"

namespace mochi::libflac {
namespace {

constexpr uint32_t kApplicationIdBytes = sizeof(FLAC__StreamMetadata_Application::id);

uint32_t application_data_bytes(const FLAC__StreamMetadata& object) {
  return measure(object) - kApplicationIdBytes;
}

template <class Char>
Char* clone_text(const Char* text) {
  return copy_of(text, text_of(text).size() + 1);
}

FLAC__StreamMetadata_VorbisComment_Entry clone_entry(
    const FLAC__StreamMetadata_VorbisComment_Entry& entry) {
  return {entry.length, copy_of_text(bytes_of(entry))};
}

// At each step a copy holds only pointers of its own, so that a failure can delete it.

void clone_into(FLAC__StreamMetadata_VorbisComment& to,
                const FLAC__StreamMetadata_VorbisComment& from) {
  to.vendor_string = clone_entry(from.vendor_string);
  array_of(to.comments, to.num_comments).resize(from.num_comments);
  std::transform(from.comments, from.comments + from.num_comments, to.comments, clone_entry);
}

void clone_into(FLAC__StreamMetadata_CueSheet& to, const FLAC__StreamMetadata_CueSheet& from) {
  std::ranges::copy(from.media_catalog_number, to.media_catalog_number);
  to.lead_in = from.lead_in;
  to.is_cd = from.is_cd;
  array_of(to.tracks, to.num_tracks).resize(from.num_tracks);
  std::transform(from.tracks, from.tracks + from.num_tracks, to.tracks, [](auto track) {
    track.indices = copy_of(track.indices, track.num_indices);
    return track;
  });
}

void clone_into(FLAC__StreamMetadata_Picture& to, const FLAC__StreamMetadata_Picture& from) {
  to = {from.type,  nullptr,     nullptr,          from.width, from.height,
        from.depth, from.colors, from.data_length, nullptr};
  to.mime_type = clone_text(from.mime_type);
  to.description = clone_text(from.description);
  to.data = copy_of(from.data, from.data_length);
}

Object clone(const FLAC__StreamMetadata& object) {
  Object copy = blank_object(object.type, object.length);
  copy->is_last = object.is_last;
  const auto& from = object.data;
  auto& to = copy->data;
  switch (object.type) {
    case FLAC__METADATA_TYPE_STREAMINFO: to.stream_info = from.stream_info; break;
    case FLAC__METADATA_TYPE_PADDING: break;
    case FLAC__METADATA_TYPE_APPLICATION:
      std::ranges::copy(from.application.id, to.application.id);
      to.application.data = copy_of(from.application.data, application_data_bytes(object));
      break;
    case FLAC__METADATA_TYPE_SEEKTABLE:
      to.seek_table = {from.seek_table.num_points,
                       copy_of(from.seek_table.points, from.seek_table.num_points)};
      break;
    case FLAC__METADATA_TYPE_VORBIS_COMMENT:
      clone_into(to.vorbis_comment, from.vorbis_comment);
      break;
    case FLAC__METADATA_TYPE_CUESHEET: clone_into(to.cue_sheet, from.cue_sheet); break;
    case FLAC__METADATA_TYPE_PICTURE: clone_into(to.picture, from.picture); break;
    default: to.unknown.data = copy_of(from.unknown.data, object.length);
  }
  return copy;
}

// Each of these gives the fields by which two structs of a type are compared, but for arrays.

std::string_view bytes_at(const void* data, size_t size) {
  return {static_cast<const char*>(data), data != nullptr ? size : 0};
}
auto fields_of(const FLAC__StreamMetadata_StreamInfo& info) {
  return std::tuple(info.min_blocksize, info.max_blocksize, info.min_framesize, info.max_framesize,
                    info.sample_rate, info.channels, info.bits_per_sample, info.total_samples,
                    bytes_at(info.md5sum, sizeof info.md5sum));
}
auto fields_of(const FLAC__StreamMetadata_SeekPoint& point) {
  return std::tuple(point.sample_number, point.stream_offset, point.frame_samples);
}
auto fields_of(const FLAC__StreamMetadata_VorbisComment_Entry& entry) {
  return std::tuple(entry.length, as_text(bytes_of(entry)));
}
auto fields_of(const FLAC__StreamMetadata_CueSheet_Index& index) {
  return std::tuple(index.offset, index.number);
}
auto fields_of(const FLAC__StreamMetadata_CueSheet_Track& track) {
  return std::tuple(track.offset, track.number, bytes_at(track.isrc, sizeof track.isrc),
                    track.type != 0, track.pre_emphasis != 0);
}
auto fields_of(const FLAC__StreamMetadata_CueSheet& sheet) {
  return std::tuple(text_of(sheet.media_catalog_number), sheet.lead_in, sheet.is_cd);
}
auto fields_of(const FLAC__StreamMetadata_Picture& picture) {
  return std::tuple(picture.type, text_of(picture.mime_type), text_of(picture.description),
                    picture.width, picture.height, picture.depth, picture.colors,
                    picture.data_length, bytes_at(picture.data, picture.data_length));
}

constexpr auto kSame = [](const auto& one, const auto& other) {
  return fields_of(one) == fields_of(other);
};

bool same_track(const FLAC__StreamMetadata_CueSheet_Track& a,
                const FLAC__StreamMetadata_CueSheet_Track& b) {
  return kSame(a, b) && std::ranges::equal(std::span(a.indices, a.num_indices),
                                           std::span(b.indices, b.num_indices), kSame);
}

bool have_same_contents(const FLAC__StreamMetadata& one, const FLAC__StreamMetadata& other) {
  const auto& a = one.data;
  const auto& b = other.data;
  switch (one.type) {
    case FLAC__METADATA_TYPE_STREAMINFO: return kSame(a.stream_info, b.stream_info);
    case FLAC__METADATA_TYPE_PADDING: return true;
    case FLAC__METADATA_TYPE_APPLICATION:
      return std::ranges::equal(a.application.id, b.application.id) &&
             bytes_at(a.application.data, application_data_bytes(one)) ==
                 bytes_at(b.application.data, application_data_bytes(other));
    case FLAC__METADATA_TYPE_SEEKTABLE:
      return std::ranges::equal(std::span(a.seek_table.points, a.seek_table.num_points),
                                std::span(b.seek_table.points, b.seek_table.num_points), kSame);
    case FLAC__METADATA_TYPE_VORBIS_COMMENT:
      return kSame(a.vorbis_comment.vendor_string, b.vorbis_comment.vendor_string) &&
             std::ranges::equal(std::span(a.vorbis_comment.comments, a.vorbis_comment.num_comments),
                                std::span(b.vorbis_comment.comments, b.vorbis_comment.num_comments),
                                kSame);
    case FLAC__METADATA_TYPE_CUESHEET:
      return kSame(a.cue_sheet, b.cue_sheet) &&
             std::ranges::equal(std::span(a.cue_sheet.tracks, a.cue_sheet.num_tracks),
                                std::span(b.cue_sheet.tracks, b.cue_sheet.num_tracks), same_track);
    case FLAC__METADATA_TYPE_PICTURE: return kSame(a.picture, b.picture);
    default: return bytes_at(a.unknown.data, one.length) == bytes_at(b.unknown.data, other.length);
  }
}

/// Makes `field` the caller's `data`, or a copy of it.
template <class Byte>
bool replace_bytes(Byte*& field, Byte* data, size_t size, FLAC__bool copy) {
  return succeeds([&] { std::free(std::exchange(field, copy ? copy_of(data, size) : data)); });
}

template <class Char>
bool replace_text(FLAC__StreamMetadata& object, Char*& field, Char* text, FLAC__bool copy) {
  if (!replace_bytes(field, text, text_of(text).size() + 1, copy)) return false;
  object.length = measure(object);
  return true;
}

}  // namespace
}  // namespace mochi::libflac

using namespace mochi;
using namespace mochi::libflac;

FLAC__StreamMetadata* FLAC__metadata_object_new(FLAC__MetadataType type) {
  if (static_cast<uint32_t>(type) > FLAC__MAX_METADATA_TYPE_CODE) return nullptr;
  return guard([&] {
    Object object = blank_object(type);
    if (type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {
      const ByteView vendor = as_bytes(FLAC__VENDOR_STRING);
      object->data.vorbis_comment.vendor_string = {static_cast<uint32_t>(vendor.size()),
                                                   copy_of_text(vendor)};
    } else if (type == FLAC__METADATA_TYPE_PICTURE) {
      object->data.picture.mime_type = copy_of_text<char>({});
      object->data.picture.description = copy_of_text({});
    }
    object->length = measure(*object);
    return object.release();
  });
}

FLAC__StreamMetadata* FLAC__metadata_object_clone(const FLAC__StreamMetadata* object) {
  return guard([&] { return clone(*object).release(); });
}

void FLAC__metadata_object_delete(FLAC__StreamMetadata* object) { Object(object).reset(); }

FLAC__bool FLAC__metadata_object_is_equal(const FLAC__StreamMetadata* block1,
                                          const FLAC__StreamMetadata* block2) {
  return block1->type == block2->type && block1->is_last == block2->is_last &&
         block1->length == block2->length && have_same_contents(*block1, *block2);
}

FLAC__byte* FLAC__metadata_object_get_raw(const FLAC__StreamMetadata* object) {
  return guard([&] {
    Bytes raw = flac::write_blocks(flac::BlockList{to_block(*object)},
                                   {.starts_stream = false, .ends_list = object->is_last != 0});
    // The caller knows the size only from `length`.
    return raw.size() == flac::kBlockHeaderBytes + object->length ? copy_of(raw.data(), raw.size())
                                                                  : nullptr;
  });
}

FLAC__StreamMetadata* FLAC__metadata_object_set_raw(FLAC__byte* buffer, FLAC__uint32 length) {
  const ByteView raw(buffer, length);
  const std::optional<flac::PlacedBlock> block = flac::read_block_header(raw);
  if (!block || block->body.end() > length) return nullptr;
  if (block->type == BlockType::kSeekTable && block->body.size == 0) return nullptr;
  Object object;
  Status status{};
  attempt(status, [&] {
    object = to_checked_object(*block, raw.subspan(block->body.offset, block->body.size));
  });
  return object.release();
}

FLAC__bool FLAC__metadata_object_application_set_data(FLAC__StreamMetadata* object,
                                                      FLAC__byte* data, uint32_t length,
                                                      FLAC__bool copy) {
  if (!replace_bytes(object->data.application.data, data, length, copy)) return false;
  object->length = kApplicationIdBytes + length;
  return true;
}

FLAC__bool FLAC__metadata_object_picture_set_mime_type(FLAC__StreamMetadata* object,
                                                       char* mime_type, FLAC__bool copy) {
  return replace_text(*object, object->data.picture.mime_type, mime_type, copy);
}

FLAC__bool FLAC__metadata_object_picture_set_description(FLAC__StreamMetadata* object,
                                                         FLAC__byte* description, FLAC__bool copy) {
  return replace_text(*object, object->data.picture.description, description, copy);
}

FLAC__bool FLAC__metadata_object_picture_set_data(FLAC__StreamMetadata* object, FLAC__byte* data,
                                                  FLAC__uint32 length, FLAC__bool copy) {
  if (!replace_bytes(object->data.picture.data, data, length, copy)) return false;
  object->data.picture.data_length = length;
  object->length = measure(*object);
  return true;
}

FLAC__bool FLAC__metadata_object_picture_is_legal(const FLAC__StreamMetadata* object,
                                                  const char** violation) {
  return FLAC__format_picture_is_legal(&object->data.picture, violation);
}
