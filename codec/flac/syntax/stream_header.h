// RFC 9639, section 8: reading a stream's metadata blocks, and what they say of the stream.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/audio_stream.h"
#include "audio/md5.h"
#include "base/input.h"
#include "flac/syntax/block_list.h"

namespace mochi::flac {

inline constexpr size_t kStreamInfoBytes = 34;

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

/// The list of blocks, and what a decoder needs of them.
struct StreamHeader {
  BlockList blocks;
  StreamInfo info;
  std::string vendor;
  Metadata metadata;
  std::optional<Block> seek_table;
  size_t padding = 0;  ///< The bodies of all padding blocks together.
  bool has_recovery_data = false;
  /// Breaches of the format that other decoders put up with too, as lines for the user.
  std::vector<std::string> tolerated_faults;
  /// Whether a Vorbis comment has bytes that became no tag, or bytes came before the first frame.
  bool has_leftovers = false;
};

/// Reads from the signature up to the first frame. If it throws, `header` has all that was sound.
void read_stream_header(Input& input, StreamHeader& header);

/// Adds a block to the list, and takes note of what it says.
void take_block(ListedBlock block, StreamHeader& header);

}  // namespace mochi::flac
