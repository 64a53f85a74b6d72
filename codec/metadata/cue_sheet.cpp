// Reads and writes FLAC's CUESHEET block. cue_text.cpp parses a cue sheet's text.
#include "metadata/cue_sheet.h"

namespace mochi {
namespace {

constexpr size_t kCatalogBytes = 128;
constexpr size_t kIsrcBytes = 12;
constexpr size_t kSheetReservedBytes = 258;
constexpr size_t kTrackReservedBytes = 13;
constexpr size_t kIndexReservedBytes = 3;
constexpr uint8_t kCdFlag = 0x80;
constexpr uint8_t kDataTrackFlag = 0x80;
constexpr uint8_t kPreEmphasisFlag = 0x40;

/// Fills the field up with zeros.
void append_field(Bytes& body, std::string_view text, size_t size) {
  const size_t end = body.size() + size;
  append(body, text);
  body.resize(end);
}

std::string read_field(FieldReader& fields, size_t size) {
  const std::string_view text = fields.text(size);
  return std::string(text.substr(0, text.find('\0')));
}

void append_track(Bytes& body, const CueTrack& track) {
  append(body, track.offset, 8, ByteOrder::kBig);
  body.push_back(track.number);
  append_field(body, track.isrc, kIsrcBytes);
  body.push_back((track.is_audio ? 0 : kDataTrackFlag) |
                 (track.has_pre_emphasis ? kPreEmphasisFlag : 0));
  body.resize(body.size() + kTrackReservedBytes);
  body.push_back(track.indexes.size());
  for (const CueIndex& index : track.indexes) {
    append(body, index.offset, 8, ByteOrder::kBig);
    body.push_back(index.number);
    body.resize(body.size() + kIndexReservedBytes);
  }
}

CueTrack read_track(FieldReader& fields) {
  CueTrack track;
  track.offset = fields.number(8);
  track.number = fields.number(1);
  track.isrc = read_field(fields, kIsrcBytes);
  const uint64_t flags = fields.number(1);
  track.is_audio = (flags & kDataTrackFlag) == 0;
  track.has_pre_emphasis = (flags & kPreEmphasisFlag) != 0;
  fields.bytes(kTrackReservedBytes);
  track.indexes.resize(fields.number(1));
  for (CueIndex& index : track.indexes) {
    index.offset = fields.number(8);
    index.number = fields.number(1);
    fields.bytes(kIndexReservedBytes);
  }
  return track;
}

}  // namespace

Block write_cue_sheet(const CueSheet& sheet) {
  Bytes body;
  append_field(body, sheet.catalog, kCatalogBytes);
  append(body, sheet.lead_in, 8, ByteOrder::kBig);
  body.push_back(sheet.is_cd ? kCdFlag : 0);
  body.resize(body.size() + kSheetReservedBytes);
  body.push_back(sheet.tracks.size());
  for (const CueTrack& track : sheet.tracks) append_track(body, track);
  return {BlockType::kCueSheet, std::move(body)};
}

CueSheet read_cue_sheet(ByteView body) {
  FieldReader fields(body, ByteOrder::kBig, "a cue sheet block");
  CueSheet sheet;
  sheet.catalog = read_field(fields, kCatalogBytes);
  sheet.lead_in = fields.number(8);
  sheet.is_cd = (fields.number(1) & kCdFlag) != 0;
  fields.bytes(kSheetReservedBytes);
  sheet.tracks.resize(fields.number(1));
  for (CueTrack& track : sheet.tracks) track = read_track(fields);
  return sheet;
}

}  // namespace mochi
