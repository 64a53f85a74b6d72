#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mochi {

struct Picture {
  uint32_t type = 3;  ///< As in ID3v2, where 3 is the front cover.
  /// Such as "image/png", or "-->" if `data` is a URI. If it is empty in a picture to be written,
  /// the media type, width, height, depth and colors are all taken from the image.
  std::string media_type{};
  std::string description{};
  /// These four are 0 where they are unknown.
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t depth = 0;   ///< Bits a pixel.
  uint32_t colors = 0;  ///< Of a palette.
  std::vector<uint8_t> data{};

  bool operator==(const Picture&) const = default;
};

struct CueIndex {
  uint8_t number = 0;
  uint64_t offset = 0;  ///< In frames, from the start of its track.

  bool operator==(const CueIndex&) const = default;
};

struct CueTrack {
  uint8_t number = 0;
  uint64_t offset = 0;  ///< In frames, of its first index.
  std::string isrc{};
  bool is_audio = true;
  bool has_pre_emphasis = false;
  std::vector<CueIndex> indexes{};

  bool operator==(const CueTrack&) const = default;
};

struct CueSheet {
  std::string catalog;
  uint64_t lead_in = 0;
  bool is_cd = false;
  std::vector<CueTrack> tracks;  ///< The last is the lead-out, which has no indexes.

  bool operator==(const CueSheet&) const = default;
};

}  // namespace mochi
