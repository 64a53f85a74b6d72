#include "dense/chunk/stream_info.h"

#include <string>

#include "base/limits.h"
#include "dense/rows/fields.h"

namespace mochi::dense {
namespace {

constexpr uint64_t kFormatVersion = 1;
constexpr uint64_t kHasChannelMask = 1;
constexpr uint64_t kHasLength = 2;

StreamInfo read_info_fields(FieldReader& fields) {
  if (const uint64_t version = fields.number(1); version != kFormatVersion) {
    reject_as_too_new("version " + std::to_string(version) + " of .mochi");
  }
  const uint64_t type = fields.number(1);
  if (type > static_cast<uint8_t>(SampleType::kMuLaw)) {
    reject_as_too_new("sample type " + std::to_string(type));
  }
  StreamInfo info;
  info.format.type = static_cast<SampleType>(type);
  info.format.bits = static_cast<uint8_t>(fields.number(1));
  info.format.channels = static_cast<uint16_t>(fields.number(2));
  info.format.rate = static_cast<uint32_t>(fields.number(4));
  info.chunk_frames = fields.number(3);
  const uint64_t flags = fields.number(1);
  const auto mask = static_cast<uint32_t>(fields.number(4));
  const uint64_t frames = fields.number(8);
  if ((flags & kHasChannelMask) != 0) info.format.channel_mask = mask;
  if ((flags & kHasLength) != 0) info.frames = frames;
  if (!is_valid_format(info.format) || flags > (kHasChannelMask | kHasLength) ||
      info.chunk_frames == 0 || info.chunk_frames > kMaxChunkSamples / info.format.channels) {
    reject("the description of the stream is invalid");
  }
  return info;
}

void require_no_more(const FieldReader& fields) {
  if (!fields.rest().empty()) reject("a record is longer than its contents");
}

}  // namespace

bool StreamInfo::agrees_with(const StreamInfo& other) const {
  return format == other.format && chunk_frames == other.chunk_frames &&
         (!frames || !other.frames || frames == other.frames);
}

Bytes write_start(const StreamInfo& info) {
  Bytes body;
  const auto put = [&](uint64_t value, size_t size) { append(body, value, size, ByteOrder::kBig); };
  put(kFormatVersion, 1);
  put(static_cast<uint8_t>(info.format.type), 1);
  put(info.format.bits, 1);
  put(info.format.channels, 2);
  put(info.format.rate, 4);
  put(info.chunk_frames, 3);
  put((info.format.channel_mask ? kHasChannelMask : 0) | (info.frames ? kHasLength : 0), 1);
  put(info.format.channel_mask.value_or(0), 4);
  put(info.frames.value_or(0), 8);
  return body;
}

StreamInfo read_start(ByteView body) {
  FieldReader fields(body, ByteOrder::kBig, "the start record");
  const StreamInfo info = read_info_fields(fields);
  require_no_more(fields);
  return info;
}

Bytes write_end(const StreamEnd& end) {
  Bytes body = write_start(end.info);
  append(body, end.audio_hash, 8, ByteOrder::kBig);
  append(body, end.trailing_bytes, 4, ByteOrder::kBig);
  return body;
}

StreamEnd read_end(ByteView body) {
  FieldReader fields(body, ByteOrder::kBig, "the end record");
  const StreamEnd end = {read_info_fields(fields), fields.number(8), fields.number(4)};
  require_no_more(fields);
  if (!end.info.frames) reject("the end record lacks the length");
  return end;
}

}  // namespace mochi::dense
