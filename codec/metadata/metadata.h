// Tags, pictures and the like. Both formats use FLAC's blocks, so nothing is lost between them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"

namespace mochi {

enum class BlockType : uint8_t {
  kStreamInfo = 0,
  kPadding = 1,
  kApplication = 2,
  kSeekTable = 3,
  kVorbisComment = 4,
  kCueSheet = 5,
  kPicture = 6,
};

inline constexpr size_t kMaxBlockBytes = (size_t{1} << 24) - 1;

struct Block {
  BlockType type = BlockType::kPadding;
  Bytes body;

  bool operator==(const Block&) const = default;
};

struct Metadata {
  /// Vorbis comment fields, "KEY=value" in UTF-8, in order. A key may repeat.
  std::vector<std::string> tags;
  /// Pictures, the cue sheet, other programs' blocks and unknown types, kept as they came.
  std::vector<Block> blocks;

  bool operator==(const Metadata&) const = default;
};

/// Keys are printable ASCII without '=', and are compared without regard to case.
bool is_valid_key(std::string_view key);
bool has_key(std::string_view tag, std::string_view key);
/// The first value under `key`.
std::optional<std::string_view> find_tag(const Metadata& metadata, std::string_view key);
void remove_tags(Metadata& metadata, std::string_view key);
/// Adds `tags` in place of any that have their keys.
void set_tags(Metadata& metadata, const std::vector<std::string>& tags);

/// The body of a Vorbis comment block, by default with mochi as the vendor.
Bytes write_vorbis_comment(const std::vector<std::string>& tags, std::string_view vendor = {});

struct VorbisComment {
  std::string vendor;
  std::vector<std::string> tags;
};
VorbisComment read_vorbis_comment(ByteView body);

}  // namespace mochi
