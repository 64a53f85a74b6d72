// The syntax of ID3v2: a header, then frames. Versions 2.2, 2.3 and 2.4 differ in every detail.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "base/bytes.h"

namespace mochi::containers {

/// The first byte of a frame that has text.
enum class Id3Encoding : uint8_t { kLatin1 = 0, kUtf16 = 1, kUtf16BigEndian = 2, kUtf8 = 3 };

struct Id3Frame {
  std::string_view id;  ///< Three characters in version 2.2, and later four.
  /// Without unsynchronisation, and without the fields that flags add.
  ByteView body;
  bool is_compressed = false;
  bool is_encrypted = false;
};

/// Calls `visit` for each frame of the tag that `bytes` start with. Returns whether there is
/// nothing else in it but padding.
bool visit_id3_frames(ByteView bytes, const std::function<void(const Id3Frame&)>& visit);

/// ID3v2's "synchsafe" numbers keep the top bit of each of their four bytes clear.
size_t load_synchsafe(ByteView bytes);
void append_synchsafe(Bytes& to, size_t number);

/// As version 2.4 has it.
void append_id3_frame_header(Bytes& to, std::string_view id, size_t size, uint8_t flags = 0);

inline constexpr uint8_t kId3CompressedFlag = 0x08;
inline constexpr uint8_t kId3DataLengthFlag = 0x01;

}  // namespace mochi::containers
