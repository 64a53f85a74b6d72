// Cover art and other pictures.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "metadata/metadata.h"

namespace mochi {

inline constexpr uint32_t kFrontCover = 3;
inline constexpr uint32_t kLastPictureType = 20;

struct Picture {
  uint32_t type = kFrontCover;  ///< As in ID3v2.
  std::string media_type{};     ///< Such as "image/png", or "-->" if `data` is a URI.
  std::string description{};
  /// These four are 0 where they are unknown.
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t depth = 0;   ///< Bits a pixel.
  uint32_t colors = 0;  ///< Of a palette.
  Bytes data{};

  bool operator==(const Picture&) const = default;
};

/// A front cover that holds `image` and says what its header says, if it is PNG, JPEG, GIF, WebP,
/// BMP or AVIF.
std::optional<Picture> picture_from_image(ByteView image);

size_t picture_block_bytes(const Picture& picture);
/// Throws kUnsupported if that is more than kMaxBlockBytes.
Block write_picture(const Picture& picture);
Picture read_picture(ByteView body);

}  // namespace mochi
