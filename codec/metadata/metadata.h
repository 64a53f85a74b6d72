// Tags, pictures and the like. Both formats use FLAC's blocks, so nothing is lost between them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/shared_bytes.h"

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
/// The most tags in one file. Each costs some 50 bytes of memory besides its text, however short.
inline constexpr size_t kMaxTags = 100'000;

/// Speaker positions, which a FLAC file has as a tag and all others as part of their format.
inline constexpr std::string_view kChannelMaskKey = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
/// When the first frame was recorded, in frames since midnight.
inline constexpr std::string_view kTimeReferenceKey = "TIME_REFERENCE";

struct Block {
  BlockType type = BlockType::kPadding;
  SharedBytes body;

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
/// A key in capitals and without spaces, hyphens or underscores, in which programs differ.
std::string squeezed_key(std::string_view key);
/// The first value under `key`.
std::optional<std::string_view> find_tag(const Metadata& metadata, std::string_view key);
void remove_tags(Metadata& metadata, std::string_view key);
/// Adds `tags` in place of any that have their keys.
void set_tags(Metadata& metadata, const std::vector<std::string>& tags);

/// The value of kTimeReferenceKey, if it is a number.
std::optional<uint64_t> time_reference(const Metadata& metadata);

/// Keys are in capitals, and values are views of the tags.
using ValuesByKey = std::map<std::string, std::vector<std::string_view>>;
/// The tags that another format could take: all with a valid key and some text, but the channel
/// mask.
ValuesByKey values_by_key(const std::vector<std::string>& tags);

/// Whether each of `others` is among `tags`, or is the start of one, as in a field of a fixed size.
bool says_all_of(const std::vector<std::string>& tags, const std::vector<std::string>& others);

/// The body of a Vorbis comment block, by default with mochi as the vendor.
Bytes write_vorbis_comment(const std::vector<std::string>& tags, std::string_view vendor = {});

struct VorbisComment {
  std::string vendor;
  std::vector<std::string> tags;
  std::string problem;         ///< A line for the user, if the block is not sound.
  bool has_leftovers = false;  ///< Whether some of its bytes became no tag.
};
/// Takes any bytes. Past a wrong count or length, it gives every tag that is sound in itself.
VorbisComment read_vorbis_comment(ByteView body, size_t most_tags = kMaxTags);

}  // namespace mochi
