#include "metadata/picture.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "metadata/text.h"

namespace mochi {
namespace {

using namespace std::string_view_literals;

/// The depth of a palette's entries, which is what the block asks for.
constexpr uint32_t kPaletteDepth = 24;
constexpr uint32_t kSmallIcon = 1;

// Each of these fills in what it finds, and throws where the image is cut short.

void measure_png(ByteView image, Picture& picture) {
  constexpr uint64_t kIndexed = 3;
  constexpr std::array<uint32_t, 8> kChannelsByType = {1, 0, 3, 0, 2, 0, 4, 0};
  FieldReader chunks(image.subspan(8), ByteOrder::kBig, "a PNG image");
  for (;;) {
    const uint64_t size = chunks.number(4);
    const std::string_view name = chunks.text(4);
    FieldReader fields(chunks.bytes(size), ByteOrder::kBig, "a PNG chunk");
    if (name == "PLTE") {
      picture.colors = size / 3;
      return;
    }
    if (name == "IHDR") {
      picture.width = fields.number(4);
      picture.height = fields.number(4);
      const uint64_t bits = fields.number(1);
      const uint64_t type = fields.number(1);
      picture.depth = type == kIndexed ? kPaletteDepth : bits * kChannelsByType[type % 8];
      if (type != kIndexed) return;
    }
    chunks.bytes(4);
  }
}

void measure_jpeg(ByteView image, Picture& picture) {
  FieldReader segments(image.subspan(2), ByteOrder::kBig, "a JPEG image");
  for (;;) {
    if (segments.number(1) != 0xFF) continue;
    uint64_t marker = 0xFF;
    while (marker == 0xFF) marker = segments.number(1);
    if (marker == 0xDA || marker == 0xD9) return;  // The scan, or the end.
    FieldReader fields(segments.bytes(segments.number(2) - 2), ByteOrder::kBig, "a JPEG segment");
    const bool starts_frame = marker >> 4 == 0xC && (marker % 4 != 0 || marker == 0xC0);
    if (starts_frame) {
      const uint64_t bits = fields.number(1);
      picture.height = fields.number(2);
      picture.width = fields.number(2);
      picture.depth = bits * fields.number(1);
      return;
    }
  }
}

void measure_gif(ByteView image, Picture& picture) {
  FieldReader fields(image, ByteOrder::kLittle, "a GIF image");
  fields.bytes(6);
  picture.width = fields.number(2);
  picture.height = fields.number(2);
  picture.depth = kPaletteDepth;
  picture.colors = 2u << (fields.number(1) & 7);
}

void measure_webp(ByteView image, Picture& picture) {
  FieldReader fields(image.subspan(12), ByteOrder::kLittle, "a WebP image");
  const std::string_view kind = fields.text(4);
  fields.bytes(4);
  bool has_alpha = false;
  if (kind == "VP8X") {
    has_alpha = (fields.number(4) & 0x10) != 0;
    picture.width = fields.number(3) + 1;
    picture.height = fields.number(3) + 1;
  } else if (kind == "VP8L") {
    const uint64_t bits = fields.number(5) >> 8;
    picture.width = (bits & 0x3FFF) + 1;
    picture.height = (bits >> 14 & 0x3FFF) + 1;
    has_alpha = (bits >> 28 & 1) != 0;
  } else {
    fields.bytes(6);
    picture.width = fields.number(2) & 0x3FFF;
    picture.height = fields.number(2) & 0x3FFF;
  }
  picture.depth = has_alpha ? 32 : 24;
}

void measure_bmp(ByteView image, Picture& picture) {
  FieldReader fields(image, ByteOrder::kLittle, "a BMP image");
  fields.bytes(14);
  const int size = fields.number(4) == 12 ? 2 : 4;  // OS/2 has a shorter header.
  picture.width = fields.number(size);
  picture.height = std::abs(codes::sign_extend(fields.number(size), 8 * size));
  fields.bytes(2);
  const uint64_t bits = fields.number(2);
  picture.depth = bits <= 8 ? kPaletteDepth : bits;
  picture.colors = bits <= 8 ? 1u << bits : 0;
}

/// The body of the first box of this name.
FieldReader find_avif_box(FieldReader boxes, std::string_view name) {
  for (;;) {
    const uint64_t size = boxes.number(4);
    const bool found = boxes.text(4) == name;
    const ByteView body = boxes.bytes(size - 8);
    if (found) return {body, ByteOrder::kBig, "an AVIF box"};
  }
}

void measure_avif(ByteView image, Picture& picture) {
  FieldReader meta = find_avif_box({image, ByteOrder::kBig, "an AVIF image"}, "meta");
  meta.bytes(4);  // Version and flags, here and below.
  const FieldReader properties = find_avif_box(find_avif_box(meta, "iprp"), "ipco");
  FieldReader extent = find_avif_box(properties, "ispe");
  extent.bytes(4);
  picture.width = extent.number(4);
  picture.height = extent.number(4);
  FieldReader pixel = find_avif_box(properties, "pixi");
  pixel.bytes(4);
  for (const uint8_t bits : pixel.bytes(pixel.number(1))) picture.depth += bits;
}

struct ImageKind {
  std::string_view magic;  ///< '?' stands for any byte.
  std::string_view media_type;
  void (*measure)(ByteView image, Picture& picture);
};

constexpr std::array<ImageKind, 6> kImageKinds = {{
    {"\x89PNG\r\n\x1A\n", "image/png", measure_png},
    {"\xFF\xD8\xFF", "image/jpeg", measure_jpeg},
    {"GIF8?a", "image/gif", measure_gif},
    {"RIFF????WEBP", "image/webp", measure_webp},
    {"BM?????????????\0\0\0"sv, "image/bmp", measure_bmp},
    {"????ftypavi", "image/avif", measure_avif},
}};

bool is_of_kind(std::string_view image, const ImageKind& kind) {
  return image.size() >= kind.magic.size() &&
         std::equal(kind.magic.begin(), kind.magic.end(), image.begin(),
                    [](char wanted, char found) { return wanted == '?' || wanted == found; });
}

/// The stated size counts, or the image's own where none is stated.
bool suits_small_icon(const Picture& picture) {
  const Picture& sized = picture.width != 0 || picture.height != 0
                             ? picture
                             : picture_from_image(picture.data).value_or(picture);
  return is_small_icon(picture.media_type, sized.width, sized.height);
}

}  // namespace

std::optional<Picture> picture_from_image(ByteView image) {
  for (const ImageKind& kind : kImageKinds) {
    if (!is_of_kind(as_text(image), kind)) continue;
    Picture picture = {.media_type = std::string(kind.media_type),
                       .data = Bytes(image.begin(), image.end())};
    try {
      kind.measure(image, picture);
    } catch (const Error&) {
      return picture;  // The measures are only advice, so an odd image goes without them.
    }
    return picture;
  }
  return std::nullopt;
}

Picture checked_picture(Picture picture, std::span<const Picture> others) {
  const auto require = [](bool holds, const char* otherwise) {
    if (!holds) throw Error(ErrorKind::kUsage, otherwise);
  };
  if (picture.media_type.empty()) {
    Picture measured = picture_from_image(picture.data).value_or(Picture());
    require(!measured.media_type.empty(),
            "a picture that is not PNG, JPEG, GIF, WebP, BMP or AVIF needs a media type");
    measured.type = picture.type;
    measured.description = std::move(picture.description);
    picture = std::move(measured);
  }
  require(picture.type <= kLastPictureType, "a picture's type must be 0 to 20");
  require(is_utf8(picture.description), "a picture's description must be in UTF-8");
  require(std::ranges::all_of(picture.media_type, [](char c) { return c >= ' ' && c <= '~'; }),
          "a picture's media type must be plain ASCII");
  require(picture.type != kSmallIcon || suits_small_icon(picture),
          "a picture of type 1 must be a PNG of 32x32 pixels");
  require(
      !is_icon_type(picture.type) || std::ranges::count(others, picture.type, &Picture::type) == 0,
      "there may be only one picture each of types 1 and 2");
  return picture;
}

size_t picture_block_bytes(const Picture& picture) {
  return 8 * 4 + picture.media_type.size() + picture.description.size() + picture.data.size();
}

Block write_picture(const Picture& picture) {
  const size_t size = picture_block_bytes(picture);
  if (size > kMaxBlockBytes) {
    throw Error(ErrorKind::kUnsupported, "a picture must be smaller than 16 MiB; scale it down");
  }
  Bytes body;
  body.reserve(size);
  const auto put = [&](uint64_t number) { append(body, number, 4, ByteOrder::kBig); };
  const auto put_counted = [&](ByteView bytes) {
    put(bytes.size());
    append(body, bytes);
  };
  put(picture.type);
  put_counted(as_bytes(picture.media_type));
  put_counted(as_bytes(picture.description));
  for (const uint32_t measure : {picture.width, picture.height, picture.depth, picture.colors}) {
    put(measure);
  }
  put_counted(picture.data);
  return {BlockType::kPicture, std::move(body)};
}

Picture read_picture(ByteView body) {
  FieldReader fields(body, ByteOrder::kBig, "a picture block");
  Picture picture;
  picture.type = fields.number(4);
  picture.media_type = fields.text(fields.number(4));
  picture.description = fields.text(fields.number(4));
  for (uint32_t* measure : {&picture.width, &picture.height, &picture.depth, &picture.colors}) {
    *measure = fields.number(4);
  }
  const ByteView data = fields.bytes(fields.number(4));
  picture.data.assign(data.begin(), data.end());
  return picture;
}

std::optional<uint32_t> picture_type_of(const Block& block) {
  if (block.type != BlockType::kPicture || block.body.size() < 4) return std::nullopt;
  return codes::load_unsigned(block.body.data(), 4, ByteOrder::kBig);
}

std::optional<Picture> sound_picture_in(const Block& block) {
  if (block.type != BlockType::kPicture) return std::nullopt;
  try {
    return read_picture(block.body);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace mochi
