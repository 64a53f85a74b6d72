#include "containers/tags/id3.h"

#include <attachedpictureframe.h>
#include <id3v1genres.h>
#include <id3v2framefactory.h>
#include <id3v2header.h>
#include <id3v2tag.h>
#include <tpropertymap.h>

#include <memory>

#include "containers/syntax/chunks.h"
#include "containers/tags/tag_collector.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

constexpr uint8_t kUnsynchronisedFlag = 0x80;
constexpr uint8_t kExtendedHeaderFlag = 0x40;
constexpr uint8_t kFooterFlag = 0x10;
constexpr size_t kMostId3Frames = 1000;

/// ID3v2 keeps the top bit of each byte of a size clear.
size_t seven_bit_number(ByteView bytes) {
  size_t number = 0;
  for (const uint8_t byte : bytes) number = number << 7 | (byte & 0x7F);
  return number;
}

/// Drops the zero that was put after every 0xFF to keep MP3 players from finding a frame there.
Bytes resynchronised(ByteView bytes) {
  Bytes plain;
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (i == 0 || bytes[i - 1] != 0xFF || bytes[i] != 0) plain.push_back(bytes[i]);
  }
  return plain;
}

size_t id3_frame_header_bytes(int version) { return version == 2 ? 6 : 10; }

/// The frame that `frames` start with, or nothing at the padding.
ByteView first_id3_frame(ByteView frames, int version) {
  const size_t header_bytes = id3_frame_header_bytes(version);
  if (frames.size() < header_bytes || frames[0] == 0) return {};
  const size_t size = version == 2   ? codes::load_unsigned(&frames[3], 3, ByteOrder::kBig)
                      : version == 3 ? codes::load_unsigned(&frames[4], 4, ByteOrder::kBig)
                                     : seven_bit_number(frames.subspan(4, 4));
  return size <= frames.size() - header_bytes ? frames.first(header_bytes + size) : ByteView();
}

/// The largest frame of this kind that TagLib is given, or 0 for kinds that make no tag. It would
/// inflate and nest frames without bounds, and takes quadratic time over a genre.
size_t id3_frame_limit(ByteView frame) {
  if (starts_with(frame, "APIC") || starts_with(frame, "PIC")) return kMaxBlockBytes;
  if (starts_with(frame, "TCON") || starts_with(frame, "TCO")) return size_t{1} << 10;
  for (const std::string_view id : {"T", "W", "COM", "USLT", "ULT", "UFI"}) {
    if (starts_with(frame, id)) return size_t{256} << 10;
  }
  return 0;
}

bool is_compressed_or_encrypted(ByteView frame, int version) {
  return version > 2 && (frame[9] & (version == 3 ? 0xC0 : 0x0C)) != 0;
}

TagLib::ByteVector to_taglib(ByteView bytes) {
  return {as_text(bytes).data(), static_cast<unsigned>(bytes.size())};
}

/// What ID3 calls Latin-1 is in practice Windows-1252 or UTF-8, so it goes back to bytes.
std::string id3_text(const TagLib::String& text) { return to_utf8(text.to8Bit(!text.isLatin1())); }

void add_id3_picture(const TagLib::ID3v2::AttachedPictureFrame& frame, TagCollector& tags) {
  const TagLib::ByteVector image = frame.picture();
  std::optional<Picture> picture = picture_from_image(as_bytes({image.data(), image.size()}));
  if (!picture) return tags.pass_over();
  // The two types of icon come with rules, on size and number, that taggers do not keep.
  const auto type = static_cast<uint32_t>(frame.type());
  picture->type = type >= kFrontCover && type <= kLastPictureType ? type : 0;
  picture->description = id3_text(frame.description());
  tags.add(*picture);
}

void add_id3_frames(ByteView frames, const TagLib::ID3v2::Header& header, TagCollector& tags) {
  const auto version = static_cast<int>(header.majorVersion());
  const TagLib::ID3v2::FrameFactory& factory = *TagLib::ID3v2::FrameFactory::instance();
  TagLib::ID3v2::Tag texts;
  for (size_t count = 0;; ++count) {
    const ByteView bytes = first_id3_frame(frames, version);
    if (bytes.empty()) break;
    frames = frames.subspan(bytes.size());
    const size_t limit = id3_frame_limit(bytes);
    if (limit == 0 || bytes.size() == id3_frame_header_bytes(version)) continue;
    if (count >= kMostId3Frames || bytes.size() > limit ||
        is_compressed_or_encrypted(bytes, version)) {
      tags.pass_over();
      continue;
    }
    std::unique_ptr<TagLib::ID3v2::Frame> frame(factory.createFrame(to_taglib(bytes), &header));
    if (const auto* picture = dynamic_cast<TagLib::ID3v2::AttachedPictureFrame*>(frame.get())) {
      add_id3_picture(*picture, tags);
    } else if (frame) {
      texts.addFrame(frame.release());
    }
  }
  factory.rebuildAggregateFrames(&texts);  // Joins the year, the day and the time of ID3v2.3.
  for (const auto& [key, values] : texts.properties()) {
    const std::string name = key.to8Bit(true);
    for (const TagLib::String& value : values) tags.add(name, id3_text(value));
  }
}

}  // namespace

size_t id3v2_size(ByteView bytes) {
  if (bytes.size() < kId3v2HeaderBytes || !starts_with(bytes, "ID3")) return 0;
  const uint8_t version = bytes[3];
  if (version < 2 || version > 4) return 0;
  const bool has_footer = version == 4 && (bytes[5] & kFooterFlag) != 0;
  return kId3v2HeaderBytes * (has_footer ? 2 : 1) + seven_bit_number(bytes.subspan(6, 4));
}

bool ends_with_id3v1(ByteView bytes) {
  return bytes.size() >= kId3v1Bytes && starts_with(bytes.last(kId3v1Bytes), "TAG");
}

void read_id3v2(ByteView bytes, TagCollector& tags) {
  const size_t size = id3v2_size(bytes);
  if (size == 0) return;
  const uint8_t version = bytes[3];
  const uint8_t flags = bytes[5];
  ByteView frames = slice(bytes, kId3v2HeaderBytes, size - kId3v2HeaderBytes);
  Bytes plain;
  if (version < 4 && (flags & kUnsynchronisedFlag) != 0) frames = plain = resynchronised(frames);
  if ((flags & kExtendedHeaderFlag) != 0) {
    frames = slice(frames, seven_bit_number(slice(frames, 0, 4)) + (version == 3 ? 4 : 0));
  }
  add_id3_frames(frames, TagLib::ID3v2::Header(to_taglib(bytes.first(kId3v2HeaderBytes))), tags);
}

void read_id3v1(ByteView bytes, TagCollector& tags) {
  if (!ends_with_id3v1(bytes)) return;
  const ByteView tag = bytes.last(kId3v1Bytes);
  const auto add = [&](std::string_view key, size_t offset, size_t size) {
    const std::string_view field = as_text(tag.subspan(offset, size));
    tags.add(key, field.substr(0, field.find('\0')));
  };
  add("TITLE", 3, 30);
  add("ARTIST", 33, 30);
  add("ALBUM", 63, 30);
  add("DATE", 93, 4);
  add("COMMENT", 97, 30);
  if (tag[125] == 0 && tag[126] != 0) tags.add("TRACKNUMBER", std::to_string(tag[126]));
  // Genre 0 is blues on paper, and in files a field that nobody filled in.
  if (tag[127] != 0) tags.add("GENRE", TagLib::ID3v1::genre(tag[127]).to8Bit(true));
}

}  // namespace mochi::containers
