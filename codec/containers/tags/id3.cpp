#include "containers/tags/id3.h"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>

#include "base/limits.h"
#include "containers/syntax/chunks.h"
#include "containers/tags/id3_frames.h"
#include "containers/tags/id3_keys.h"
#include "containers/tags/tag_collector.h"
#include "metadata/text.h"

namespace mochi::containers {
namespace {

constexpr uint8_t kFooterFlag = 0x10;
constexpr size_t kMostZerosAfterId3 = size_t{64} << 10;
constexpr size_t kLargestId3Tag = (size_t{1} << 28) - 1;
/// What parsing even an empty frame costs, in bytes of text.
constexpr size_t kFrameCost = 256;

bool is_one_of(std::string_view id, std::initializer_list<std::string_view> ids) {
  return std::ranges::find(ids, id) != ids.end();
}

/// The largest frame of this kind that is parsed, or 0 for kinds that make no tag. TagLib would
/// nest chapters without bounds, and takes quadratic time over a genre.
size_t id3_text_limit(std::string_view id) {
  if (is_one_of(id, {"TCON", "TCO"})) return size_t{1} << 10;
  const bool has_text = id[0] == 'T' || id[0] == 'W' ||
                        is_one_of(id, {"COMM", "COM", "USLT", "ULT", "UFID", "UFI", "IPLS", "IPL",
                                       "MVNM", "MVN", "MVIN", "MVI", "GRP1", "GP1", "PCST", "PCS"});
  return has_text ? size_t{256} << 10 : 0;
}

/// Splits off a string and its terminator. UTF-16 becomes UTF-8.
std::string take_id3_string(ByteView& bytes, Id3Encoding encoding) {
  const bool is_wide = encoding == Id3Encoding::kUtf16 || encoding == Id3Encoding::kUtf16BigEndian;
  const std::string_view terminator("\0\0", is_wide ? 2 : 1);
  size_t size = 0;
  while (size < bytes.size() && !starts_with(bytes.subspan(size), terminator)) {
    size += terminator.size();
  }
  std::string text(as_text(slice(bytes, 0, size)));
  bytes = slice(bytes, size + terminator.size());
  if (!is_wide) return text;
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) return to_utf8(text);
  return to_utf8((encoding == Id3Encoding::kUtf16 ? "\xFF\xFE" : "\xFE\xFF") + text);
}

void read_id3_picture(std::string_view id, ByteView body, TagCollector& tags) {
  const auto encoding = static_cast<Id3Encoding>(body[0]);
  body = body.subspan(1);
  // Version 2.2 has three letters, such as "PNG", in place of a media type.
  const std::string media_type = id == "PIC" ? "" : take_id3_string(body, Id3Encoding::kLatin1);
  if (id == "PIC") body = slice(body, 3);
  if (body.empty()) return tags.pass_over();
  const uint8_t type = body[0];
  body = body.subspan(1);
  std::string description = take_id3_string(body, encoding);

  std::optional<Picture> picture = picture_from_image(body);
  const bool is_named = media_type.starts_with("image/") || media_type == kLinkMediaType;
  if (!picture && is_named && is_valid_key(media_type) && !body.empty()) {
    picture = Picture{.media_type = media_type, .data = Bytes(body.begin(), body.end())};
  }
  if (!picture) return tags.pass_over();
  // The two types of icon come with rules, on size and number, that taggers do not keep.
  picture->type = type >= kFrontCover && type <= kLastPictureType ? type : 0;
  picture->description = std::move(description);
  tags.add(std::move(*picture));
}

/// Before version 2.4, a date is three frames: YYYY, DDMM and HHMM.
class SplitDate {
 public:
  /// Returns whether the frame is one of them.
  bool take(std::string_view id, ByteView body) {
    std::string* part = is_one_of(id, {"TYER", "TYE"})   ? &year_
                        : is_one_of(id, {"TDAT", "TDA"}) ? &day_
                        : is_one_of(id, {"TIME", "TIM"}) ? &time_
                                                         : nullptr;
    if (part == nullptr || !part->empty()) return false;
    ByteView text = body.subspan(1);
    *part = take_id3_string(text, static_cast<Id3Encoding>(body[0]));
    return true;
  }

  /// In the form that TagLib gives to a date of version 2.4.
  void add_to(TagCollector& tags) const {
    const bool has_day = is_four_digits(year_) && is_four_digits(day_);
    const bool has_time = has_day && is_four_digits(time_);
    std::string date = year_;
    if (has_day) date += '-' + day_.substr(2) + '-' + day_.substr(0, 2);
    if (has_time) date += ' ' + time_.substr(0, 2) + ':' + time_.substr(2);
    tags.add("DATE", date);
    if ((!has_day && !day_.empty()) || (!has_time && !time_.empty())) tags.leave_out();
  }

 private:
  static bool is_four_digits(std::string_view text) {
    return text.size() == 4 && text.find_first_not_of("0123456789") == std::string_view::npos;
  }

  std::string year_;
  std::string day_;
  std::string time_;
};

void read_id3_text(std::string_view id, ByteView body, TagCollector& tags) {
  const std::optional<std::vector<Id3Field>> fields = read_id3_fields(id, body);
  if (!fields) {
    return tags.pass_over(
        "ID3v2 tags cannot be read here; use the full mochi program to carry them over");
  }
  const bool is_blank = as_text(body).find_first_not_of('\0', 1) == std::string_view::npos;
  if (fields->empty() && !is_blank) tags.leave_out();
  for (const auto& [key, text] : *fields) {
    // In "COMMENT:DESCRIPTION", the second part may be more than a key can hold.
    const size_t colon = is_valid_key(key) ? std::string::npos : key.find(':');
    if (colon != std::string::npos) tags.leave_out();
    tags.add(key.substr(0, colon), text);
  }
}

void read_id3_frame(const Id3Frame& frame, SplitDate& date, TagCollector& tags) {
  if (frame.body.empty()) return;
  const bool is_picture = is_one_of(frame.id, {"APIC", "PIC"});
  const size_t limit = is_picture ? kMaxBlockBytes : id3_text_limit(frame.id);
  if (limit == 0) return tags.leave_out();
  if (frame.is_encrypted || frame.body.size() > limit) return tags.pass_over();
  const size_t weight = frame.is_compressed ? kMostInflation : is_picture ? 0 : 1;
  if (!tags.can_afford(kFrameCost + std::min<uint64_t>(uint64_t{weight} * frame.body.size(),
                                                       kMaxMetadataBytes))) {
    return;
  }
  const Bytes inflated = frame.is_compressed ? inflate_id3_frame(frame.body) : Bytes();
  const ByteView body = frame.is_compressed ? inflated : frame.body;
  if (body.empty() || body.size() > limit) return tags.pass_over();
  if (is_picture) return read_id3_picture(frame.id, body, tags);
  if (!date.take(frame.id, body)) read_id3_text(frame.id, body, tags);
}

void append_id3_picture(Bytes& tag, const Picture& picture) {
  Bytes fields = {static_cast<uint8_t>(Id3Encoding::kUtf8)};
  append(fields, std::string_view(picture.media_type.c_str()));
  fields.push_back(0);
  fields.push_back(picture.type <= kLastPictureType ? picture.type : 0);
  append(fields, std::string_view(picture.description.c_str()));
  fields.push_back(0);
  const size_t size = fields.size() + picture.data.size();
  if (tag.size() + kId3v2HeaderBytes + size > kLargestId3Tag) return;
  append_id3_frame_header(tag, "APIC", size);
  append(tag, fields);
  append(tag, picture.data);
}

}  // namespace

size_t id3v2_size(ByteView bytes) {
  if (bytes.size() < kId3v2HeaderBytes || !starts_with(bytes, "ID3")) return 0;
  const uint8_t version = bytes[3];
  if (version < 2 || version > 4) return 0;
  const bool has_footer = version == 4 && (bytes[5] & kFooterFlag) != 0;
  return kId3v2HeaderBytes * (has_footer ? 2 : 1) + load_synchsafe(bytes.subspan(6, 4));
}

bool ends_with_id3v1(ByteView bytes) {
  return bytes.size() >= kId3v1Bytes && starts_with(bytes.last(kId3v1Bytes), "TAG");
}

uint64_t leading_id3_bytes(Input& input) {
  uint64_t size = 0;
  while (const size_t tag = id3v2_size(slice(input.peek(size + kId3v2HeaderBytes), size))) {
    if (size + tag > kMaxMetadataBytes) {
      throw Error(ErrorKind::kUnsupported,
                  "the file starts with more than " + std::to_string(kMaxMetadataBytes >> 20) +
                      " MiB of ID3 tags; save it again without them",
                  {.byte = size});
    }
    size += tag;
  }
  if (size == 0 || !starts_with(slice(input.peek(size + 1), size), {"\0", 1})) return size;
  const ByteView next = slice(input.peek(size + kMostZerosAfterId3), size);
  return size + std::min(as_text(next).find_first_not_of('\0'), next.size());
}

void read_id3v2(ByteView bytes, TagCollector& tags) {
  while (const size_t size = id3v2_size(bytes)) {
    SplitDate date;
    const auto read = [&](const Id3Frame& frame) { read_id3_frame(frame, date, tags); };
    if (!visit_id3_frames(bytes, read)) tags.pass_over();
    date.add_to(tags);
    tags.next_source();
    bytes = slice(bytes, size);
  }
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
  // Genre 0 is blues on paper, and in files a field that nobody filled in. 255 is none.
  if (tag[127] == 0 || tag[127] == 255) return;
  const std::optional<std::string> genre = id3v1_genre(tag[127]);
  if (!genre) return tags.pass_over();
  tags.add("GENRE", *genre);
}

Bytes write_id3v2(const Metadata& metadata) {
  Bytes tag(kId3v2HeaderBytes);
  for (const auto& [key, values] : values_by_key(metadata.tags)) {
    const Bytes frame = write_id3_frame(key, values);
    if (tag.size() + frame.size() <= kLargestId3Tag) append(tag, frame);
  }
  for (const Block& block : metadata.blocks) {
    if (const auto picture = sound_picture_in(block)) append_id3_picture(tag, *picture);
  }
  if (tag.size() == kId3v2HeaderBytes) return {};
  Bytes header = {'I', 'D', '3', 4, 0, 0};
  append_synchsafe(header, tag.size() - kId3v2HeaderBytes);
  std::ranges::copy(header, tag.begin());
  return tag;
}

}  // namespace mochi::containers
