#include "extras/id3/module/taglib.h"

#include <id3v1genres.h>
#include <id3v2framefactory.h>
#include <id3v2header.h>
#include <id3v2tag.h>
#include <textidentificationframe.h>
#include <tpropertymap.h>
#include <unknownframe.h>

#include <memory>
#include <utility>

namespace mochi::containers {
namespace {

namespace id3v2 = TagLib::ID3v2;

TagLib::ByteVector to_taglib(ByteView bytes) {
  return {as_text(bytes).data(), static_cast<unsigned>(bytes.size())};
}

Bytes from_taglib(const TagLib::ByteVector& bytes) { return {bytes.begin(), bytes.end()}; }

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
  const auto* text = dynamic_cast<const id3v2::TextIdentificationFrame*>(frame.get());
  if (text != nullptr && (frame->frameID() == "TIPL" || frame->frameID() == "TMCL")) {
    return credits_in(text->fieldList());
  }
  const bool is_podcast = frame->frameID() == "PCST";
  id3v2::Tag tag;
  tag.addFrame(frame.release());
  TagLib::PropertyMap properties = tag.properties();
  if (is_podcast) properties.replace("PODCAST", TagLib::String("1"));  // The frame is its value.
  return properties;
}

std::vector<Id3Field> fields_of(ByteView bytes, unsigned version, bool is_utf16) {
  id3v2::Header header;
  header.setMajorVersion(version);
  std::unique_ptr<id3v2::Frame> frame(id3v2::FrameFactory::instance()->createFrame(
      to_taglib(bytes), static_cast<const id3v2::Header*>(&header)));
  std::vector<Id3Field> fields;
  if (!frame) return fields;
  for (const auto& [key, values] : properties_of(std::move(frame))) {
    for (const TagLib::String& value : values) {
      fields.push_back({key.to8Bit(true), value.to8Bit(is_utf16 || !value.isLatin1())});
    }
  }
  return fields;
}

Bytes frame_for(const std::string& key, const std::vector<std::string_view>& values) {
  TagLib::StringList texts;
  for (const std::string_view value : values) {
    texts.append(TagLib::String(std::string(value), TagLib::String::UTF8));
  }
  const std::unique_ptr<id3v2::Frame> frame(id3v2::Frame::createTextualFrame(key, texts));
  return from_taglib(frame->render());
}

Bytes body_of(ByteView frame) { return from_taglib(id3v2::UnknownFrame(to_taglib(frame)).data()); }

std::string genre(uint8_t number) { return TagLib::ID3v1::genre(number).to8Bit(true); }

constexpr TagLibCalls kTagLibCalls = {fields_of, frame_for, body_of, genre};

}  // namespace
}  // namespace mochi::containers

const mochi::containers::TagLibCalls* mochi_taglib_calls() {
  return &mochi::containers::kTagLibCalls;
}
