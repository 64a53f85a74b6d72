// Cover art and other pictures.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "metadata/metadata.h"
#include "mochi/metadata.h"

namespace mochi {

inline constexpr uint32_t kFrontCover = 3;
inline constexpr uint32_t kLastPictureType = 20;
/// The media type of a picture whose data is a URI.
inline constexpr std::string_view kLinkMediaType = "-->";

/// A front cover that holds `image` and says what its header says, if it is PNG, JPEG, GIF, WebP,
/// BMP or AVIF.
std::optional<Picture> picture_from_image(ByteView image);

/// A file may have only one picture of each of these types.
constexpr bool is_icon_type(uint32_t type) { return type == 1 || type == 2; }
/// What a picture of type 1 must be.
constexpr bool is_small_icon(std::string_view media_type, uint32_t width, uint32_t height) {
  return (media_type == "image/png" || media_type == kLinkMediaType) && width == 32 && height == 32;
}

/// Checks a picture that is to be stored beside `others`. If it has no media type, the type and the
/// dimensions are taken from the image. Throws kUsage if RFC 9639, section 8.8, forbids it.
Picture checked_picture(Picture picture, std::span<const Picture> others = {});

size_t picture_block_bytes(const Picture& picture);
/// Throws kUnsupported if the block would be larger than kMaxBlockBytes.
Block write_picture(const Picture& picture);
Picture read_picture(ByteView body);
/// Such as kFrontCover. Nothing if the block is no picture.
std::optional<uint32_t> picture_type_of(const Block& block);
/// Nothing if the block is no picture, or is shorter than its contents.
std::optional<Picture> sound_picture_in(const Block& block);

}  // namespace mochi
