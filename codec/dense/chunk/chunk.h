// The body of a chunk: its channels mapped to rows of integers, and those coded by a method.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "audio/pcm.h"
#include "dense/chunk/stream_info.h"
#include "dense/stored/stored.h"
#include "dense/transform/channel_map.h"

namespace mochi::dense {

enum class Method : uint8_t { kVerbatim = 0, kStored = 1, kAdaptive = 2 };

struct Level {
  int number;
  Method method;
  size_t chunk_frames;
  StoredEffort effort;
};

/// Where the bits of a chunk's body went. Those not counted here are its header's.
struct ChunkContents {
  Method method = Method::kVerbatim;
  size_t frames = 0;
  std::vector<ChannelMap> channels;  ///< None for kVerbatim.
  size_t float_remainder_bytes = 0;
  size_t payload_bytes = 0;
  std::vector<StoredRow> rows;   ///< For kStored: one for each channel that `has_row`.
  std::optional<Planes> errors;  ///< For kAdaptive: those channels less their predictions.
};

/// `pcm` is at least one frame.
Buffer<uint8_t> encode_chunk(const Pcm& pcm, const AudioFormat& format, const Level& level);

/// How many frames a chunk states that it has, which is 1 to `info.chunk_frames`.
size_t frames_in_chunk(ByteView body, const StreamInfo& info);

/// `body` must be followed by Buffer::kSlack readable bytes.
Pcm decode_chunk(ByteView body, const StreamInfo& info, ChunkContents* contents = nullptr);

/// Decodes several chunks, which is quickest for `chunks_per_batch` of them. An error does not say
/// which chunk caused it.
std::vector<Pcm> decode_chunks(std::span<const ByteView> bodies, const StreamInfo& info);
size_t chunks_per_batch(const StreamInfo& info);

/// What stands in for a chunk that is lost.
Pcm silence(const AudioFormat& format, size_t frames);

}  // namespace mochi::dense
