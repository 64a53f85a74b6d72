#include "containers/tags/id3_keys.h"

#include <id3v1genres.h>
#include <id3v2framefactory.h>
#include <id3v2header.h>
#include <id3v2tag.h>
#include <textidentificationframe.h>
#include <tpropertymap.h>
#include <unknownframe.h>

#include <algorithm>
#include <memory>
#include <mutex>
#include <typeinfo>

#include "containers/syntax/chunks.h"
#include "containers/tags/id3.h"
#include "containers/tags/id3_frames.h"

namespace mochi::containers {
namespace {

namespace id3v2 = TagLib::ID3v2;

/// TagLib 1.x fills its static tables on first use without a lock, so one thread calls it at a
/// time.
std::recursive_mutex taglib_in_use;

TagLib::ByteVector to_taglib(ByteView bytes) {
  return {as_text(bytes).data(), static_cast<unsigned>(bytes.size())};
}

Bytes from_taglib(const TagLib::ByteVector& bytes) { return {bytes.begin(), bytes.end()}; }

/// Links and identifiers have no byte for their encoding, nor has the mark of a podcast.
bool states_encoding(std::string_view id) {
  return id[0] == 'W' ? id.starts_with("WXX") || id == "WFED" || id == "WFD"
                      : !id.starts_with("UFI") && !id.starts_with("PCS");
}

/// TagLib gets the frame under a clean header: of version 2.2 or 2.3, whose old names it updates.
std::unique_ptr<id3v2::Frame> parse_frame(std::string_view id, ByteView body) {
  Bytes frame;
  append(frame, id);
  append(frame, body.size(), id.size(), ByteOrder::kBig);
  if (id.size() == 4) append(frame, 0, 2, ByteOrder::kBig);
  const size_t encoding = frame.size();
  append(frame, body);
  // TagLib drops text that claims to be UTF-8 and is not. As Latin-1, any bytes come through.
  if (states_encoding(id) && frame[encoding] == static_cast<uint8_t>(Id3Encoding::kUtf8)) {
    frame[encoding] = static_cast<uint8_t>(Id3Encoding::kLatin1);
  }
  id3v2::Header header;
  header.setMajorVersion(id.size() == 3 ? 2 : 3);
  return std::unique_ptr<id3v2::Frame>(id3v2::FrameFactory::instance()->createFrame(
      to_taglib(frame), static_cast<const id3v2::Header*>(&header)));
}

/// Pairs of a role and a name. TagLib gives up on the whole list at the first role that it does not
/// know in capitals, and version 2.3 has the musicians in the same list.
TagLib::PropertyMap credits_in(const TagLib::StringList& fields) {
  const auto& known = id3v2::TextIdentificationFrame::involvedPeopleMap();
  TagLib::PropertyMap credits;
  for (auto field = fields.begin(); field != fields.end();) {
    const TagLib::String role = (field++)->upper();
    if (field == fields.end()) return {};
    TagLib::String key = "PERFORMER:" + role;
    for (const auto& [tag_key, tag_role] : known) {
      if (tag_role == role) key = tag_key;
    }
    credits.insert(key, *field++);
  }
  return credits;
}

TagLib::PropertyMap properties_of(std::unique_ptr<id3v2::Frame> frame) {
  // Not dynamic_cast: with none of its data in use, the program can load TagLib late.
  const id3v2::Frame& parsed = *frame;
  const std::string_view type = typeid(parsed).name();
  if (type.find("TextIdentificationFrame") != std::string_view::npos &&
      (frame->frameID() == "TIPL" || frame->frameID() == "TMCL")) {
    return credits_in(static_cast<const id3v2::TextIdentificationFrame&>(*frame).fieldList());
  }
  const bool is_podcast = frame->frameID() == "PCST";
  id3v2::Tag tag;
  tag.addFrame(frame.release());
  TagLib::PropertyMap properties = tag.properties();
  if (is_podcast) properties.replace("PODCAST", TagLib::String("1"));  // The frame is its value.
  return properties;
}

bool reads_back(ByteView frame, const std::string& key,
                const std::vector<std::string_view>& values) {
  const ByteView body = slice(frame, kId3v2HeaderBytes);
  if (body.empty()) return false;
  return std::ranges::equal(*read_id3_fields(as_text(frame.first(4)), body), values,
                            [&](const Id3Field& field, std::string_view value) {
                              return field.key == key && field.text == value;
                            });
}

Bytes user_text_frame(const std::string& key, const std::vector<std::string_view>& values) {
  Bytes body = {static_cast<uint8_t>(Id3Encoding::kUtf8)};
  append(body, key);
  for (const std::string_view value : values) {
    body.push_back(0);
    append(body, value);
  }
  Bytes frame;
  append_id3_frame_header(frame, "TXXX", body.size(), 0);
  append(frame, body);
  return frame;
}

}  // namespace

std::optional<std::vector<Id3Field>> read_id3_fields(std::string_view id, ByteView body) {
  const std::lock_guard lock(taglib_in_use);
  std::vector<Id3Field> fields;
  std::unique_ptr<id3v2::Frame> frame = parse_frame(id, body);
  if (!frame) return fields;
  const auto encoding = static_cast<Id3Encoding>(body[0]);
  const bool is_wide = states_encoding(id) && (encoding == Id3Encoding::kUtf16 ||
                                               encoding == Id3Encoding::kUtf16BigEndian);
  for (const auto& [key, values] : properties_of(std::move(frame))) {
    for (const TagLib::String& value : values) {
      fields.push_back({key.to8Bit(true), value.to8Bit(is_wide || !value.isLatin1())});
    }
  }
  return fields;
}

Bytes write_id3_frame(const std::string& key, const std::vector<std::string_view>& values) {
  const std::lock_guard lock(taglib_in_use);
  TagLib::StringList texts;
  for (const std::string_view value : values) {
    texts.append(TagLib::String(std::string(value), TagLib::String::UTF8));
  }
  // A long genre would take TagLib quadratic time to read back.
  constexpr size_t kLongestGenre = 1000;
  const std::unique_ptr<id3v2::Frame> usual(id3v2::Frame::createTextualFrame(key, texts));
  Bytes frame = from_taglib(usual->render());
  const bool is_too_long = usual->frameID() == "TCON" && frame.size() > kLongestGenre;
  if (!is_too_long && reads_back(frame, key, values)) return frame;
  return user_text_frame(key, values);
}

Bytes inflate_id3_frame(ByteView body) {
  const std::lock_guard lock(taglib_in_use);
  Bytes frame;
  append_id3_frame_header(frame, "XXXX", 4 + body.size(), kId3CompressedFlag | kId3DataLengthFlag);
  append_synchsafe(frame, body.size());  // In place of the inflated size, which is not trusted.
  append(frame, body);
  return from_taglib(id3v2::UnknownFrame(to_taglib(frame)).data());
}

std::optional<std::string> id3v1_genre(uint8_t number) {
  const std::lock_guard lock(taglib_in_use);
  return TagLib::ID3v1::genre(number).to8Bit(true);
}

}  // namespace mochi::containers
