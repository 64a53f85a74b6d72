// RFC 9639, section 8: the signature and the metadata blocks.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/extent.h"
#include "base/input.h"

namespace mochi::flac {

inline constexpr std::string_view kSignature = "fLaC";
inline constexpr size_t kBlockHeaderBytes = 4;
inline constexpr size_t kStreamInfoBytes = 34;
/// The name of the application blocks that hold recovery data.
inline constexpr std::string_view kRecoveryId = "mocr";

struct BlockHeader {
  BlockType type;
  bool is_last;
  size_t size;

  static BlockHeader read(const uint8_t* bytes);
  void append_to(Bytes& bytes) const;
};

/// A block whose body is held elsewhere.
struct BlockView {
  BlockType type;
  ByteView body;
};

/// A size, length or digest of 0 is unknown.
struct StreamInfo {
  uint32_t min_block_size = 0;
  uint32_t max_block_size = 0;
  uint32_t min_frame_size = 0;
  uint32_t max_frame_size = 0;
  AudioFormat format;
  uint64_t samples = 0;
  Md5Digest md5{};

  bool has_md5() const { return md5 != Md5Digest{}; }
};

Block to_block(const StreamInfo& info);
StreamInfo read_stream_info(ByteView body);

struct StreamHeader {
  StreamInfo info;
  std::string vendor;
  Metadata metadata;
  std::optional<Block> seek_table;
  size_t padding = 0;
  /// Where the bodies of the blocks of recovery data lie. They can be too large to hold.
  std::vector<Extent> recovery_blocks;
  /// Breaches of the format that other decoders put up with too, as lines for the user.
  std::vector<std::string> tolerated_faults;
  /// Whether some bytes that were passed over are in none of the above.
  bool has_leftovers = false;
};

/// Reads from the signature up to the first frame. If it throws, `header` has all that was sound.
void read_stream_header(Input& input, StreamHeader& header);

/// Adds any block but STREAMINFO.
void take_block(Block block, StreamHeader& header);

/// With their headers.
size_t size_of(std::span<const BlockView> blocks);
void append_block_header(Bytes& to, const BlockView& block, bool is_last);
/// The signature and the blocks.
Bytes write_stream_header(std::span<const Block> blocks, bool more_follow = false);

}  // namespace mochi::flac
