#include "containers/tags/id3_frames.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "containers/syntax/chunks.h"
#include "containers/tags/id3.h"

namespace mochi::containers {
namespace {

constexpr uint8_t kUnsynchronisedTag = 0x80;
constexpr uint8_t kExtendedHeader = 0x40;

/// The bits of a frame's second byte of flags.
struct FrameFlags {
  uint8_t compressed = 0;
  uint8_t encrypted = 0;
  uint8_t grouped = 0;
  uint8_t has_data_length = 0;
  uint8_t unsynchronised = 0;
};

constexpr FrameFlags kVersion3Flags = {
    .compressed = 0x80, .encrypted = 0x40, .grouped = 0x20, .has_data_length = 0x80};
constexpr FrameFlags kVersion4Flags = {.compressed = kId3CompressedFlag,
                                       .encrypted = 0x04,
                                       .grouped = 0x40,
                                       .has_data_length = kId3DataLengthFlag,
                                       .unsynchronised = 0x02};

/// Drops the zero that was put after every 0xFF to keep MP3 players from finding a frame there.
Bytes resynchronised(ByteView bytes) {
  Bytes plain;
  plain.reserve(bytes.size());
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (i == 0 || bytes[i - 1] != 0xFF || bytes[i] != 0) plain.push_back(bytes[i]);
  }
  return plain;
}

class FrameCutter {
 public:
  FrameCutter(ByteView frames, uint8_t version)
      : frames_(frames), version_(version), padding_(as_text(frames).find_last_not_of('\0') + 1) {}

  size_t header_bytes() const { return version_ == 2 ? 6 : 10; }
  bool is_padding(size_t at) const { return at >= padding_; }

  /// Empty if no frame can start there. Old iTunes put three-letter names in four bytes.
  std::string_view id_at(size_t at) const {
    if (frames_.size() - at < header_bytes()) return {};
    std::string_view id = as_text(frames_.subspan(at, version_ == 2 ? 3 : 4));
    if (id.size() == 4 && (id[3] == '\0' || id[3] == ' ')) id.remove_suffix(1);
    const auto is_allowed = [](char c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); };
    return std::ranges::all_of(id, is_allowed) ? id : std::string_view();
  }

  /// The size of the frame's body. Writers mix up the plain sizes of 2.3 and the synchsafe ones of
  /// 2.4, so the wrong kind is accepted if it alone leads to the next frame or the padding.
  std::optional<size_t> size_at(size_t at) const {
    const ByteView field = version_ == 2 ? frames_.subspan(at + 3, 3) : frames_.subspan(at + 4, 4);
    const size_t plain = codes::load_unsigned(field.data(), field.size(), ByteOrder::kBig);
    const bool may_be_synchsafe = version_ > 2 && (plain & 0x80808080) == 0;
    size_t likely = plain;
    size_t other = may_be_synchsafe ? load_synchsafe(field) : plain;
    if (version_ == 4) std::swap(likely, other);

    const size_t body = at + header_bytes();
    const auto fits = [&](size_t size) { return size <= frames_.size() - body; };
    for (const size_t size : {likely, other}) {
      if (fits(size) && (is_padding(body + size) || !id_at(body + size).empty())) return size;
    }
    return fits(likely) ? std::optional(likely) : std::nullopt;
  }

 private:
  ByteView frames_;
  uint8_t version_;
  size_t padding_;
};

}  // namespace

bool visit_id3_frames(ByteView bytes, const std::function<void(const Id3Frame&)>& visit) {
  const uint8_t version = bytes[3];
  const bool is_unsynchronised = (bytes[5] & kUnsynchronisedTag) != 0;
  ByteView frames = slice(bytes, kId3v2HeaderBytes, load_synchsafe(bytes.subspan(6, 4)));
  Bytes plain_frames;
  if (version < 4 && is_unsynchronised) frames = plain_frames = resynchronised(frames);
  // Some writers set the flag but write no extended header. A real one starts with a zero byte.
  if ((bytes[5] & kExtendedHeader) != 0 && !frames.empty() && frames[0] == 0) {
    frames = slice(frames, load_synchsafe(slice(frames, 0, 4)) + (version == 3 ? 4 : 0));
  }

  const FrameCutter cutter(frames, version);
  const FrameFlags& known = version == 4 ? kVersion4Flags : kVersion3Flags;
  for (size_t at = 0; !cutter.is_padding(at);) {
    const std::string_view id = cutter.id_at(at);
    const std::optional<size_t> size = id.empty() ? std::nullopt : cutter.size_at(at);
    if (!size) return false;
    const auto has = [&](uint8_t flag) { return version > 2 && (frames[at + 9] & flag) != 0; };
    ByteView body = frames.subspan(at + cutter.header_bytes(), *size);
    Bytes plain_body;
    if (version == 4 && (is_unsynchronised || has(known.unsynchronised))) {
      body = plain_body = resynchronised(body);
    }
    body = slice(body, (has(known.grouped) ? 1 : 0) + (has(known.has_data_length) ? 4 : 0));
    visit({id, body, has(known.compressed), has(known.encrypted)});
    at += cutter.header_bytes() + *size;
  }
  return true;
}

size_t load_synchsafe(ByteView bytes) {
  size_t number = 0;
  for (const uint8_t byte : bytes) number = number << 7 | (byte & 0x7F);
  return number;
}

void append_synchsafe(Bytes& to, size_t number) {
  for (int shift = 21; shift >= 0; shift -= 7) to.push_back(number >> shift & 0x7F);
}

void append_id3_frame_header(Bytes& to, std::string_view id, size_t size, uint8_t flags) {
  append(to, id);
  append_synchsafe(to, size);
  append(to, flags, 2, ByteOrder::kBig);
}

}  // namespace mochi::containers
