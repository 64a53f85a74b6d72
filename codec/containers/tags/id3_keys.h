// The Vorbis comments that ID3's frames stand for, which extras/id3 has from TagLib. Without it,
// each function gives nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"

namespace mochi::containers {

struct Id3Field {
  std::string key;
  std::string text;  ///< In UTF-8 if the frame has UTF-16, and else in the frame's own bytes.

  bool operator==(const Id3Field&) const = default;
};

/// What a frame with text says, which is nothing if it has no name as a tag.
std::optional<std::vector<Id3Field>> read_id3_fields(std::string_view id, ByteView body);

/// A whole frame of version 2.4, of the usual kind for `key` if that reads back the same.
Bytes write_id3_frame(const std::string& key, const std::vector<std::string_view>& values);

/// The body of a compressed frame, which is at most kMostInflation times as long.
Bytes inflate_id3_frame(ByteView body);
inline constexpr size_t kMostInflation = 1032;

std::optional<std::string> id3v1_genre(uint8_t number);

}  // namespace mochi::containers
