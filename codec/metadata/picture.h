// Cover art and other pictures.
#pragma once

#include <cstdint>
#include <optional>

#include "metadata/metadata.h"
#include "mochi/metadata.h"

namespace mochi {

inline constexpr uint32_t kFrontCover = 3;
inline constexpr uint32_t kLastPictureType = 20;

/// A front cover that holds `image` and says what its header says, if it is PNG, JPEG, GIF, WebP,
/// BMP or AVIF.
std::optional<Picture> picture_from_image(ByteView image);

size_t picture_block_bytes(const Picture& picture);
/// Throws kUnsupported if that is more than kMaxBlockBytes.
Block write_picture(const Picture& picture);
Picture read_picture(ByteView body);
/// Nothing if the block is no picture, or is shorter than its contents.
std::optional<Picture> sound_picture_in(const Block& block);

}  // namespace mochi
