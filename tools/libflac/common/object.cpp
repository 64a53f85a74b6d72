#include "libflac/common/object.h"

#include <algorithm>
#include <cstring>
#include <span>
#include <string>
#include <vector>

#include "flac/syntax/seek_points.h"
#include "libflac/common/c_memory.h"
#include "metadata/cue_sheet.h"
#include "metadata/picture.h"

namespace mochi::libflac {
namespace {

constexpr uint32_t kIdBytes = 4;
/// A number in a Vorbis comment or a picture.
constexpr uint32_t kNumberBytes = 4;
// The parts of these blocks that have a fixed size.
constexpr uint32_t kCueSheetBytes = 396;
constexpr uint32_t kCueTrackBytes = 36;
constexpr uint32_t kCueIndexBytes = 12;
constexpr uint32_t kPictureBytes = 8 * kNumberBytes;

void read_into(FLAC__StreamMetadata_Application& application, ByteView body) {
  FieldReader fields(body, ByteOrder::kBig, "an application block");
  std::ranges::copy(fields.bytes(kIdBytes), application.id);
  application.data = copy_of(fields.rest().data(), fields.rest().size());
}

void read_into(FLAC__StreamMetadata_SeekTable& table, ByteView body) {
  const std::vector<flac::SeekPoint> points = flac::read_seek_points(body);
  array_of(table.points, table.num_points).resize(points.size());
  std::ranges::transform(points, table.points, [](const flac::SeekPoint& point) {
    return FLAC__StreamMetadata_SeekPoint{point.sample, point.offset, point.block_size};
  });
}

/// mochi's own reader goes on past a wrong length, which libFLAC's callers do not expect.
bool read_into(FLAC__StreamMetadata_VorbisComment& comment, ByteView body) {
  FieldReader fields(body, ByteOrder::kLittle, "a Vorbis comment");
  const auto take_number = [&](uint32_t& number) {
    if (fields.rest().size() < kNumberBytes) return false;
    number = static_cast<uint32_t>(fields.number(kNumberBytes));
    return true;
  };
  const auto take_entry = [&](FLAC__StreamMetadata_VorbisComment_Entry& entry) {
    uint32_t length = 0;
    if (!take_number(length) || length > fields.rest().size()) return false;
    entry = {length, copy_of_text(fields.bytes(length))};
    return true;
  };
  uint32_t count = 0;
  if (!take_entry(comment.vendor_string)) return false;
  if (!take_number(count)) return fields.rest().empty();
  if (count > fields.rest().size() / kNumberBytes) return false;
  const auto entries = array_of(comment.comments, comment.num_comments);
  entries.resize(count);
  entries.resize(std::ranges::find_if_not(entries, take_entry) - entries.begin());
  return comment.num_comments == count;
}

/// The two fields of text are copied whole, since libFLAC keeps what follows their first zero.
void read_into(FLAC__StreamMetadata_CueSheet& to, ByteView body) {
  const CueSheet sheet = read_cue_sheet(body);
  std::copy_n(body.data(), sizeof to.media_catalog_number - 1, to.media_catalog_number);
  size_t isrc_at = kCueSheetBytes + sizeof(CueTrack::offset) + sizeof(CueTrack::number);
  to.lead_in = sheet.lead_in;
  to.is_cd = sheet.is_cd;
  array_of(to.tracks, to.num_tracks).resize(sheet.tracks.size());
  for (size_t i = 0; i < sheet.tracks.size(); ++i) {
    const CueTrack& from = sheet.tracks[i];
    FLAC__StreamMetadata_CueSheet_Track& track = to.tracks[i];
    track.offset = from.offset;
    track.number = from.number;
    std::copy_n(&body[isrc_at], sizeof track.isrc - 1, track.isrc);
    isrc_at += kCueTrackBytes + from.indexes.size() * kCueIndexBytes;
    track.type = from.is_audio ? 0 : 1;
    track.pre_emphasis = from.has_pre_emphasis ? 1 : 0;
    array_of(track.indices, track.num_indices).resize(from.indexes.size());
    std::ranges::transform(from.indexes, track.indices, [](const CueIndex& index) {
      return FLAC__StreamMetadata_CueSheet_Index{index.offset, index.number};
    });
  }
}

void read_into(FLAC__StreamMetadata_Picture& to, ByteView body) {
  const Picture picture = read_picture(body);
  to.type = static_cast<FLAC__StreamMetadata_Picture_Type>(picture.type);
  to.mime_type = copy_of_text<char>(as_bytes(picture.media_type));
  to.description = copy_of_text(as_bytes(picture.description));
  to.width = picture.width;
  to.height = picture.height;
  to.depth = picture.depth;
  to.colors = picture.colors;
  to.data = copy_of_text(picture.data);
  to.data_length = static_cast<uint32_t>(picture.data.size());
}

/// A field that is too large keeps its low bits.
Block block_of(const FLAC__StreamMetadata_StreamInfo& from) {
  const auto low = [](auto value, int bits) { return value & ((decltype(value){1} << bits) - 1); };
  flac::StreamInfo info = {.min_block_size = low(from.min_blocksize, 16),
                           .max_block_size = low(from.max_blocksize, 16),
                           .min_frame_size = low(from.min_framesize, 24),
                           .max_frame_size = low(from.max_framesize, 24),
                           .format = {},
                           .samples = low(from.total_samples, 36)};
  info.format.rate = low(from.sample_rate, 20);
  info.format.channels = static_cast<uint16_t>(low(from.channels - 1, 3) + 1);
  info.format.bits = static_cast<uint8_t>(low(from.bits_per_sample - 1, 5) + 1);
  std::ranges::copy(from.md5sum, info.md5.begin());
  return flac::to_block(info);
}

Block block_of(const FLAC__StreamMetadata_SeekTable& table) {
  std::vector<flac::SeekPoint> points;
  points.reserve(table.num_points);
  for (const auto& point : std::span(table.points, table.num_points)) {
    points.push_back({point.sample_number, point.stream_offset, point.frame_samples});
  }
  return {BlockType::kSeekTable, flac::write_seek_points(points)};
}

Block block_of(const FLAC__StreamMetadata_VorbisComment& comment) {
  Bytes body;
  const auto put = [&](const FLAC__StreamMetadata_VorbisComment_Entry& entry) {
    append(body, bytes_of(entry).size(), kNumberBytes, ByteOrder::kLittle);
    append(body, bytes_of(entry));
  };
  put(comment.vendor_string);
  append(body, comment.num_comments, kNumberBytes, ByteOrder::kLittle);
  std::for_each_n(comment.comments, comment.num_comments, put);
  return {BlockType::kVorbisComment, std::move(body)};
}

Block block_of(const FLAC__StreamMetadata_CueSheet& from) {
  CueSheet sheet = {.catalog = {from.media_catalog_number, sizeof from.media_catalog_number - 1},
                    .lead_in = from.lead_in,
                    .is_cd = from.is_cd != 0,
                    .tracks = {}};
  for (const auto& track : std::span(from.tracks, from.num_tracks)) {
    sheet.tracks.push_back({.number = track.number,
                            .offset = track.offset,
                            .isrc = {track.isrc, sizeof track.isrc - 1},
                            .is_audio = track.type == 0,
                            .has_pre_emphasis = track.pre_emphasis != 0});
    for (const auto& index : std::span(track.indices, track.num_indices)) {
      sheet.tracks.back().indexes.push_back({index.number, index.offset});
    }
  }
  return write_cue_sheet(sheet);
}

Block block_of(const FLAC__StreamMetadata_Picture& from) {
  return write_picture({.type = static_cast<uint32_t>(from.type),
                        .media_type = std::string(text_of(from.mime_type)),
                        .description = std::string(text_of(from.description)),
                        .width = from.width,
                        .height = from.height,
                        .depth = from.depth,
                        .colors = from.colors,
                        .data = {from.data, from.data + from.data_length}});
}

/// For the types whose size only `length` tells: `id`, and then `data` or zeros.
Block opaque_block(const FLAC__StreamMetadata& object, ByteView id, const uint8_t* data) {
  Bytes body(std::max<size_t>(object.length, id.size()));
  const auto rest = std::ranges::copy(id, body.begin()).out;
  if (data != nullptr) std::copy_n(data, body.end() - rest, rest);
  return {static_cast<BlockType>(object.type), std::move(body)};
}

}  // namespace

void turn_into_padding(FLAC__StreamMetadata& object) {
  auto& data = object.data;
  switch (object.type) {
    case FLAC__METADATA_TYPE_STREAMINFO:
    case FLAC__METADATA_TYPE_PADDING: break;
    case FLAC__METADATA_TYPE_APPLICATION: std::free(data.application.data); break;
    case FLAC__METADATA_TYPE_SEEKTABLE: std::free(data.seek_table.points); break;
    case FLAC__METADATA_TYPE_VORBIS_COMMENT:
      std::free(data.vorbis_comment.vendor_string.entry);
      std::for_each_n(data.vorbis_comment.comments, data.vorbis_comment.num_comments,
                      [](const auto& entry) { std::free(entry.entry); });
      std::free(data.vorbis_comment.comments);
      break;
    case FLAC__METADATA_TYPE_CUESHEET:
      std::for_each_n(data.cue_sheet.tracks, data.cue_sheet.num_tracks,
                      [](const auto& track) { std::free(track.indices); });
      std::free(data.cue_sheet.tracks);
      break;
    case FLAC__METADATA_TYPE_PICTURE:
      std::free(data.picture.mime_type);
      std::free(data.picture.description);
      std::free(data.picture.data);
      break;
    default: std::free(data.unknown.data);
  }
  std::memset(&data, 0, sizeof data);
  object.type = FLAC__METADATA_TYPE_PADDING;
}

void DeleteObject::operator()(FLAC__StreamMetadata* object) const {
  turn_into_padding(*object);
  std::free(object);
}

Object blank_object(FLAC__MetadataType type, uint32_t length) {
  Object object(allocate<FLAC__StreamMetadata>(1));
  object->type = type;
  object->length = length;
  return object;
}

Object to_object(BlockType type, ByteView body, bool is_last, bool* is_whole) {
  Object object =
      blank_object(static_cast<FLAC__MetadataType>(type), static_cast<uint32_t>(body.size()));
  object->is_last = is_last;
  auto& data = object->data;
  bool has_all = true;
  switch (type) {
    case BlockType::kStreamInfo: data.stream_info = to_c(flac::read_stream_info(body)); break;
    case BlockType::kPadding: break;
    case BlockType::kApplication: read_into(data.application, body); break;
    case BlockType::kSeekTable: read_into(data.seek_table, body); break;
    case BlockType::kVorbisComment: has_all = read_into(data.vorbis_comment, body); break;
    case BlockType::kCueSheet: read_into(data.cue_sheet, body); break;
    case BlockType::kPicture: read_into(data.picture, body); break;
    default: data.unknown.data = copy_of(body.data(), body.size());
  }
  if (is_whole != nullptr) *is_whole = has_all;
  return object;
}

Block to_block(const FLAC__StreamMetadata& object) {
  const auto& data = object.data;
  switch (object.type) {
    case FLAC__METADATA_TYPE_STREAMINFO: return block_of(data.stream_info);
    case FLAC__METADATA_TYPE_PADDING: return opaque_block(object, {}, nullptr);
    case FLAC__METADATA_TYPE_APPLICATION:
      return opaque_block(object, data.application.id, data.application.data);
    case FLAC__METADATA_TYPE_SEEKTABLE: return block_of(data.seek_table);
    case FLAC__METADATA_TYPE_VORBIS_COMMENT: return block_of(data.vorbis_comment);
    case FLAC__METADATA_TYPE_CUESHEET: return block_of(data.cue_sheet);
    case FLAC__METADATA_TYPE_PICTURE: return block_of(data.picture);
    default: return opaque_block(object, {}, data.unknown.data);
  }
}

FLAC__StreamMetadata_StreamInfo to_c(const flac::StreamInfo& info) {
  FLAC__StreamMetadata_StreamInfo to = {.min_blocksize = info.min_block_size,
                                        .max_blocksize = info.max_block_size,
                                        .min_framesize = info.min_frame_size,
                                        .max_framesize = info.max_frame_size,
                                        .sample_rate = info.format.rate,
                                        .channels = info.format.channels,
                                        .bits_per_sample = info.format.bits,
                                        .total_samples = info.samples,
                                        .md5sum = {}};
  std::ranges::copy(info.md5, to.md5sum);
  return to;
}

uint32_t measure(const FLAC__StreamMetadata& object) {
  const auto& data = object.data;
  uint32_t size = 0;
  switch (object.type) {
    case FLAC__METADATA_TYPE_STREAMINFO: return flac::kStreamInfoBytes;
    case FLAC__METADATA_TYPE_APPLICATION: return std::max(object.length, kIdBytes);
    case FLAC__METADATA_TYPE_SEEKTABLE: return data.seek_table.num_points * flac::kSeekPointBytes;
    case FLAC__METADATA_TYPE_VORBIS_COMMENT:
      std::for_each_n(data.vorbis_comment.comments, data.vorbis_comment.num_comments,
                      [&](const auto& entry) { size += kNumberBytes + bytes_of(entry).size(); });
      return size + 2 * kNumberBytes + bytes_of(data.vorbis_comment.vendor_string).size();
    case FLAC__METADATA_TYPE_CUESHEET:
      std::for_each_n(data.cue_sheet.tracks, data.cue_sheet.num_tracks, [&](const auto& track) {
        size += kCueTrackBytes + track.num_indices * kCueIndexBytes;
      });
      return size + kCueSheetBytes;
    case FLAC__METADATA_TYPE_PICTURE:
      return kPictureBytes + text_of(data.picture.mime_type).size() +
             text_of(data.picture.description).size() + data.picture.data_length;
    default: return object.length;
  }
}

}  // namespace mochi::libflac
